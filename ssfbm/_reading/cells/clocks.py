"""Times of day and durations, with their marks for the half of the day and the zone."""

import re
from functools import lru_cache

import numpy as np

DAY = 86_400

_MORNING = "am a dop vorm vm de ap fm öö πμ дп sa ص 上午 午前 오전"
_AFTERNOON = "pm p odp pop nachm nm du ip em ös μμ пп ch م 下午 午後 오후"
HALVES = dict.fromkeys(_MORNING.split(), 0) | dict.fromkeys(_AFTERNOON.split(), 12)
# fmt: off
_HOURS_AHEAD = {
    -10: "hst", -9: "akst hdt", -8: "pst akdt", -7: "mst pdt", -6: "cst mdt", -5: "est cdt", -4: "ast edt",
    -3.5: "nst", -3: "adt brt art", -2.5: "ndt", 0: "z ut utc gmt wet wez", 1: "cet mez met bst west wesz wat",
    2: "cest mesz mest eet oez sast cat", 3: "eest oesz msk eat", 5.5: "ist", 7: "ict wib", 8: "awst hkt sgt",
    9: "jst kst", 9.5: "acst", 10: "aest", 10.5: "acdt", 11: "aedt", 12: "nzst", 13: "nzdt",
}
# fmt: on
ZONES = {zone: hours for hours, zones in _HOURS_AHEAD.items() for zone in zones.split()}
AMBIGUOUS_ZONES = "cst", "ist", "ast", "bst"  # also China; Ireland and Israel; Arabia; Bangladesh
# The marks that mean nothing else, even in a cell of their own.
PLAIN_MARKS = {"am", "pm", *(mark for mark in HALVES | ZONES if len(mark.encode()) > 2)} - {"wet", "west"}
_FILLERS = "uhr", "h", "hrs", "m", "min", "s", "分", "秒", "분", "초"
_CLOCK = re.compile(
    r"""(?: (?P<days> \d{1,4}) (?: \.(?=\d\d:) | \ ?d(?:ays?)?,?\ ) | (?P<before> [^\d\s:;,|+-]{1,6}) \ ? )?
    (?P<hours> \d{1,5})
    (?: (?P<mark> [:.h時时시]) \ ? (?P<minutes> \d\d?) (?: (?: (?P=mark) | min | [m分분]) \ ? (?P<seconds> \d\d?) )?
        (?P<fraction> [.,]\d+ | :\d{3})?
      | (?=\ ?[ap]\.?m\b) )
    (?P<after> [^\d:;,|+-]{0,24})
    (?: (?P<sign> [+-]) (?P<ahead> \d\d?) :? (?P<ahead_minutes> \d\d)? (?: \ ?[(\[]?[a-z/_]+[)\]]? | \) )? )?""",
    re.I | re.X,
)


def marks_in(text: str) -> list[str]:
    """As "pm" and "cet" in "p. m. (CET)"."""
    return re.findall(r"[^\s()\[\]]+", re.sub(r"\.(?: (?=\w\.))?", "", text.lower()))


def is_clock(text: str, after_a_date: bool) -> bool:
    """On its own, a number with a point is none, and nor is "Step 1:30"."""
    match = _CLOCK.fullmatch(text)
    if not match or after_a_date:
        return bool(match)
    return match["mark"] != "." and not re.match(r"(?!vorm|nachm)[a-z]{4}", match["before"] or "", re.I)


@lru_cache(maxsize=100_000)
def read_clock(text: str) -> tuple[float, str]:
    """Seconds since midnight, which may pass 24 h; and a mark still to be applied, such as a zone's name."""
    match = _CLOCK.fullmatch(text)
    if not match:
        return np.nan, ""
    days, before, hours, _, minutes, seconds, fraction, after, sign, ahead, ahead_minutes = match.groups(
        default=""
    )
    part = float(f"0.{fraction[1:]}") if fraction else 0
    if fraction and not seconds:  # 12:30.5 can only be minutes and seconds
        return int(hours) * 60 + int(minutes) + part, ""
    if int(minutes or 0) > 59 or int(seconds or 0) > 60:
        return np.nan, ""
    hour, left = int(hours), ""
    for mark in marks_in(f"{before} {after}") if before or after else ():
        if mark in HALVES:
            hour = hour % 12 + HALVES[mark] if hour <= 12 else hour
        elif mark not in _FILLERS and not (sign and mark in ZONES):
            left = left or mark
    offset = int(f"{sign}1") * (int(ahead) * 60 + int(ahead_minutes or 0)) if sign else 0
    return (hour + 24 * int(days or 0)) * 3600 + (int(minutes or 0) - offset) * 60 + int(
        seconds or 0
    ) + part, left
