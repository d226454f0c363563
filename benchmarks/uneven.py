"""Times uneven swelling without weakening, where most fibers slip in most sub-steps."""

import numpy as np

from ssfbm import Bundle, Material, Scenario, Step, estimate_seconds, preset, simulate

from .baseline import Baseline
from .engine import cost, hourly, logged_cycles, scaling, seconds

_CYCLE = (4.5, 1), (4.5, 0)  # duration and moisture
BOARD = Scenario(
    material=Material(
        compliance_wet=1.2,
        creep_dry=0.4,
        creep_wet=2,
        creep_time_dry=100,
        creep_time_wet=20,
        creep_elements=4,
        creep_growth=1.5,
        swelling=15,
        swelling_spread=45,
        diffusion_time=0.5,
        weibull_shape=0.35,
        weibull_scale=20,
        threshold_floor=1.5,
        wet_factor=0.45,
        reverse_factor=1,
        weakens=False,
        swelling_drives_slip=False,
    ),
    bundle=Bundle(fibers=10_000, sampling="quantile", open_faces=2),
    protocol=[
        Step(duration=duration, load=load, moisture=moisture)
        for load, cycles in ((0.44, 3), (0, 2))
        for duration, moisture in ((1, 0), *_CYCLE * cycles)
    ],
)


def main() -> None:
    single = preset("single-cycle")
    rounds = [
        (seconds(lambda: simulate(BOARD), 9), seconds(lambda: Baseline(single).run(), 1)) for _ in range(5)
    ]
    ours, baseline = np.median(rounds, axis=0)
    print(f"uneven board: {ours * 1e3:.1f} ms, {baseline / ours:.1f}× the baseline's single cycle")
    print(f"the same with each fiber's stress: {seconds(lambda: simulate(BOARD).fibers(), 5) * 1e3:.0f} ms")
    small = BOARD.replace(fibers=3200, protocol=logged_cycles(0.44))
    print(f"3,200 fibers, ten cycles: {seconds(lambda: simulate(small), 51) * 1e3:.1f} ms")
    year, jumps = (BOARD.replace(protocol=hourly(8760, ramp).protocol) for ramp in (True, False))
    for name, scenario in ("ramps", year), ("jumps", jumps):
        print(f"a year as {name}: {cost(scenario)[0]:.2f} s, estimated {estimate_seconds(scenario):.2f} s")
    scaling("fibers", BOARD, BOARD.replace(fibers=100_000))
    scaling("steps", BOARD.replace(protocol=year.protocol[:876]), year)


if __name__ == "__main__":
    main()
