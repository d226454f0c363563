"""The lessons. tests/dashboard/test_lessons.py checks every effect and figure that they state."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ssfbm import Bundle, Calibration, Material, Scenario, Step, preset

from ..common.twins import Twin
from . import plots
from .marks import Shown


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
    plots: Callable[..., Shown]  # of the run, and of its twin if there is one
    look_at: (
        str  # in Explore, where anything may have been changed: so it says where to look, not what is there
    )
    answer: str  # for the control's start, which is the case that the question asks about
    scenario: Scenario
    twin: Twin | None = None  # drawn behind the live run
    filmed: bool = False  # a small bundle plays beside the plots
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


def _three_mechanisms() -> Scenario:
    """Uneven swelling, with a conventional model whose two elements are set to follow it at the preset's load."""
    scenario = preset("uneven-swelling")
    alike = (
        "compliance_dry compliance_wet creep_dry creep_wet creep_time_dry creep_time_wet creep_elements "
        "creep_growth swelling diffusion_time diffusivity_ratio"
    )
    elements = {
        "quick_mechanosorption": 6.2,
        "quick_swings": 0.8,
        "slow_mechanosorption": 13,
        "slow_swings": 8,
    }
    calibration = Calibration.model_validate(
        {
            "loads": (0, 0.45),
            "moistures": (0, 1),
            "duration": sum(step.duration for step in scenario.protocol),
            "steady": True,
            "cycled": True,
            "good_fits": [scenario.material],
            "conventional": scenario.material.model_dump(include=set(alike.split())) | elements,
            "credit": "Made for a lesson, and fitted to no test.",
        }
    )
    return scenario.replace(calibration=calibration)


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
        look_at="Compare swelling, elastic strain and creep, and watch the slip line.",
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
        filmed=True,
        look_at="Compare the total with its gray twin once both are dry. Lower right: when the slip came, and why.",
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
        filmed=True,
        look_at="Follow the height of each wet peak. Then press Play, and watch the thresholds.",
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
        filmed=True,
        look_at="Drag across the slip line after the unloading, to zoom in. Blue fibers in the lattice are pushed.",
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
        filmed=True,
        look_at="The lower right plot counts avalanches by size. Its Avalanches tab shows when the large ones come.",
        answer="Mostly tiny, a few huge. Seven in ten are a single slip, yet just before failure one takes more "
        "than 400. There is no typical size: those twice as large are about five times as rare. "
        "That is a power law.",
        scenario=preset("tensile-test"),
        view={"detail": "sizes"},
    ),
    "closures": Lesson(
        title="Do broken fibers count?",
        question="The paper retains a broken fiber's slip and creep in the bundle's strain. If broken fibers are "
        "removed instead, when does the bundle of lesson 3 fail?",
        choices=("Sooner", "Later", "Not at all"),
        right=2,
        control=Control("load", _LOAD, 0.45, 0.477, 0.49, 0.001),
        plots=plots.closures,
        filmed=True,
        look_at="Compare the wet peaks with those of the paper's rule behind them. The switch is Broken fibers.",
        answer="Not at all: it settles, and later peaks are no higher than the first. A retained broken "
        "fiber still adds its slip to the strain, which loads the others beyond the force applied. With "
        "this material, the paper's ratchet and fatigue come from that excess.",
        scenario=preset("fatigue").replace(broken_fibers="removed"),
        twin=Twin(name="Kept", material={"broken_fibers": "retained"}),
    ),
    "mechanisms": Lesson(
        title="A ratchet without breaking",
        question="Real wood gains strain in cycle after cycle under load, gives much of it back in cycles without "
        "load, and is as stiff afterwards as before. What makes a bundle do that?",
        choices=("Slips weaken its fibers", "Its fibers swell unevenly", "Its fibers creep for longer"),
        right=1,
        control=Control("load", _LOAD, 0.15, 0.3, 0.45, 0.01),
        plots=plots.mechanisms,
        filmed=True,
        look_at="Compare the total with the conventional model, and with the paper's material in gray.",
        answer="Uneven swelling, this project's own extension. Each change of moisture makes some fibers slip "
        "forward and some back, and a load tips the balance. The paper's weakening stalls after one cycle here. "
        "The conventional model has no fibers: it is set to creep as moisture moves.",
        scenario=_three_mechanisms(),
        twin=Twin(name="The paper's", material=Material().model_dump()),
        view={"detail": "causes"},
    ),
    "beam": Lesson(
        title="A thick beam and the weather",
        question="The air is damp at night and dry by day, and it changes about as much with the seasons. Water "
        "takes weeks to reach the middle of a thick beam. Which changes does the beam feel?",
        choices=("The days", "The seasons", "Both alike"),
        right=1,
        control=Control("thickness_factor", "Thickness (1: the beam)", 0.05, 1, 2, 0.05),
        plots=plots.beam,
        look_at="Press Play, and compare the faces of the lattice with its core.",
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
        look_at="Press Play, and watch the sign of the stress at the surface, in the lower right plot.",
        answer="It is pushed. At first the wet core holds the shrinking surface back, which is pulled and slips. "
        "When the core has shrunk too, the surface is too long for it: it is pushed, and the core is pulled. "
        "These locked-in stresses are called case hardening.",
        scenario=preset("case-hardening"),
        view={"detail": "depth"},
        filmed=True,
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
        filmed=True,
        look_at="Compare the total with its gray twin, Steady. The sliders hold a fit: no single one is a measurement.",
        answer="The cycled one. Its fibers swell unevenly, so each swing makes some of them slip, and none breaks. "
        "Forbid the same fibers to slip, and most of the gap is gone: in this model, the extra creep is slip. "
        "Elastic strain and swelling are left out of both plots.",
        scenario=preset("spruce-longitudinal").replace(fibers=10_000),
        twin=Twin(name="Steady", stays="mean"),
        view={"detail": "causes", "curves": {f"strain {name}": False for name in _IN_THE_WAY}},
    ),
}
