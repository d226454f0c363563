"""Numbers with no more digits than they deserve."""


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def percent(fraction: float) -> str:
    return f"{significant(100 * fraction, 2):g} %"
