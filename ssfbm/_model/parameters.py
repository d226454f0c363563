"""The model's parameters: the one home of each one's default, bounds, symbol and meaning.

Sliders, help texts, the command line and the table in the docs are all built from these fields.
Defaults are those of Table I in the paper by Amando de Barros and Wittel.
"""

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import pydantic

from .._help import with_parameters_in_help
from .._validation import HUGE, TINY, Count, InputError, Number, Value, Word
from .quantities import Compliance, Load, Moisture, Strain, Time

MAX_FIBERS = 10_000_000
MAX_SLIPS_PER_FIBER = 10_000
MAX_CREEP_ELEMENTS = 12

# A choice among numbers may arrive as text, from a form or the command line.
Whole = pydantic.BeforeValidator(
    lambda value: {"2": 2, "4": 4}.get(str(value).strip().removesuffix(".0"), value)
)


def parameter(
    default: object,
    title: str,
    symbol: str,
    meaning: str,
    group: str,
    slider: tuple[float, float] | None = None,
    log: bool = False,
    **bounds: Any,
) -> Any:
    display: dict[str, Any] = {"symbol": symbol, "group": group, "slider": slider, "log": log}
    return pydantic.Field(default, title=title, description=meaning, json_schema_extra=display, **bounds)


# fmt: off
@with_parameters_in_help
class Material(Value):
    """What every fiber is made of. The defaults are the paper's.

    A bare number is in model units. A time, a strain or a compliance may instead be text with a unit, such
    as "12 h". That is converted once the material is in a scenario with lab units. A material cannot be
    changed: `replace(name=value)` returns a changed copy. So it is with a bundle, a step and lab units too.

    Examples:
        >>> from ssfbm import Material
        >>> softer = Material(compliance_wet=1.5)
        >>> softer.replace(failure_limit=0.5).slip_limit
        7
    """

    compliance_dry: Compliance = parameter(
        1.0, "Dry compliance", "D_dry",
        "How far a dry fiber stretches at once, per unit of stress. Higher is softer.",
        "Stiffness and creep", (0.5, 2), ge=TINY, le=HUGE)
    compliance_wet: Compliance = parameter(
        1.3, "Wet compliance", "D_wet",
        "How far a wet fiber stretches at once, per unit of stress. Higher is softer.",
        "Stiffness and creep", (0.5, 3), ge=TINY, le=HUGE)
    creep_dry: Compliance = parameter(
        0.2, "Dry creep", "J_dry",
        "The stretch that follows slowly when dry, per unit of stress. Higher creeps further.",
        "Stiffness and creep", (0, 2), ge=0, le=HUGE)
    creep_wet: Compliance = parameter(
        0.4, "Wet creep", "J_wet",
        "The stretch that follows slowly when wet, per unit of stress. Higher creeps further.",
        "Stiffness and creep", (0, 2), ge=0, le=HUGE)
    creep_time_dry: Time = parameter(
        1.0, "Dry creep time", "τ_dry",
        "How long a dry fiber takes for about two thirds of its creep. Higher creeps more slowly.",
        "Time scales", (0.1, 10), log=True, ge=TINY, le=HUGE)
    creep_time_wet: Time = parameter(
        1.0, "Wet creep time", "τ_wet",
        "How long a wet fiber takes for about two thirds of its creep. Higher creeps more slowly.",
        "Time scales", (0.1, 10), log=True, ge=TINY, le=HUGE)
    swelling: Strain = parameter(
        0.5, "Swelling", "α",
        "The strain gained from dry to wet without load. Higher swells and shrinks more.",
        "Swelling", (0, 1.5), ge=-HUGE, le=HUGE)
    swelling_spread: Strain = parameter(
        0.0, "Uneven swelling", "β",
        "How much the fibers differ in swelling. Higher makes more of them slip whenever the moisture changes.",
        "Swelling", (0, 20), ge=0, le=HUGE)
    diffusion_time: Time = parameter(
        0.0, "Diffusion time", "T",
        "How long moisture takes to soak in; 0 is at once. Higher makes the core lag behind the air.",
        "Time scales", (0.1, 100), log=True, ge=0, le=HUGE)
    diffusivity_ratio: Number = parameter(
        1.0, "Wet diffusion factor", "r",
        "How many times faster water moves in wet material than in dry. Higher makes wetting outpace drying.",
        "Time scales", (0.1, 10), log=True, ge=1e-6, le=1e6)
    creep_elements: Count = parameter(
        1, "Creep elements", "K",
        "How many parts the creep has, each ten times faster than the last. More spread it over more time scales.",
        "Time scales", (1, 6), ge=1, le=MAX_CREEP_ELEMENTS)
    creep_growth: Number = parameter(
        2.0, "Slow creep growth", "g",
        "How many times more each slower element creeps than the one before. Higher makes creep come later.",
        "Time scales", (0.3, 5), log=True, ge=1e-6, le=1e6)
    weibull_shape: Number = parameter(
        2.0, "Fiber uniformity", "m",
        "How alike the fibers' slip thresholds are (the Weibull shape). Higher leaves fewer weak fibers to "
        "slip early.",
        "When fibers slip", (0.5, 10), ge=0.05, le=HUGE)
    weibull_scale: Strain = parameter(
        7.0, "Typical threshold", "λ",
        "The strain at which a typical fiber first slips (the Weibull scale). Higher makes the bundle stronger.",
        "When fibers slip", (2, 15), ge=TINY, le=HUGE**2)
    threshold_floor: Strain = parameter(
        0.0, "Lowest threshold", "θ_0",
        "A strain added to every fiber's slip threshold. Higher lets the bundle take more before anything slips.",
        "When fibers slip", (0, 5), ge=0, le=HUGE)
    weakens: bool = parameter(
        True, "Slips weaken fibers", "",
        "On, each slip lowers a fiber's threshold until it breaks. Off, its bonds form anew and it never breaks.",
        "Weakening")
    weakening_decay: Number = parameter(
        11.0, "Slips to weaken", "d",
        "How many slips bring a fiber's threshold down to 37 %. Higher makes fibers last longer.",
        "Weakening", (1, 60), ge=TINY, le=HUGE)
    failure_limit: Number = parameter(
        0.3, "Failure limit", "κ",
        "A fiber breaks once its threshold falls below this fraction of its first. Higher breaks it after "
        "fewer slips.",
        "Weakening", (0.005, 1), log=True, ge=TINY, le=1)
    wet_factor: Number = parameter(
        0.7, "Wet slip factor", "Γ_w",
        "A wet fiber's slip threshold, as a fraction of a dry one's. Higher means that water sets off less slip.",
        "When fibers slip", (0.2, 1), ge=1e-6, le=1e6)
    reverse_factor: Number = parameter(
        0.7, "Back-slip factor", "Γ_β",
        "The threshold for slipping back, as a fraction of that for slipping forward. Higher makes slip "
        "harder to undo.",
        "When fibers slip", (0.2, 1), ge=1e-6, le=1e6)
    reference_strength: Number | None = parameter(
        2.27, "Load unit", "σ_c",
        "The stress that a load of 1 stands for. Higher makes every load heavier. With “none”, it is "
        "the strength of a bundle whose fibers break without slipping.",
        "Bundle and rules", (0.5, 5), ge=TINY, le=HUGE)
    broken_fibers: Annotated[Literal["retained", "removed"], Word] = parameter(
        "retained", "Broken fibers", "",
        "Retained, as in the paper, their slip and creep still count in the strain. Removed, only intact "
        "fibers count.",
        "Bundle and rules")
    swelling_drives_slip: bool = parameter(
        True, "Swelling drives slip", "",
        "On, as in the paper, swelling brings a fiber nearer to slipping. Off, swelling that all fibers "
        "share does not.",
        "Bundle and rules")
    # fmt: on

    @property
    def strain_unit(self) -> float:
        """The critical strain εc = λ·m^(−1/m), at which a bundle without slip fails."""
        return self.weibull_scale * self.weibull_shape ** (-1 / self.weibull_shape)

    @property
    def stress_unit(self) -> float:
        """σc, the stress that a load of 1 stands for. It is `reference_strength`, unless that is None."""
        if self.reference_strength is not None:
            return self.reference_strength
        return self.strain_unit * math.exp(-1 / self.weibull_shape) / self.compliance_dry

    @property
    def slip_limit(self) -> int:
        """kf = ⌊−d·ln κ⌋, the number of slips that a weakening fiber survives. It breaks on the next."""
        # The nudge keeps κ = e^(−k/d) from rounding down to k − 1.
        return math.floor(-self.weakening_decay * math.log(self.failure_limit) + 1e-9)

    @pydantic.model_validator(mode="after")
    def _limit_slips(self) -> Self:
        if self.weakens and self.slip_limit > MAX_SLIPS_PER_FIBER:
            reason = (
                f"and failure_limit allow kf = {self.slip_limit:,} slips a fiber; "
                f"the limit is {MAX_SLIPS_PER_FIBER:,}"
            )
            raise InputError({("weakening_decay",): reason})
        return self


