"""Which one material describes a test under cycled humidity and a test in steady air?"""

from ssfbm import Measurement, Scenario, Step, cycling, fit, simulate
from ssfbm_dashboard import plot


def made_up_test(scenario: Scenario) -> Measurement:
    """For a test of your own: read_measurement("cycled.csv")."""
    table = simulate(scenario).table()
    return Measurement(
        time=table["time_h"],
        time_unit="h",
        humidity=table["humidity_percent"],
        load=table["load_MPa"],
        load_unit="MPa",
        strain=table["strain"],
    )


start = Scenario().replace(time_scale=2, stress_scale=20)
truth = start.replace(compliance_wet=1.5, creep_dry=0.3)
cycled = made_up_test(truth.replace(protocol=cycling("6 MPa", under=2, after=0, ramp_time=2)))
steady = made_up_test(truth.replace(protocol=[Step(duration="40 h", load="4 MPa")]))

found = fit(start, [cycled, steady], free=["compliance_wet", "creep_dry"])

for name in "compliance_wet", "creep_dry":
    print(f"{name}: {found.parameters[name].value:.2f}")
plot(found).write_html("joint_fit.html", auto_open=True)
