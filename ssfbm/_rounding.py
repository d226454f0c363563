"""Numbers with no more digits than they deserve."""


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
