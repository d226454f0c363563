"""The lessons. tests/dashboard/test_lessons.py checks every effect and figure that they state."""

from dataclasses import dataclass, field

from ssfbm import Scenario, cycling, preset

from ..common.twins import Twin


@dataclass(frozen=True, kw_only=True)
class Lesson:
    title: str
    question: str
    choices: tuple[str, ...]
    right: int
    look_at: str
    answer: str
    scenario: Scenario
    twin: Twin | None = None  # drawn behind the live run
    view: dict[str, str] = field(default_factory=dict)


LESSONS = {
    "recoverable": Lesson(
        title="Swelling, creep and recovery",
        question="A bundle is wetted and dried. Then it carries a light load for a while, and the load comes "
        "off. How much strain is left at the end?",
        choices=("Almost none", "The swelling", "The creep"),
        right=0,
        look_at="Swelling comes and goes with the shaded wet period. Elastic strain follows the load at once, "
        "and creep follows it slowly. Watch the slip line.",
        answer="Almost none: under 1 % of the peak. Swelling, elasticity and creep all undo themselves, and a "
        "light load makes hardly any fiber slip.",
        scenario=Scenario(protocol=cycling(0.2, before=1, under=0, after=0)),
    ),
    "first-wetting": Lesson(
        title="The first wetting under load",
        question="The bundle is wetted and dried again while it carries a load. Once it is dry, is it as long "
        "as a twin that stayed dry all along?",
        choices=("Shorter", "The same", "Much longer"),
        right=2,
        look_at="Compare the total with the gray twin behind it after time 15, when both are dry. The lower right "
        "plot shows when the slip came, and why.",
        answer="Much longer: 0.40 εc against 0.25. Water stretches the fibers and lowers their thresholds, so "
        "many slip, and drying does not pull them back. This extra strain is mechanosorption.",
        scenario=preset("single-cycle").replace(load=0.45),
        twin=Twin(name="Stays dry", stays="dry"),
        view={"detail": "causes"},
    ),
    "ratchet": Lesson(
        title="The ratchet, and fatigue",
        question="Two bundles carry the same load. One stays wet, where it is softest and weakest. The other "
        "is wetted and dried again and again. Which fails?",
        choices=("The one that stays wet", "The one that is cycled", "Both"),
        right=1,
        look_at="Follow the height of each wet peak. Then press Play, and watch the thresholds move to the "
        "left and the broken fibers pile up.",
        answer="The one that is cycled, in cycle 10. Each drying makes some fibers slip back and each wetting "
        "makes them slip forward. Every slip weakens a fiber, so each peak is higher than the last. "
        "The wet one settles and survives.",
        scenario=preset("fatigue"),
        twin=Twin(name="Stays wet", stays="wet", since="wetting"),
        view={"detail": "thresholds", "lattice": "slip_count"},
    ),
    "frozen": Lesson(
        title="Frozen strain and its recovery",
        question="The load has come off, and some strain stays frozen in. What brings part of it back?",
        choices=("Waiting", "Wetting and drying without load", "Nothing"),
        right=1,
        look_at="Zoom in on the slip line after time 70, by dragging across it. In the lattice, the blue fibers "
        "have slipped furthest, and the rest now push on them.",
        answer="Wetting and drying. Frozen strain falls from 0.048 εc to 0.040, nearly all of it in the first "
        "cycle, because water lowers the threshold for slipping back. The twin that waits dry keeps all of it.",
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
        look_at="The lower right plot counts avalanches by size. Its Avalanches tab shows when the large ones come.",
        answer="Mostly tiny, a few huge. Seven in ten are a single slip, yet just before failure one takes more "
        "than 400. There is no typical size: the counts follow a power law with a slope near −5/2.",
        scenario=preset("tensile-test"),
        view={"detail": "sizes"},
    ),
    "closures": Lesson(
        title="Why the two closures disagree",
        question="The paper keeps a broken fiber's slip and creep in the bundle's strain. If broken fibers are "
        "removed instead, when does the bundle of lesson 3 fail?",
        choices=("Sooner", "Later", "Not at all"),
        right=2,
        look_at="Compare the wet peaks with those of the paper's closure behind them. The switch is Broken "
        "fibers, under Bundle and rules.",
        answer="Not at all: it shakes down, and later peaks are no higher than the first. A retained broken "
        "fiber still adds its slip to the strain, which loads the others beyond the force applied. With "
        "this material, the paper's ratchet and fatigue come from that excess.",
        scenario=preset("fatigue").replace(broken_fibers="removed"),
        twin=Twin(name="The paper's closure", material={"broken_fibers": "retained"}),
    ),
}
