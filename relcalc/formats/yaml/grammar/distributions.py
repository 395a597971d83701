"""The distributions of uncertain parameters: their keys.

A parameter may have any dimension, so here a form's power counts in powers of the parameter's own dimension.
"""

import math

from relcalc.formats.problems import Fault
from relcalc.formats.yaml.grammar.forms import CHANCE, POSITIVE, REAL, Given, Key, Number, OneOf, Table
from relcalc.model import distributions

_VALUE = Number(power=1)
_SIZE = POSITIVE._replace(power=1)
_MEAN = Key(_SIZE, "The mean.")
_SD = Key(_SIZE._replace(hint="a parameter with no spread is a plain number"), "The standard deviation.")
_RANGE = {
    "min": Key(_VALUE, "The least value.", required=True),
    "max": Key(_VALUE, "The greatest value.", required=True),
}


def _lognormal(given: Given) -> distributions.Lognormal:
    if "error_factor" in given:
        sigma = math.log(given["error_factor"]) / distributions.normal_quantile(0.95)
    else:
        sigma = given["sigma"] if "sigma" in given else math.sqrt(math.log1p((given["sd"] / given["mean"]) ** 2))
    if "mean" in given:
        return distributions.Lognormal(math.log(given["mean"]) - sigma * sigma / 2, sigma)
    return distributions.Lognormal(given["mu"] if "mu" in given else math.log(given["median"]), sigma)


def _ends(given: Given) -> tuple[float, float]:
    low, high = given["min"], given["max"]
    if low >= high:
        raise Fault(f"max ({high:g}) must be above min ({low:g})", "a parameter with no spread is a number", "max")
    return low, high


def _triangular(given: Given) -> distributions.Triangular:
    low, high = _ends(given)
    if not low <= given["mode"] <= high:
        raise Fault("mode must lie between min and max", "it is the likeliest value", "mode")
    return distributions.Triangular(low, given["mode"], high)


def _gamma(given: Given) -> distributions.Gamma:
    if "mean" in given:
        shape = (given["mean"] / given["sd"]) ** 2
        return distributions.Gamma(shape, given["mean"] / shape)
    return distributions.Gamma(given["shape"], given["scale"] if "scale" in given else 1 / given["rate"])


def _beta(given: Given) -> distributions.Beta:
    if "alpha" in given:
        return distributions.Beta(given["alpha"], given["beta"])
    mean = given["mean"]
    if (size := mean * (1 - mean) / given["sd"] ** 2 - 1) <= 0:
        raise Fault(f"with this mean, sd must be below {math.sqrt(mean * (1 - mean)):.3g}", "give a smaller sd", "sd")
    return distributions.Beta(mean * size, (1 - mean) * size)


_TABLES = (
    Table(
        "lognormal",
        "A value whose logarithm is normal.",
        {
            "median": Key(_SIZE, "The median."),
            "error_factor": Key(Number(low=1, above=True), "The 95th percentile over the median."),
            "mean": _MEAN,
            "sd": _SD,
            "mu": Key(REAL, "The mean of the logarithm."),
            "sigma": Key(POSITIVE, "The standard deviation of the logarithm."),
        },
        _lognormal,
        either=("median error_factor", "mean error_factor", "median sigma", "mu sigma", "mean sd"),
    ),
    Table(
        "normal",
        "A normal value.",
        {"mean": Key(_VALUE, "The mean.", required=True), "sd": _SD._replace(required=True)},
        lambda given: distributions.Normal(given["mean"], given["sd"]),
    ),
    Table("uniform", "Any value in a range.", _RANGE, lambda given: distributions.Uniform(*_ends(given))),
    Table(
        "triangular",
        "A value in a range, likeliest at its mode.",
        {**_RANGE, "mode": Key(_VALUE, "The likeliest value.", required=True)},
        _triangular,
    ),
    Table(
        "gamma",
        "A gamma value, such as a failure rate after so many failures in so much time.",
        {
            "shape": Key(POSITIVE, "The shape; for a failure rate, the failures seen."),
            "rate": Key(POSITIVE._replace(power=-1), "The shape over the mean; for a failure rate, the time watched."),
            "scale": Key(_SIZE, "The mean over the shape."),
            "mean": _MEAN,
            "sd": _SD,
        },
        _gamma,
        either=("shape rate", "shape scale", "mean sd"),
    ),
    Table(
        "beta",
        "A chance between 0 and 1.",
        {
            "alpha": Key(POSITIVE, "The first shape: the times that it happened.", also=("a",)),
            "beta": Key(POSITIVE, "The second shape: the times that it did not.", also=("b",)),
            "mean": Key(CHANCE._replace(above=True, below=True), "The mean."),
            "sd": Key(POSITIVE, "The standard deviation."),
        },
        _beta,
        either=("alpha beta", "mean sd"),
    ),
)
DISTRIBUTIONS = {table.name: table for table in _TABLES}
PARAMETER = OneOf("parameter", "7, or {lognormal: {median: 7, error_factor: 3}}", {**DISTRIBUTIONS}, Number())