# fmt: off
@with_parameters_in_help
class Bundle(Value):
    """How many fibers there are, how their thresholds are drawn, and where water enters.

    Examples:
        >>> from ssfbm import Bundle
        >>> Bundle(fibers=10_000, sampling="quantile").replace(open_faces=2)
        Bundle(fibers=10000, seed=39, sampling='quantile', open_faces=2)
    """

    fibers: Count = parameter(
        40_000, "Fibers", "N",
        "How many fibers share the load. More give less scatter and slower runs.",
        "Bundle and rules", (100, 1_000_000), log=True, ge=1, le=MAX_FIBERS)
    seed: Count = parameter(
        39, "Seed", "",
        "Picks one random bundle. Another number gives another of the same material; 39 is the authors'.",
        "Bundle and rules", (0, 100), ge=0, le=2**32 - 1)
    sampling: Annotated[Literal["random", "quantile"], Word] = parameter(
        "random", "Sampling", "",
        "How thresholds are chosen. Random draws them by chance; quantile spaces them evenly in "
        "probability, without scatter.",
        "Bundle and rules")
    open_faces: Annotated[Literal[2, 4], Whole] = parameter(
        4, "Open faces", "",
        "How many sides let water in: 2 for a wide board, 4 for a square stick, which wets and dries faster.",
        "Time scales")


