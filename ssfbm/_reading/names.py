"""What a column's name and unit say about it, in English and German."""

import re
from functools import lru_cache
from typing import NamedTuple

from .cells import tidy


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {
        spelling: unit for unit, spellings in table.items() for spelling in [unit.lower(), *spellings.split()]
    }


# Each unit's size: in seconds, in %, as a fraction.
SIZES = {
    "time": {
        "ms": 1e-3,
        "s": 1.0,
        "min": 60.0,
        "h": 3600.0,
        "d": 86_400.0,
        "weeks": 604_800.0,
        "years": 31_557_600.0,
    },
    "humidity": {"%": 1.0, "fraction": 100.0},
    "strain": {"fraction": 1.0, "%": 1e-2, "mm/m": 1e-3, "µm/m": 1e-6},
}
PASCALS = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "psi": 6894.757, "ksi": 6.894757e6}
NEWTONS = {"mN": 1e-3, "cN": 1e-2, "N": 1.0, "kN": 1e3, "lbf": 4.448222, "kg": 9.80665, "g": 9.80665e-3}

_FRACTION = "- 1 0-1 0..1 0...1 frac ratio"
_UNITS = {
    "time": _spellings(
        {
            "ms": "msec millis milliseconds millisekunden",
            "s": "sec secs sek second seconds sekunde sekunden",
            "min": "mins minute minutes minuten",
            "h": "hr hrs hour hours std stunde stunden",
            "d": "day days tag tage tagen",
            "weeks": "week wk woche wochen",
            "years": "jahre yrs",
        }
    ),
    "humidity": _spellings({"%": "rh% rf% percent pct prozent", "fraction": _FRACTION}),
    "strain": _spellings(
        {
            "fraction": _FRACTION + " mm/mm m/m in/in",
            "%": "percent pct prozent 1e-2",
            "mm/m": "‰ promille permille millistrain mε 1e-3",
            "µm/m": "μm/m um/m με ue μe microstrain microstrains μstrain ustrain mikrodehnung ppm 1e-6",
        }
    ),
    "load": _spellings(dict.fromkeys([*PASCALS, *NEWTONS], "") | {"MPa": "n/mm2 n/mm^2 mn/m2", "Pa": "n/m2"}),
}

# For each role: the words that name it, the best first, and the words that rule a column out.
_WORDS = {
    "time": (
        r"time|zeit|elapsed|dauer|duration|^t$|stamp|\bdat(e|um)|\bepoch|\bunix|^x value$",
        r"zone|interval|schritt",
    ),
    "humidity": (
        r"\br ?[hf]\b|rel\w* ?(air )?(hum|feucht|luftfeucht)|\brelh\b",
        r"humi|\bhum\b|feucht|hygro|humedad|umidit|^φ$",
        r"\babs|spe[cz]if|ratio\b|\bdew|taupunkt|holz|boden|soil|material|wood|\btemp(?!.*(hum|feucht|rh))",
    ),
    "strain": (
        r"strain|dehnung|\beps(ilon)?\b|^ε",
        r"elongation|deformation|stauchung|verformung",
        r"rate|compliance|geschw",
    ),
    "load": (
        r"stress|spannung|\bsigma\b|^σ",
        r"\bload\b|force|kraft|belastung|^(pr[uü]e?f|zug|druck)?last( \d+)?$",
        r"batt|volt|akku|versorg|rate|geschw|degree|grad\b",
    ),
}
_NEVER = r"alarm|flag|qualit|status|\bqn\b"
_SECOND_BEST = (
    r"\b(min|max|minimum|maximum|std|sd|set|sp|setpoint|target|nominal|high|low|step|output)\b|soll"
)


class Heading(NamedTuple):
    words: str  # the name without its unit, in lower case
    unit: str  # as written; may be empty


def _unit_key(text: str) -> str:
    key = re.sub(r"\s|(?<=[a-z])\.|^in ", "", tidy(text).lower().strip("[]() ")).replace("–", "-")
    return re.sub(r"^[x×*·]?(?:10\^?|1?e)-0?(\d)$", r"1e-\1", key)


def unit_named(role: str, text: str) -> str | None:
    key = _unit_key(text)
    return _UNITS[role].get("%" if re.fullmatch(r"%[a-z0]{0,4}", key) else key)  # %RH, %rF, %HR, %L0


def is_unit(text: str) -> bool:
    """Whether a header cell holds nothing but a unit, one of ours or not."""
    text = tidy(text)
    known = any(unit_named(role, text) for role in _UNITS)
    return known or bool(
        re.fullmatch(r"[\[(].{1,14}[\])]|°\w|[μuckm]?m|m?v|g/(m3|kg)|hpa|(hh?:)?mm:ss", text, re.I)
    )


def split_heading(text: str) -> Heading:
    """Finds the unit in "RH (%)", "Zeit / h", "RH, %", "time_s", "Dehnung in %" and the like."""
    text = tidy(text).lstrip("#").strip()
    brackets = [*re.finditer(r"[\[({]([^\])}]*)[\])}]", text)]
    bare = re.sub(r"[\[({][^\])}]*[\])}]", " ", text).strip()
    words, unit = bare, next((match[1] for match in brackets if is_unit(match[1])), "")
    if not unit:
        starts = [
            match
            for match in re.finditer(r"\s*(?:[,/_ ]|\bin )\s*|(?=%)|(?<=[a-z])(?=[A-Z])", bare)
            if match.start() and not bare[match.end() :].isdigit()  # "Strain 1" is the first of several
        ]
        if start := next((match for match in starts if is_unit(bare[match.end() :])), None):
            words, unit = bare[: start.start()], bare[start.end() :]
        elif is_unit(bare) or bare.startswith("%"):
            unit = bare
        else:  # "(mV/V)" is a unit, though none of ours
            unit = next((match[1] for match in brackets if re.fullmatch(r"\S{1,3}/\S{1,4}", match[1])), "")
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=\d)|(?<=RH)(?=[a-z]{2})", " ", words)
    return Heading(" ".join(re.sub(r"[\W_]+", " ", words.lower()).split()), unit.strip("[]() "))


def score(role: str, heading: Heading) -> int:
    """How well a heading fits a role; 0 is not at all."""
    *wanted, unwanted = _WORDS[role]
    words, key, unit = heading.words, _unit_key(heading.unit), unit_named(role, heading.unit)
    if re.search(unwanted, words) or re.search(_NEVER, words):
        return 0
    points = next((6 - 2 * rank for rank, pattern in enumerate(wanted) if re.search(pattern, words)), 0)
    if key and not unit and role != "time":
        # "Feuchte [g/m³]" and "Spannung [V]" are something else. "RH_min" is only second best.
        return int(bool(points) and key in _UNITS["time"])
    telling = {
        "time": bool(unit) and words in ("", key),
        "humidity": bool(unit) and "r" in key and "%" in key,
        "strain": (unit == "µm/m" and key != "ppm") or key == "mm/mm",
        "load": unit in ("MPa", "N", "kN") and words != key,
    }
    points = points or 2 * telling[role]
    return points and points + 1 + bool(unit) - 2 * bool(re.search(_SECOND_BEST, words))


def is_named(role: str, heading: Heading) -> bool:
    """Whatever its unit."""
    return bool(score(role, heading._replace(unit="")))


@lru_cache(maxsize=5000)
def roles_named(cell: str) -> frozenset[str]:
    heading = split_heading(cell[:300])
    return frozenset(role for role in _WORDS if score(role, heading))
