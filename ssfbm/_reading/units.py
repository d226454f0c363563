"""The units that files use: their sizes and their spellings."""

import re
from functools import lru_cache

from .._model.quantities import FRACTIONS, NEWTONS, PASCALS, SECONDS
from .cells.kinds import tidy

# Each unit's size: in seconds, in %, in %, as a fraction.
SIZES: dict[str, dict[str, float]] = {
    "time": SECONDS,
    "humidity": {"%": 1, "fraction": 100},
    "moisture_content": {"%": 1, "fraction": 100},
    "strain": FRACTIONS,
}

_FRACTION, _PERCENT = "- 1 0-1 0..1 0...1 frac ratio", "percent percents pct prozent procent procenten"
_SPELLINGS = {
    "time": {
        "ms": "msec millis milliseconds millisekunden",
        "s": "sec secs sek second seconds sekunde sekunden secondes segundos",
        "min": "mins minute minutes minuten minutos",
        "h": "hr hrs hour hours std stunde stunden heures horas",
        "d": "day days tag tage tagen jours días dias",
        "weeks": "week wk woche wochen",
        "years": "jahre yrs",
    },
    "humidity": {"%": f"{_PERCENT} rh% rf%", "fraction": _FRACTION},
    "moisture_content": {
        "%": f"{_PERCENT} m% m-% wt% masse-% gew-% mc%",
        "fraction": f"{_FRACTION} kg/kg g/g",
    },
    "strain": {
        "fraction": f"{_FRACTION} mm/mm m/m in/in",
        "%": f"{_PERCENT} 1e-2",
        "mm/m": "‰ promille permille millistrain mε 1e-3",
        "µm/m": "μm/m um/m με ue μe microstrain microstrains μstrain ustrain mikrodehnung ppm 1e-6",
    },
    "length": {"mm": "", "µm": "μm um micron microns", "cm": "", "m": "", "inch": "in inches"},
    "load": dict.fromkeys([*PASCALS, *NEWTONS], "") | {"MPa": "n/mm2 n/mm^2 mn/m2", "Pa": "n/m2"},
}
_UNITS = {
    role: {spelling: unit for unit, others in units.items() for spelling in [unit.lower(), *others.split()]}
    for role, units in _SPELLINGS.items()
}


@lru_cache(maxsize=5000)
def unit_key(text: str) -> str:
    key = re.sub(r"\s|(?<=[a-z])\.|^in ", "", tidy(text).lower().strip("[]() ")).replace("–", "-")
    return re.sub(r"^[x×*·]?(?:10\^?|1?e)-0?(\d)$", r"1e-\1", key)


def unit_named(role: str, text: str) -> str | None:
    key = unit_key(text)
    return _UNITS[role].get("%" if re.fullmatch(r"%[a-z0]{0,4}", key) else key)  # %RH, %rF, %HR, %L0


def is_unit(text: str) -> bool:
    """Whether a header cell holds nothing but a unit, one of ours or not."""
    text = tidy(text)
    others = (
        r"[\[(].{1,14}[\])]|°\w|[μuckm]?m|m?v|g/(m3|kg)|hpa|mbar|[km]?wh?|w/m2|k?hz|ohm|(hh?:)?mm:ss|hh?:mm"
        r"|(1|%|[μukm]?m|k?n|mpa|mv)/(s|min|h|v)"
    )
    known = any(unit_named(role, text) for role in _UNITS if role != "length")  # "RH in" is indoors
    return known or bool(re.fullmatch(others, text, re.I))
