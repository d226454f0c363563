"""Times each default study, on all cores."""

import time

from ssfbm import Scenario, simulate, studies


def main() -> None:
    simulate(Scenario())
    for study in studies.fatigue, studies.strength, studies.ensemble:
        start = time.perf_counter()
        study()
        print(f"{study.__name__} study: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
