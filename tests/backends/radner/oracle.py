"""Radner's formulas just as he writes them, in mpmath, and the models that go with them."""

import json
from dataclasses import dataclass

import mpmath as mp

EXPONENTIAL = {"exponential": {"rate": 1}}
MODIFIED = {"modified_geometric": {"p": 0.5, "r": 0.9}}


def poisson(mean):
    return {"poisson": {"mean": mean}}


def geometric(mean):
    return {"geometric": {"mean": mean}}


def table(rows):
    return {"table": rows}


def generating(size, z):
    if isinstance(size, int):
        return z**size
    ((kind, values),) = size.items()
    if kind == "poisson":
        return z * mp.exp((mp.mpf(values["mean"]) - 1) * (z - 1))
    if kind == "table":
        return mp.fsum(chance * z**k for k, chance in values.items()) / mp.fsum(values.values())
    p, r = (0, 1 - 1 / mp.mpf(values["mean"])) if kind == "geometric" else map(mp.mpf, values.values())
    return p * z + (1 - p) * (1 - r) * z / (1 - r * z)


@dataclass
class System:
    """Components with rate 1, and connections with the given rate."""

    order: int
    series: object
    parallel: object
    rate: float = 0
    mixed: bool = False

    def node(self, of=EXPONENTIAL, **keys):
        body = {"order": self.order, "series_size": self.series, "parallel_size": self.parallel, "of": of}
        if self.rate:
            body["connections"] = {"exponential": {"rate": self.rate}}
        return {"series_parallel": {**body, "mixed_orders": self.mixed, **keys}}

    def text(self, of=EXPONENTIAL, **keys):
        return system_text(self.node(of, **keys))

    def stage(self, x, time=0):
        intact = mp.exp(-self.rate * mp.mpf(time))
        return 1 - intact * (1 - generating(self.parallel, 1 - intact * generating(self.series, 1 - x)))

    def square(self, x, y, time):
        """U(x, y), with the connections."""
        intact = mp.exp(-self.rate * mp.mpf(time))
        chain = intact * generating(self.series, 1 - x)
        group = generating(self.parallel, 1 - chain)
        group_squared = generating(self.parallel, 1 - 2 * chain + intact**2 * generating(self.series, 1 - 2 * x + y))
        return (1 - intact) ** 2 + 2 * intact * (1 - intact) * group + intact**2 * group_squared

    def failure(self, time):
        x = total = -mp.expm1(-mp.mpf(time))
        for done in range(1, self.order + 1):
            x = self.stage(total / done if self.mixed else x, time)
            total += x
        return x

    def spread(self, time, x, y):
        sums = x, y
        for done in range(1, self.order + 1):
            x, y = (each / done for each in sums) if self.mixed else (x, y)
            x, y = self.stage(x, time), self.square(x, y, time)
            sums = sums[0] + x, sums[1] + y
        return mp.sqrt(y - x * x)

    def fixed_point(self, guess, time=0):
        return mp.findroot(lambda x: self.stage(x, time) - x, guess)


def system_text(node):
    return f"system: {json.dumps(node)}"
