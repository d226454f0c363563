"""Which curves the report shows."""

from .._answers.summary import Answers, envelope
from .._model.scales import Scale, Scales
from .._reading.measurement import Measurement
from .._result import Result
from .charts import Chart, Curve

STRIP_HEIGHT = 120


def _titled(name: str, scale: Scale) -> str:
    return f"{name} ({scale.unit})" if scale.unit else name


def run_charts(answers: Answers, measured: Measurement | None) -> list[Chart]:
    """The strain, the load strain, and what drives them."""
    result, scenario = answers.result, answers.result.scenario
    scales = Scales.of(scenario)
    time, strain = scales.time_for(scenario.protocol.duration), scales.strain
    failure = time(result.failure.time) if result.failure else None

    def strains(runs: list[Result]) -> list[Curve]:
        own = runs[0]
        curves = [Curve("Fiber bundle", "bundle", time(own.time), strain(own.strain))]
        if own.conventional_strain is not None:
            curves.append(
                Curve("Conventional model", "conventional", time(own.time), strain(own.conventional_strain))
            )
        if len(runs) > 1:
            times, low, high = envelope(runs)
            curves.append(Curve("Spread of good fits", "spread", time(times), strain(low), strain(high)))
        return curves

    total = strains([fit.result for fit in answers.fits])
    if measured and scenario.units:
        percent = 100 * measured.strain_from_start(scenario)
        total.insert(1, Curve("Measured", "measured", time(measured.model_time(scenario.units)), percent))
    time_title = _titled("Time", time)
    charts = [Chart(_titled("Strain", strain), time_title, total, failure=failure)]
    if scenario.peak_load:
        due_to_load = strains([fit.numbers.due_to_load for fit in answers.fits])
        charts.append(Chart(_titled("Load strain", strain), time_title, due_to_load, failure=failure))
    load = Curve("Load", "load", time(result.time), scales.load(result.load))
    air = Curve("Air", "air", time(result.time), scales.moisture(result.moisture))
    return [
        *charts,
        Chart(_titled("Load", scales.load), time_title, [load], STRIP_HEIGHT),
        Chart(
            _titled("Air" if scenario.units else "Moisture", scales.moisture), time_title, [air], STRIP_HEIGHT
        ),
    ]
