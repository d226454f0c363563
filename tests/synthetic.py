"""Tests made by the model itself, whose material is known."""

import numpy as np

from ssfbm import Measurement, Scenario, Step, Units, cycling, simulate

UNITS = Units(time_scale=3, stress_scale=20, strain_scale=0.004, humidity_dry=35, humidity_wet=90)
START = Scenario(protocol=cycling(0.38, under=2, after=1, ramp_time=1), units=UNITS.replace(strain_scale=1))
TRUTH = START.replace(compliance_wet=1.5, creep_wet=0.3, swelling=0.3, weibull_scale=6.5, strain_scale=0.004)
MODULUS = 20 / (2.27 * 0.004)


def measured(scenario, every=5, strain="strain"):
    result = simulate(scenario)
    table = result.table()
    rows = np.union1d(
        np.arange(0, len(result.time), every), [*np.flatnonzero(result.time == 0), *result.step_ends]
    )
    names = {"time": "time_h", "humidity": "humidity_percent", "load": "load_MPa", "strain": strain}
    return Measurement(
        **{name: table[column][rows] for name, column in names.items()}, time_unit="h", load_unit="MPa"
    )


def steady(moisture, load=0.3, material=TRUTH):
    steps = Step(duration=0, moisture=moisture), Step(duration=8, load=load, moisture=moisture)
    return measured(material.replace(protocol=steps))


def save_columns(path, columns):
    """As a lab file, with each column under its name."""
    np.savetxt(
        path, np.column_stack(list(columns.values())), delimiter=",", header=",".join(columns), comments=""
    )
    return path


def save(path, test):
    series = test.time, test.humidity, test.load, test.strain
    return save_columns(
        path, dict(zip(("Time [h]", "RH [%]", "Stress [MPa]", "Strain [-]"), series, strict=True))
    )
