"""The lessons. tests/dashboard/test_lessons.py checks every effect and figure that they state."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ssfbm import Bundle, Material, Scenario, Step, preset

from ..common.twins import Twin
from ..figures.style import Figure
from . import plots


class Control(NamedTuple):
    name: str  # as `Scenario.replace` takes it
    label: str
    low: float
    start: float
    high: float
    step: float


@dataclass(frozen=True, kw_only=True)
class Lesson:
    title: str
    question: str
    choices: tuple[str, ...]
    right: int
    control: Control
    plots: Callable[..., list[Figure]]  # of the run, and of its twin if there is one
    look_at: str  # in Explore
    answer: str
    scenario: Scenario
    twin: Twin | None = None  # drawn behind the live run
    view: dict[str, Any] = field(default_factory=dict)

    def at(self, value: float) -> Scenario:
        return self.scenario.replace(name=f"Lesson: {self.title}", **{self.control.name: value})


def _year_of_weather() -> list[Step]:
    """In days. The air is damp each night, and more so in the middle of the year."""
    seasons = (0.5 - 0.25 * math.cos(math.pi * half_day / 365) for half_day in range(1, 731))
    days = [
        Step(duration=0.5, moisture=round(mean + 0.2 * (-1) ** half_day, 3), ramp=True)
        for half_day, mean in enumerate(seasons)
    ]
    return [Step(duration=0, moisture=0.25), *days]


_LOAD = "Load, in model units"
_IN_THE_WAY = "Elastic", "Creep", "Swelling", "Spread of good fits"

LESSONS = {
    "recoverable": Lesson(
        title="Swelling, creep and recovery",
        question="A bundle is wetted and dried. Then it carries a light load for a while, and the load comes "
        "off. Its strain is how much longer it has become. How much strain is left at the end?",
        choices=("Almost none", "The swelling", "The creep"),
        right=0,
        control=Control("load", _LOAD, 0.1, 0.2, 0.45, 0.01),
        plots=plots.recoverable,
        look_at="Swelling comes and goes with the shaded wet period. Elastic strain follows the load at once, "
        "and creep follows it slowly. Watch the slip line.",
        answer="Almost none: under 1 % of the peak. Swelling, elasticity and creep all undo themselves, and a "
        "light load makes hardly any fiber slip.",
        scenario=Scenario(
            protocol=[
                Step(duration=10, load=load, moisture=wet)
                for load, wet in ((0, 0), (0, 1), (0, 0), (0.2, 0), (0, 0))
            ]
        ),
    ),
    "first-wetting": Lesson(
        title="The first wetting under load",
        question="The bundle is wetted and dried again while it carries a load. Once it is dry, is it as long "
        "as a twin that stayed dry all along?",
        choices=("Shorter", "The same", "Much longer"),
        right=2,
        control=Control("load", _LOAD, 0.1, 0.45, 0.47, 0.01),
        plots=plots.first_wetting,
        look_at="Compare the total with the gray twin behind it after time 15, when both are dry. The lower right "
        "plot shows when the slip came, and why.",
        answer="Much longer: a strain of 0.40 against 0.25. Water stretches the fibers and lowers the thresholds at "
        "which they slip. So many slip, and drying does not pull them back. This extra strain is mechanosorption.",
        scenario=preset("single-cycle"),
        twin=Twin(name="Stays dry", stays="dry"),
        view={"detail": "causes"},
    ),
    "ratchet": Lesson(
        title="The ratchet, and fatigue",
        question="Two bundles carry the same load. One stays wet, where it is softest and weakest. The other "
        "is wetted and dried again and again. Which fails?",
        choices=("The one that stays wet", "The one that is cycled", "Both"),
        right=1,
        control=Control("load", _LOAD, 0.45, 0.477, 0.49, 0.001),
        plots=plots.ratchet,
        look_at="Follow the height of each wet peak. Then press Play, and watch the thresholds move to the "
        "left and the broken fibers pile up.",
        answer="The one that is cycled, in cycle 10. Each drying makes some fibers slip back and each wetting "
        "makes them slip forward. Every slip weakens a fiber, so each peak is higher than the last, "
        "as on a ratchet. The wet one settles and survives.",
        scenario=preset("fatigue"),
        twin=Twin(name="Stays wet", stays="wet", since="wetting"),
        view={"detail": "thresholds", "lattice": "slip_count"},
    ),
    "frozen": Lesson(
        title="Frozen strain and its recovery",
        question="The load has come off, and some strain stays frozen in. What brings part of it back?",
        choices=("Waiting", "Wetting and drying without load", "Nothing"),
        right=1,
        control=Control("load", "The load that came off", 0.32, 0.35, 0.4, 0.01),
        plots=plots.frozen,
        look_at="Zoom in on the slip line after time 70, by dragging across it. In the lattice, the blue fibers "
        "have slipped furthest, and the rest now push on them.",
        answer="Wetting and drying. Frozen strain falls from 0.048 to 0.040, nearly all of it in the first "
        "cycle, because water lowers the threshold for slipping back. The twin that waits dry keeps all of it. "
        "The effect is delicate: after a load much outside this slider's range, nothing comes back.",
        scenario=preset("recovery"),
        twin=Twin(name="Waits dry", stays="dry", since="unloading"),
        view={"detail": "causes"},
    ),
    "avalanches": Lesson(
        title="Avalanches",
        question="The load rises steadily until the bundle fails. A fiber that slips hands its load to the "
        "others, which may then slip too. How large are these avalanches?",
        choices=("All about the same", "Mostly tiny, a few huge", "Mostly huge"),
        right=1,
        control=Control("weibull_shape", "How alike the fibers are", 1.5, 2, 4, 0.1),
        plots=plots.avalanches,
        look_at="The lower right plot counts avalanches by size. Its Avalanches tab shows when the large ones come.",
        answer="Mostly tiny, a few huge. Seven in ten are a single slip, yet just before failure one takes more "
        "than 400. There is no typical size: those twice as large are about five times as rare. "
        "That is a power law.",
        scenario=preset("tensile-test"),
        view={"detail": "sizes"},
    ),
    "closures": Lesson(
        title="Do broken fibers count?",
        question="The paper keeps a broken fiber's slip and creep in the bundle's strain. If broken fibers are "
        "removed instead, when does the bundle of lesson 3 fail?",
        choices=("Sooner", "Later", "Not at all"),
        right=2,
        control=Control("load", _LOAD, 0.45, 0.477, 0.49, 0.001),
        plots=plots.closures,
        look_at="Compare the wet peaks with those of the paper's rule behind them. The switch is Broken "
        "fibers, under Bundle and rules.",
        answer="Not at all: it settles, and later peaks are no higher than the first. A kept broken "
        "fiber still adds its slip to the strain, which loads the others beyond the force applied. With "
        "this material, the paper's ratchet and fatigue come from that excess.",
        scenario=preset("fatigue").replace(broken_fibers="removed"),
        twin=Twin(name="Kept", material={"broken_fibers": "retained"}),
    ),
    "beam": Lesson(
        title="A thick beam and the weather",
        question="The air is damp at night and dry by day, and it changes about as much with the seasons. Water "
        "takes weeks to reach the middle of a thick beam. Which changes does the beam feel?",
        choices=("The days", "The seasons", "Both alike"),
        right=1,
        control=Control("thickness_factor", "Thickness (1: the beam)", 0.05, 1, 2, 0.05),
        plots=plots.beam,
        look_at="Press Play, and watch the lattice: its faces flicker with the days, and its core follows the seasons.",
        answer="The seasons. A night's water gets no further than the skin before the day takes it out again, so "
        "the beam feels under a tenth of the daily swing, and over four fifths of the yearly one. Half the "
        "thickness takes a quarter of the time, so a veneer feels both.",
        scenario=Scenario(
            material=Material(diffusion_time=60),
            bundle=Bundle(fibers=2500, open_faces=2),
            protocol=_year_of_weather(),
        ),
        view={"detail": "depth", "lattice": "moisture"},
    ),
    "case-hardening": Lesson(
        title="Case hardening",
        question="A wet board is put into dry air, with no load at all. Its surface dries and shrinks first. "
        "Once the board is dry throughout, what does its surface feel?",
        choices=("It is pulled", "It is pushed", "Nothing"),
        right=1,
        control=Control("swelling", "Shrinkage, in model units", 2, 5, 6, 0.1),
        plots=plots.case_hardening,
        look_at="Press Play, and watch the stress at the surface change its sign in the lower right plot.",
        answer="It is pushed. At first the wet core holds the shrinking surface back, which is pulled and slips. "
        "When the core has shrunk too, the surface is too long for it: it is pushed, and the core is pulled. "
        "These locked-in stresses are called case hardening.",
        scenario=preset("case-hardening"),
        view={"detail": "depth"},
    ),
    "spruce": Lesson(
        title="Real spruce",
        question="This bundle is fitted to Maas and Wittel's tests on spruce, pulled along the grain. One piece "
        "hangs in air that swings between dry and wet, and its twin in steady air of the same mean. "
        "Which creeps more?",
        choices=("The cycled one", "The steady one", "Both about the same"),
        right=0,
        control=Control("swing_factor", "Swing of the humidity (1: as tested)", 0.2, 1, 1, 0.05),
        plots=plots.spruce,
        look_at="The thick gray curve, Steady, is the twin. Click Without slip in the legend to see how much of the "
        "gap is slip. The sliders hold a fit: together they give the curve, but no single one is a measurement.",
        answer="The cycled one, five times as much. Forbid the same fibers to slip, and nine tenths of the gap "
        "are gone: in this model, the extra creep is slip. Elastic strain and swelling are left out of both plots.",
        scenario=preset("spruce-longitudinal").replace(fibers=10_000),
        twin=Twin(name="Steady", stays="mean"),
        view={"detail": "causes", "curves": {f"strain {name}": False for name in _IN_THE_WAY}},
    ),
}
