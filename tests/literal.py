"""The rules of docs/model.md, word for word and without regard for speed."""

import numpy as np


class LiteralBundle:
    def __init__(self, scenario):
        self.m, self.size = scenario.material, scenario.bundle.fibers
        draws = np.random.RandomState(scenario.bundle.seed).weibull(self.m.weibull_shape, self.size)
        self.initial_threshold = draws * self.m.weibull_scale
        self.slip, self.creep, self.count = np.zeros((3, self.size))
        self.load = self.moisture = 0.0

    def mix(self, dry, wet):
        return dry + (wet - dry) * self.moisture

    @property
    def compliance(self):
        return self.mix(self.m.compliance_dry, self.m.compliance_wet)

    @property
    def intact(self):
        return self.count <= np.floor(-self.m.weakening_decay * np.log(self.m.failure_limit))

    def strain(self, creep):
        elastic, n = self.compliance * self.load * self.m.stress_unit, self.intact.sum()
        swelling = self.m.swelling * self.moisture
        if self.m.broken_fibers == "retained":
            return elastic + (creep + self.slip).sum() / n + swelling
        return elastic * self.size / n + (creep + self.slip)[self.intact].sum() / n + swelling

    def stress(self, creep):
        return (self.strain(creep) - self.slip - creep - self.m.swelling * self.moisture) / self.compliance

    def overshoot(self, creep):
        """How far each fiber is past its threshold, and the slip that it would make."""
        x = self.strain(creep) - self.slip
        x -= 0 if self.m.swelling_drives_slip else self.m.swelling * self.moisture
        threshold = self.initial_threshold * np.exp(-self.count / self.m.weakening_decay)
        threshold *= self.mix(1, self.m.wet_factor) * np.where(x < 0, self.m.reverse_factor, 1)
        return np.where(self.intact, abs(x) - threshold, -np.inf), np.sign(x) * threshold

    def avalanche(self):
        while self.intact.any():
            overshoot, slip = self.overshoot(self.creep)
            furthest = overshoot.argmax()
            if overshoot[furthest] <= 0:
                return
            self.slip[furthest] += slip[furthest]
            self.count[furthest] += 1

    def crept(self, dt):
        """Each fiber's creep after dt, by one Runge–Kutta step."""
        compliance = self.mix(self.m.creep_dry, self.m.creep_wet)
        time = self.mix(self.m.creep_time_dry, self.m.creep_time_wet)

        def change(creep):
            return dt * (compliance * self.stress(creep) - creep) / time

        a = change(self.creep)
        b = change(self.creep + a / 2)
        c = change(self.creep + b / 2)
        return self.creep + (a + 2 * b + 2 * c + change(self.creep + c)) / 6

    def hold(self, duration):
        dt = longest = 0.02
        while duration > 0 and self.intact.any():
            dt = min(dt, duration)
            creep = self.crept(dt)
            slips = self.overshoot(creep)[0].max() > 0
            if slips and dt > 1e-8:  # close in on the moment of the slip
                dt /= 2
                continue
            self.creep, duration = creep, duration - dt
            if slips:
                self.avalanche()
                dt = longest

    def survives(self, step):
        for name in ("load", "moisture") if abs(step.load) < abs(self.load) else ("moisture", "load"):
            setattr(self, name, getattr(step, name))
            self.avalanche()
        self.hold(step.duration)
        return self.intact.any()
