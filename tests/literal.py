"""The rules of docs/model.md, word for word and without regard for speed."""

import numpy as np


class LiteralWater:
    """Explicit finite differences over the whole lattice, with a square of nine cells for each fiber."""

    def __init__(self, scenario):
        self.m, self.bundle = scenario.material, scenario.bundle
        self.field = np.zeros([3 * int(np.ceil(np.sqrt(self.bundle.fibers)))] * 2)

    def at_fibers(self):
        return self.field[1::3, 1::3].ravel()[: self.bundle.fibers]

    def potential(self, moisture):
        """Its gradient is r^φ ∇φ."""
        ratio = self.m.diffusivity_ratio
        return moisture if ratio == 1 else ratio**moisture / np.log(ratio)

    def diffuse(self, air, dt):
        time = dt / self.m.diffusion_time * (len(self.field) / 2) ** 2
        pieces = int(7 * time * max(self.m.diffusivity_ratio, 1)) + 1
        around = np.zeros(np.add(self.field.shape, 2))
        for _ in range(pieces):
            around[1:-1, 1:-1] = inside = self.potential(self.field)
            beyond = 2 * self.potential(air) - inside
            sides = beyond if self.bundle.open_faces == 4 else inside
            around[0, 1:-1], around[-1, 1:-1] = beyond[0], beyond[-1]
            around[1:-1, 0], around[1:-1, -1] = sides[:, 0], sides[:, -1]
            neighbours = around[:-2, 1:-1] + around[2:, 1:-1] + around[1:-1, :-2] + around[1:-1, 2:]
            self.field += time / pieces * (neighbours - 4 * inside)


class LiteralBundle:
    def __init__(self, scenario):
        self.m, self.size = scenario.material, scenario.bundle.fibers
        draws = np.random.RandomState(scenario.bundle.seed).weibull(self.m.weibull_shape, self.size)
        self.initial_threshold = self.m.threshold_floor + draws * self.m.weibull_scale
        self.kind = np.array([1.5424, -1.5424, 0.7523, -0.7523, 0.2347, -0.2347])[
            draws.argsort().argsort() % 6
        ]
        self.start_moisture, self.has_flowed = 0.0, False
        self.together = False  # quicker; it gives the same while all slips go one way and nothing weakens
        self.slip, self.count, self.moisture = np.zeros((3, self.size))
        self.creep = np.zeros((self.m.creep_elements, self.size))
        self.element = np.arange(self.m.creep_elements)[:, None]
        self.water, self.load, self.air, self.is_new = LiteralWater(scenario), 0.0, 0.0, True

    def mix(self, dry, wet):
        return dry + (wet - dry) * self.moisture

    @property
    def compliance(self):
        return self.mix(self.m.compliance_dry, self.m.compliance_wet)

    @property
    def own_swelling(self):
        return self.m.swelling_spread * self.kind * (self.moisture - self.start_moisture)

    @property
    def swelling(self):
        return self.m.swelling * self.moisture + self.own_swelling

    @property
    def intact(self):
        if not self.m.weakens:
            return np.full(self.size, not self.has_flowed)
        return self.count <= np.floor(-self.m.weakening_decay * np.log(self.m.failure_limit))

    def parts(self, creep):
        """The elastic, creep, slip and swelling strain."""
        weight, intact = 1 / self.compliance, self.intact
        counted = intact | (self.m.broken_fibers == "retained")
        sharing = intact.sum() if self.m.broken_fibers == "retained" else self.size
        sums = [
            self.load * self.m.stress_unit * sharing,
            (weight * counted) @ creep.sum(axis=0),
            (weight * counted) @ self.slip,
            (weight * intact) @ self.swelling,
        ]
        return np.array(sums) / (weight @ intact)

    def strain(self, creep):
        return self.parts(creep).sum()

    def stress(self, creep):
        stretch = self.strain(creep) - self.slip - creep.sum(axis=0) - self.swelling
        return stretch / self.compliance

    def overshoot(self, creep):
        """How far each fiber is past its threshold, and the slip that it would make."""
        x = self.strain(creep) - self.slip - self.own_swelling
        x -= 0 if self.m.swelling_drives_slip else self.m.swelling * self.moisture
        threshold = self.initial_threshold * np.exp(-self.count * self.m.weakens / self.m.weakening_decay)
        threshold *= self.mix(1, self.m.wet_factor) * np.where(x < 0, self.m.reverse_factor, 1)
        return np.where(self.intact, abs(x) - threshold, -np.inf), np.sign(x) * threshold

    def avalanche(self):
        before = self.slip.mean()
        while self.intact.any():
            overshoot, slip = self.overshoot(self.creep)
            if overshoot.max() <= 0:
                return
            if self.together:
                slips = np.ceil(overshoot.clip(0) / abs(slip).clip(1e-300))
            else:
                slips = np.arange(self.size) == overshoot.argmax()
            self.slip += slips * slip
            self.count += slips
            self.has_flowed = abs(self.slip.mean() - before) > self.initial_threshold.max()

    def crept(self, dt):
        """Each fiber's creep after dt, by one Runge–Kutta step."""
        share = self.m.creep_growth**-self.element
        compliance = self.mix(self.m.creep_dry, self.m.creep_wet) * share / share.sum()
        time = self.mix(self.m.creep_time_dry, self.m.creep_time_wet) / 10**self.element

        def change(creep):
            return dt * (compliance * self.stress(creep) - creep) / time

        a = change(self.creep)
        b = change(self.creep + a / 2)
        c = change(self.creep + b / 2)
        return self.creep + (a + 2 * b + 2 * c + change(self.creep + c)) / 6

    def hold(self, duration):
        """At uniform moisture, with each avalanche at its own moment."""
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

    def set_air(self, air, dt):
        self.air = air
        if self.m.diffusion_time == 0 or dt == np.inf:
            self.water.field[:] = air
        else:
            self.water.diffuse(air, dt)
        self.moisture = self.water.at_fibers()

    def march(self, step):
        """Through any step in many short ones."""
        pieces = max(int(step.duration / 0.002), 200)
        path = np.linspace((self.load, self.air), (step.load, step.moisture), pieces + 1)
        for load, air in path[1:]:
            self.set_air(air, step.duration / pieces)
            self.load = load
            self.creep = self.crept(step.duration / pieces)
            self.avalanche()
            if not self.intact.any():
                return

    def survives(self, step):
        conditions, self.is_new = self.is_new and step.duration == 0, False
        self.start_moisture = step.moisture if conditions else self.start_moisture
        ramps = step.ramp and step.duration > 0
        order = ("load", "moisture") if abs(step.load) < abs(self.load) else ("moisture", "load")
        for name in () if ramps else order:
            if name == "load":
                self.load = step.load
            else:
                self.set_air(step.moisture, np.inf if conditions else 0)
            self.avalanche()
        if not (ramps or self.m.diffusion_time or self.m.creep_elements > 1):
            self.hold(step.duration)
        elif step.duration and self.intact.any():
            self.march(step)
        return self.intact.any()
