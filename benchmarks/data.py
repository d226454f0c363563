"""Times the reader on a million rows, fifty years of seasons, and a fit of the example file or of one that is named."""

import sys
import time
from pathlib import Path

import numpy as np

from ssfbm import Scenario, drive, fit, read_measurement, seasons, simulate

EXAMPLE = Path(__file__).parents[1] / "assets/synthetic-example.csv"


def main(path: str | Path = EXAMPLE) -> None:
    stamps = np.datetime64("2024-01-01T00:00:00") + np.arange(10**6) * np.timedelta64(30, "s")
    humidity = 60 + 25 * np.sin(np.arange(10**6) / 458)
    rows = (
        f"{stamp};21,5;{value:.1f}\n".replace(".", ",") for stamp, value in zip(stamps, humidity, strict=True)
    )
    log = ("Zeit;Temperatur;Feuchte\n" + "".join(rows)).encode()
    start = time.perf_counter()
    measurement = read_measurement(log)
    middle = time.perf_counter()
    drive(Scenario(), measurement)
    print(
        f"a million dated rows: read in {middle - start:.1f} s, thinned in {time.perf_counter() - middle:.1f} s"
    )

    rows = (f"{row / 10},{2 * value:.2f},{value / 100:.4f}\n" for row, value in enumerate(humidity))
    log = ("Time [s],Load [N],Strain [%]\n" + "".join(rows)).encode()
    start = time.perf_counter()
    read_measurement(log)
    print(f"a million rows of a testing machine: read in {time.perf_counter() - start:.1f} s")

    simulate(Scenario())  # loads the kernel
    start = time.perf_counter()
    simulate(seasons("spruce-radial", "0.6 MPa", years=50, low="40 %", high="85 %", loading_time="1 min"))
    print(f"fifty years of seasons on radial spruce: {time.perf_counter() - start:.2f} s")

    start = time.perf_counter()
    measurement = read_measurement(path)
    found = fit(drive(Scenario(), measurement).scenario, measurement)
    errors = f"error {found.nrmse:.2%}, without slip {found.nrmse_without_slip:.2%}"
    print(f"fit of {Path(path).name}: {time.perf_counter() - start:.0f} s, {errors}")


if __name__ == "__main__":
    main(*sys.argv[1:])
