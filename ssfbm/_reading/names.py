"""What a column's name and unit say about it."""

import re
from functools import lru_cache
from typing import NamedTuple

from .cells.kinds import tidy
from .units import is_unit, unit_key, unit_named

_HUMID = (
    r"humi|\bhum\b|feucht|hygro|humed|\bumid|vocht|fukt|fugt|kosteus|vlhkost|wilgotn|влажн|湿度|濕度|습도"
)
_OF_WOOD = r"holz|wood|timber|bois|madera|madeira|legno|\bhout|material|content|gehalt|contenido|\bteor|kvot"
_WOOD_FEUCHTE = r"(proben|gleichs|gewichts)feucht|^feuchte u$"
EQUILIBRIUM = r"\bemc\b|equilib|gleich"
_SOIL = r"soil|boden|\bsol\b|suelo"
_STRETCH = r"elongation|d[eé]forma[tcz]|stauchung|verformung"
_EXTENSION = r"extension|allongement|verl(ä|ae)ngerung|alargamiento|allungamento|creep|kriech|fluage"
_CREEP = r"^(total )?(creep|kriechen|fluage)( \d+)?$"
_RATIO = r"modul|coeff|koeff|fa[ck]tor|ratio\b|zahl|fun[ck]tion|relative? (creep|kriech)"
_GAUGE = r"\b(dms|sg|gau?ge|rosette|extensom\w*|e|ex|ey)\b"
# Names that leave all to the unit.
PLACEHOLDER = r"((mess)?wert|values?|state|reading|measurement|result)?"
_CHANNEL = rf"({PLACEHOLDER}|untitled|unbenannt|ch|chan|channel|kanal|ai|no|sensor)( ?\d+)*"


class _Words(NamedTuple):
    best: str
    good: str
    never: str


_WORDS = {
    "time": _Words(
        r"time|zeit|elapsed|dauer|duration|^t$|stamp|\bdat(e|um)|\bepoch|\bunix|^x value$",
        r"\b(temps|durée|tiempo|tempo|tijd|tid|aika|czas|čas|fecha|время)\b|时间|時間",
        r"zone|interval|schritt|^delta",
    ),
    "humidity": _Words(
        r"\br ?[hf]\b|rel\w* ?(air )?(hum|feucht|luftfeucht)"
        r"|^(relh|rhum?|rh[a-z]{1,3}|hurs?|[hu] ?rel|rff|ure \d+\w)\b",
        rf"{_HUMID}|^φ$|(air|relative) moisture",
        rf"\babs|spe[cz]if|ratio\b|\bdew|taupunkt|^rh([os]\b|eo)|{_OF_WOOD}|{_SOIL}"
        rf"|{_WOOD_FEUCHTE}|\btemp(?!.*(hum|feucht|rh))",
    ),
    "moisture_content": _Words(
        rf"(moisture|water|{_HUMID}).*({_OF_WOOD})|({_OF_WOOD}).*(moisture|{_HUMID})"
        rf"|wassergehalt|{_WOOD_FEUCHTE}|teneur en eau|含水率",
        r"moisture|\b[ewm]?mc\b|\bm c\b",
        rf"{_SOIL}|\bair\b|luft|\brel|\br[hf]\b|strain|dehnung|swell|\btemp|\brate",
    ),
    "strain": _Words(
        r"strain|dehnung|\beps(ilon)?\b|^ε",
        f"{_STRETCH}|{_CREEP}",
        f"rate|compliance|geschw|energ|{_RATIO}",
    ),
    "length": _Words(  # a strain, once it is divided by a gauge length
        rf"strain|dehnung|{_STRETCH}|{_EXTENSION}|extensom|lvdt|l(ä|ae)ngen(ä|ae)nderung|^(δ|d|delta) ?l\b",
        r"weg\b|displ|d[eé]placement|desplaz|spostamento|travel|stroke|crosshead|traverse|verschiebung|position",
        f"rate|speed|geschw|compliance|time|zeit|stress|{_RATIO}",
    ),
    "load": _Words(
        r"stress|spannung|\bsigma\b|^σ|contrainte|esfuerzo",
        r"\bload\b|force|kraft|belastung|^(pr[uü]e?f|zug|druck)?last( \d+)?$|fuerza|forza|kracht|\bcarga\b",
        r"volt|versorg|rate|geschw|degree|grad\b|modul|stiff|steifig|strength|festigk|compliance|\bcpu\b",
    ),
}
_NEVER = r"alarm|flag|qualit|status|\bqn\b|\bbat(t|er|\b)|akku|rssi|\bslip\b|uncert"
_SET_VALUE = (
    r"\b(set|(rh)?s[pv]|cmd)\b|\b(setp|setting|target|command|demand|desired|program|consign)|soll|vorgabe"
)
_SECOND_BEST = (
    rf"{EQUILIBRIUM}|\b(min|max|minimum|maximum|std|sd|nominal|high|low|step|output|rh[xn]|rhm(in|ax)"
    r"|daily|monthly|tages\w+|monats\w+)\b"
)

