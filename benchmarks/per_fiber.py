"""Diffusion and the chain in plain NumPy, with every fiber treated on its own: a second yardstick.

Each fiber is one cell of the moisture field, and all are updated in each of 100 sub-steps a step.
It covers what the benchmark needs: a full square stick, the removed closure and random thresholds.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_banded

from ssfbm import Scenario

Floats = NDArray[np.float64]


class PerFiber:
    def __init__(self, scenario: Scenario) -> None:
        self.material, self.protocol, fibers = scenario.material, scenario.protocol, scenario.bundle.fibers
        draws = np.random.RandomState(scenario.bundle.seed).weibull(self.material.weibull_shape, fibers)
        self.threshold = draws * self.material.weibull_scale
        self.slip, self.slip_count, self.moisture = np.zeros(fibers), np.zeros(fibers), np.zeros(fibers)
        self.element = np.arange(self.material.creep_elements, dtype=float)[:, None]
        self.creep, self.load = np.zeros((len(self.element), fibers)), 0.0

    def between(self, dry: float, wet: float) -> Floats:
        return dry + (wet - dry) * self.moisture

    def compliance(self) -> Floats:
        return self.between(self.material.compliance_dry, self.material.compliance_wet)

    def unstressed_length(self) -> Floats:
        return self.slip + self.creep.sum(axis=0) + self.material.swelling * self.moisture

    def strain(self) -> float:
        weight = (self.slip_count <= self.material.slip_limit) / self.compliance()
        force = self.load * self.material.stress_unit * len(weight)
        return float((force + weight @ self.unstressed_length()) / weight.sum())

    def avalanche(self) -> None:
        material = self.material
        factor = self.between(1, material.wet_factor)
        idle = 0 if material.swelling_drives_slip else material.swelling * self.moisture
        while True:
            stretch = self.strain() - self.slip - idle
            limit = self.threshold * np.where(stretch < 0, factor * material.reverse_factor, factor)
            past = np.flatnonzero((np.abs(stretch) > limit) & (self.slip_count <= material.slip_limit))
            if not len(past):
                return
            self.slip[past] += np.copysign(limit[past], stretch[past])
            self.slip_count[past] += 1
            self.threshold[past] *= math.exp(-1 / material.weakening_decay)

    def diffuse(self, air: float, duration: float) -> None:
        """Backward Euler along the rows, and then along the columns."""
        side = math.isqrt(len(self.moisture))
        field, time = self.moisture.reshape(side, side), duration / self.material.diffusion_time * side**2 / 4
        for _ in range(2):
            padded = np.pad(field, ((0, 0), (1, 1)), constant_values=air)
            flow = time * self.material.diffusivity_ratio ** ((padded[:, 1:] + padded[:, :-1]) / 2)
            flow[:, [0, -1]] *= 2  # a face is half a cell away
            bands, water = np.zeros((3, side, side)), field.copy()
            bands[0, :, 1:] = bands[2, :, :-1] = -flow[:, 1:-1]
            bands[1] = 1 + flow[:, 1:] + flow[:, :-1]
            water[:, [0, -1]] += flow[:, [0, -1]] * air
            field = solve_banded((1, 1), bands.reshape(3, -1), water.ravel()).reshape(side, side).T
        self.moisture = field.ravel()

    def relax(self, duration: float) -> None:
        material = self.material
        stress = (self.strain() - self.unstressed_length()) / self.compliance()
        fraction = material.creep_growth**-self.element
        target = self.between(material.creep_dry, material.creep_wet) * stress * fraction / fraction.sum()
        time = self.between(material.creep_time_dry, material.creep_time_wet) / 10**self.element
        self.creep -= (target - self.creep) * np.expm1(-duration / time)

    def run(self, sub_steps: int = 100) -> list[float]:
        """The strain at the end of each step."""
        strains, air = [], 0.0
        for step in self.protocol:
            end = step.load, step.moisture
            for point in np.linspace((self.load, air) if step.ramp else end, end, sub_steps + 1)[1:]:
                self.load, air = point
                self.diffuse(air, step.duration / sub_steps)
                self.avalanche()
                self.relax(step.duration / sub_steps)
            self.avalanche()
            strains.append(self.strain())
        return strains
