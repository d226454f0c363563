"""The paper's algorithm in plain NumPy: the yardstick for the engine's speed.

Every fiber is updated in each of 100 sub-steps a step, and avalanches are whole-array sweeps.
It covers what the benchmarks need: jumps and holds, the retained closure and random thresholds.
"""

import math

import numpy as np

from ssfbm import Scenario


class Baseline:
    def __init__(self, scenario: Scenario) -> None:
        self.material, fibers = scenario.material, scenario.bundle.fibers
        self.protocol = scenario.protocol
        draws = np.random.RandomState(scenario.bundle.seed).weibull(self.material.weibull_shape, fibers)
        self.threshold = draws * self.material.weibull_scale
        self.slip, self.creep = np.zeros(fibers), np.zeros(fibers)
        self.slip_count = np.zeros(fibers, int)
        self.intact, self.load, self.moisture = fibers, 0.0, 0.0

    def between(self, dry: float, wet: float) -> float:
        return dry + (wet - dry) * self.moisture

    def strain(self) -> float:
        material = self.material
        compliance = self.between(material.compliance_dry, material.compliance_wet)
        inelastic = (self.creep.sum() + self.slip.sum()) / self.intact
        return compliance * self.load * material.stress_unit + inelastic + material.swelling * self.moisture

    def avalanche(self) -> None:
        material = self.material
        factor = self.between(1, material.wet_factor)
        while self.intact:
            stretch = self.strain() - self.slip
            limit = self.threshold * np.where(stretch < 0, factor * material.reverse_factor, factor)
            past = np.flatnonzero(np.abs(stretch) > limit)
            if not len(past):
                return
            self.slip[past] += np.copysign(limit[past], stretch[past])
            self.slip_count[past] += 1
            self.threshold[past] *= math.exp(-1 / material.weakening_decay)
            broken = past[self.slip_count[past] > material.slip_limit]
            self.threshold[broken] = np.inf
            self.intact -= len(broken)

    def hold(self, duration: float) -> None:
        material = self.material
        compliance = self.between(material.compliance_dry, material.compliance_wet)
        ratio = self.between(material.creep_dry, material.creep_wet) / compliance
        rate = -math.expm1(-duration / self.between(material.creep_time_dry, material.creep_time_wet))
        elastic = self.strain() - material.swelling * self.moisture - self.slip - self.creep
        self.creep += (ratio * elastic - self.creep) * rate

    def run(self, sub_steps: int = 100) -> list[float]:
        """The strain at the end of each step that the bundle survives."""
        strains: list[float] = []
        for step in self.protocol:
            for name in ("load", "moisture") if abs(step.load) < abs(self.load) else ("moisture", "load"):
                if getattr(self, name) != getattr(step, name):
                    setattr(self, name, getattr(step, name))
                    self.avalanche()
            for _ in range(sub_steps):
                if self.intact:
                    self.hold(step.duration / sub_steps)
                    self.avalanche()
            if not self.intact:
                break
            strains.append(self.strain())
        return strains
