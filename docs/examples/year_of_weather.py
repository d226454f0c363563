"""What does a year of weather do to spruce that is pushed across the grain?"""

import numpy as np

from ssfbm import Measurement, drive, simulate
from ssfbm_dashboard import plot

# Made-up weather, damp at night and in winter. For your own: weather = read_measurement("weather.epw")
hours = np.arange(0.0, 8760, 3)
humidity = 65 + 12 * np.cos(2 * np.pi * hours / 24) + 12 * np.cos(2 * np.pi * hours / 8760)
weather = Measurement(time=hours, time_unit="h", humidity=humidity)

driven = drive("spruce-radial-compression", weather, load="-0.3 MPa", start_humidity=65)
result = simulate(driven.scenario.replace(thickness="20 mm"))

print(f"Load strain after a year: {100 * result.summary()['load_strain']:.2f} %")
plot(result).write_html("year_of_weather.html", auto_open=True)