# Names that count only if the values agree. To a weather service U is the air's humidity; to a wood scientist, wood's.
CODES = {"humidity": r"u[ugm]?|hr|ur|rv|lf|upm|phi", "moisture_content": r"[uwω]( \d+)?"}
RAIN_OR_BATTERY = r"\brain|pr[eé]cip|niederschl|\bregen(?!s)|neerslag|pluie|lluvia|pioggia|nederb|\bbatter"
SUMMARY = re.compile(
    r"\b(peaks?|summary|statisti\w+|results?|ergebnis\w*|spitzen\w*|extrem\w*|zusammenfassung|r[eé]sum\w+|totals?"
    r"|mean|average|avg|mittel\w*|moyenne|median|m(in|ax)(im\w+|wert\w*)?|std ?dev)\b",
    re.I,
)
IDENTITY = (
    r"sensor|station|stn|specimen|probe|site|location|logger|device|serial|node|room|series|mac|prüfling|prüfkörper"
    r"|f(ü|ue)hler|messstelle|standort|gerät|raum|capteur|sonde|[eé]prouvette|poste|estaci[oó]n|probeta|stazione|provino"
)


class Heading(NamedTuple):
    words: str  # the name without its unit, in lower case
    unit: str  # as written; may be empty


def split_heading(text: str) -> Heading:
    """Finds the unit in "RH (%)", "Zeit / h", "RH, %", "time_s", "Dehnung in %" and the like."""
    text = re.sub(r"(?i)\b(r)[_ ](h)\b", r"\1\2", tidy(text).lstrip("#").strip())  # that h is no hour
    brackets = [*re.finditer(r"[\[({]([^\])}]*)[\])}]", text)]
    bare = re.sub(r"[\[({][^\])}]*[\])}]", " ", text).strip()
    words, unit = bare, next((match[1] for match in brackets if is_unit(match[1]) and match[0] != "(1)"), "")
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


def _unit_completes_name(role: str, words: str, key: str, unit: str) -> bool:
    """A unit alone gives no role, for a modulus is in MPa too. It does if it spells the quantity, as %RH does,
    or if the name hints at the quantity or is only a channel's number."""
    is_channel = bool(re.fullmatch(_CHANNEL, words))
    match role:
        case "time":
            return words in ("", key) or bool(
                re.match(r"t (rh|rf|hum|feucht|strain|eps|dehn|load|stress)", words)
            )
        case "humidity":
            return "r" in key and "%" in key and key != "%err"
        case "moisture_content":
            return "mc" in key
        case "strain":
            is_relative_length = key == "mm/mm" or (unit == "µm/m" and key != "ppm")
            spells_strain = re.search("strain|dehnung|[μu][εe]", key)
            return bool(
                spells_strain
                or re.search(_EXTENSION, words)
                or (is_relative_length and (is_channel or words == key or re.search(_GAUGE, words)))
            )
        case "load" if unit in ("N", "kN"):
            return bool(words and is_channel) or bool(re.fullmatch(r"(f ?[xyzn]?|p)( \d+)?", words))
        case "load":
            return unit == "MPa" and bool(re.fullmatch(r"(τ|tau|sig)( \w{1,2})?", words))
    return False


def score(role: str, heading: Heading) -> float:
    """How well a heading fits a role; 0 is not at all."""
    words, key, unit = heading.words, unit_key(heading.unit), unit_named(role, heading.unit)
    if rules_out(role, words):
        return 0
    good = 4.5 if role == "humidity" else 4  # "RH" and "Humidity" stay close; stress and force do not
    points = 6 if re.search(_WORDS[role].best, words) else good * bool(re.search(_WORDS[role].good, words))
    if key and not unit and role != "time":
        # "Feuchte [g/m³]" and "Spannung [V]" are something else. "RH_min" is only second best.
        return float(bool(points and unit_named("time", key)))
    points = points or 2 * bool(unit and _unit_completes_name(role, words, key, unit))
    return points and points + 1 + bool(unit)


def rules_out(role: str, words: str) -> bool:
    return bool(re.search(_WORDS[role].never, words) or re.search(_NEVER, words))


def handicap(words: str) -> float:
    """Enough that a measured value beats a set one, however well that is named."""
    return 5 if re.search(_SET_VALUE, words) else 3.5 if re.search(_SECOND_BEST, words) else 0


@lru_cache(maxsize=5000)
def roles_named(cell: str) -> frozenset[str]:
    heading = split_heading(cell[:300])
    return frozenset(role for role in _WORDS if score(role, heading))