@with_parameters_in_help
class Step(Value):
    """One step of a protocol: jump to a load and a moisture and hold them, or ramp to them.

    A bare number is in model units. For a scenario with lab units, each may instead be text with a unit.

    Examples:
        >>> from ssfbm import Step, preset
        >>> step = Step(duration="2 weeks", load="0.6 MPa", moisture="65 %")
        >>> print(preset("spruce-radial").replace(protocol=[step]).protocol.peak_load)  # in model units
        0.10526315789474
    """

    duration: Time = pydantic.Field(
        title="Duration", description="How long it lasts, in the unit of the creep times. 0 is allowed.",
        ge=0, le=HUGE)
    load: Load = pydantic.Field(
        default=0.0, title="Load", description="The stress over σc. Positive pulls, negative pushes.",
        ge=-HUGE, le=HUGE)
    moisture: Moisture = pydantic.Field(
        default=0.0, title="Moisture", description="The air's, from 0 (dry) to 1 (wet).", ge=0, le=1)
    ramp: bool = pydantic.Field(
        default=False, title="Ramp", description="Move there steadily, in place of a jump.")
    # fmt: on

    if TYPE_CHECKING:

        def __init__(
            self, *, duration: float | str, load: float | str = 0, moisture: float | str = 0, ramp: bool = False
        ) -> None: ...
