"""The data behind each plot, for its CSV file. A column's name states its unit.

Released columns keep their name, meaning and place, so new ones go last.
"""

from typing import Any

import numpy as np

from ..common.exports import Table
from ..figures import avalanches, bundle, depth, fibers, lattice
from .scene import Scene


def _columns(scene: Scene, scale: str, **columns: Any) -> dict[str, Any]:
    shown = getattr(scene.scales, scale)
    return {f"{name}_{shown.column}": shown(values) for name, values in columns.items()}


def _over_time(scene: Scene, time: Any, columns: dict[str, Any]) -> dict[str, Any]:
    if scene.result.scenario.units:
        return _columns(scene, "lab_time", time=time) | columns
    return {"time_over_tau": time / scene.result.scenario.material.creep_time_dry, **columns, "time": time}


def _moisture(scene: Scene, prefix: str, values: Any) -> dict[str, Any]:
    units = scene.result.scenario.units
    return {f"{prefix}humidity_percent": units.humidity(values)} if units else {f"{prefix}moisture": values}


def strain_table(scene: Scene) -> Table:
    result = scene.result
    parts = {name: getattr(result, name) for name in ("strain", "elastic", "creep", "swelling", "slip")}
    columns = (
        _columns(scene, "load", load=result.load)
        | _moisture(scene, "", result.moisture)
        | _columns(scene, "strain", **parts, without_slip=result.strain - result.slip)
    )
    # Runs with different thresholds have different εc, so only the strain in model units compares them.
    in_model_units = {} if result.scenario.units else {"strain": result.strain}
    later = _moisture(scene, "mean_", result.mean_moisture) | {"failed": result.table()["failed"]}
    if result.conventional_strain is not None:
        later |= _columns(scene, "strain", conventional_strain=result.conventional_strain)
    if scene.view.without_swelling:
        loaded = scene.without_swelling
        later |= _columns(scene, "strain", load_strain=loaded.strain)
        if loaded.conventional_strain is not None:
            later |= _columns(scene, "strain", conventional_load_strain=loaded.conventional_strain)
    return _over_time(scene, result.time, columns) | in_model_units | later


def lattice_table(scene: Scene) -> Table:
    now, index = scene.now, np.arange(scene.result.scenario.bundle.fibers)
    row, column = np.divmod(index, lattice.side_of(len(index)))
    return (
        {"fiber": index, "row": row, "column": column, "slip_count": now.slip_count, "broken": now.broken}
        | _columns(scene, "stress", stress=now.stress)
        | _columns(scene, "strain", slip=now.slip, threshold=now.threshold)
        | _moisture(scene, "", now.moisture)
        | _columns(scene, "strain", own_swelling=now.own_swelling)
    )


def avalanches_table(scene: Scene) -> Table:
    events = scene.result.avalanches
    sizes = {"cause": events.cause, "forward_slips": events.forward, "reverse_slips": events.reverse}
    return _over_time(scene, events.time, sizes)


def sizes_table(scene: Scene) -> Table:
    size, densities = avalanches.size_distribution(scene.result)
    return {"size": size} | {
        f"{cause}_avalanches_per_unit_size": values for cause, values in densities.items()
    }


def causes_table(scene: Scene) -> Table:
    causes = {f"slip_by_{cause}": values for cause, values in scene.result.slip_by_cause.items()}
    return _over_time(scene, scene.result.time, _columns(scene, "strain", slip=scene.result.slip, **causes))


def thresholds_table(scene: Scene) -> Table:
    middles, density, initial = fibers.threshold_histogram(scene.result, scene.now)
    name = f"threshold_{scene.scales.strain.column}"
    return {name: middles, "density": density, "initial_density": initial}


def depth_table(scene: Scene) -> Table:
    profile = depth.profile_of(scene.result, scene.now)
    return (
        {"depth_percent": profile.depth}
        | _moisture(scene, "", profile.moisture)
        | _columns(scene, "stress", mean_stress=profile.stress)
    )


def fiber_table(scene: Scene) -> Table:
    time, history = scene.result.time, scene.history
    columns = (
        _columns(scene, "stress", stress=history.stress)
        | _columns(scene, "strain", slip=history.slip)
        | {"slip_count": history.slip_count, "fiber": np.full(len(time), scene.fiber)}
    )
    return _over_time(scene, time, columns)


def bundle_table(scene: Scene) -> Table:
    """A row for each fiber of each frame."""
    frames = bundle.frames_of(scene.raw.scenario)
    time, strain = np.repeat([(frame.time, frame.strain) for frame in frames], bundle.FIBERS, axis=0).T
    stress, slip, nearness = np.hstack([(frame.stress, frame.slip, frame.nearness) for frame in frames])
    number, fiber = np.divmod(np.arange(len(time)), bundle.FIBERS)
    columns = (
        {"frame": number, "fiber": fiber}
        | _columns(scene, "strain", strain=strain, slip=slip)
        | _columns(scene, "stress", stress=stress)
        | {"share_of_threshold": nearness}
    )
    own_swelling = np.hstack([frame.own_swelling for frame in frames])
    return _over_time(scene, time, columns) | _columns(scene, "strain", own_swelling=own_swelling)
