"""The kinds of component: their keys, and the law that each stands for."""

import math

from relcalc.formats.problems import Fault
from relcalc.formats.quantities.decimals import LARGEST, SMALLEST
from relcalc.formats.yaml.grammar import moments
from relcalc.formats.yaml.grammar.chances import complement
from relcalc.formats.yaml.grammar.data import FIT
from relcalc.formats.yaml.grammar.forms import (
    COUNT,
    DURATION,
    EXACT_CHANCE,
    POSITIVE,
    RATE,
    REAL,
    TIME,
    Given,
    Key,
    List,
    Number,
    Plain,
    Row,
    Table,
)
from relcalc.formats.yaml.grammar.phase_type import phase_type
from relcalc.formats.yaml.grammar.states import AVAILABILITY, MARKOV
from relcalc.model import laws

_NORMAL_95 = 1.6448536269514727  # the 95th percentile of the standard normal distribution
_NO_SPREAD = "a life with no spread is fixed: {time: ...}"
_SD = DURATION._replace(hint=_NO_SPREAD)
_MEAN = Key(Number(power=1), "The mean life.")
_SPREAD = {
    "sd": Key(_SD, "The standard deviation."),
    "variance": Key(_SD._replace(power=2), "The variance, in the time unit squared."),
}
_SPEED = {
    "rate": Key(RATE._replace(above=True), "The rate of each stage."),
    "scale": Key(DURATION, "The mean time of each stage: 1 / rate."),
}


def _exponential(given: Given) -> laws.Exponential:
    return laws.Exponential(given["rate"] if "rate" in given else 1 / given["mean"])


def _weibull(given: Given) -> laws.Weibull:
    shape, location = given["shape"], given.get("location", 0.0)
    if "scale" in given:
        return laws.Weibull(shape, given["scale"], location)
    key = "b10" if "b10" in given else "mean"
    if given[key] <= location:
        raise Fault(f"{key} ({given[key]:g}) must be above location ({location:g})", f"{key} counts from time 0", key)
    try:
        of_unit_scale = (-math.log(0.9)) ** (1 / shape) if key == "b10" else math.gamma(1 + 1 / shape)
        scale = (given[key] - location) / of_unit_scale
    except (OverflowError, ZeroDivisionError):
        scale = math.inf
    if not SMALLEST <= scale <= LARGEST:
        raise Fault(f"this shape and {key} give a scale too extreme to compute with", "check the shape", "shape")
    return laws.Weibull(shape, scale, location)


def _normal(given: Given) -> laws.Normal:
    return laws.Normal(given["mean"], given["sd"] if "sd" in given else math.sqrt(given["variance"]))


def _lognormal(given: Given) -> laws.Lognormal:
    if "error_factor" in given:
        sigma = math.log(given["error_factor"]) / _NORMAL_95
        mu = math.log(given["median"]) if "median" in given else math.log(given["mean"]) - sigma * sigma / 2
        return laws.Lognormal(mu, sigma)
    if "sigma" in given:
        return laws.Lognormal(given["mu"] if "mu" in given else math.log(given["median"]), given["sigma"])
    ratio = given["sd"] / given["mean"]
    if not 1e-150 < ratio < 1e150:
        raise Fault("sd and mean are too far apart in size", "check their units", key="sd")
    sigma_squared = math.log1p(ratio * ratio)
    return laws.Lognormal(math.log(given["mean"]) - sigma_squared / 2, math.sqrt(sigma_squared))


def _gamma(given: Given) -> laws.Gamma:
    return laws.Gamma(float(given["shape"]), given["rate"] if "rate" in given else 1 / given["scale"])


def _uniform(given: Given) -> laws.Uniform:
    low, high = given["min"], given["max"]
    if low >= high:
        raise Fault(
            f"max ({high:g}) must be above min ({low:g})", _NO_SPREAD if low == high else "swap them", key="max"
        )
    return laws.Uniform(low, high)


def _probability(given: Given) -> laws.Probability:
    if given.get("house"):
        if (failure := given["failure"] if "failure" in given else 1 - given["success"]) not in (0, 1):
            raise Fault("a house event is certain", "give failure: 1 or failure: 0", "house")
        return laws.Probability(float(failure), float(1 - failure), house=True)
    if "failure" in given:
        return laws.Probability(float(given["failure"]), float(complement([given["failure"]])))
    return laws.Probability(float(complement([given["success"]])), float(given["success"]))


_TABLES = (
    Table(
        "exponential",
        "A constant failure rate.",
        {
            "rate": Key(RATE, "Failures per unit of time; 0 never fails."),
            "mean": Key(DURATION, "The mean time: 1 / rate.", also=("mttf", "mtbf", "mttr")),
        },
        _exponential,
        either=("rate", "mean"),
    ),
    Table(
        "weibull",
        "R(t) = exp(-((t - location) / scale) ** shape).",
        {
            "shape": Key(POSITIVE, "Below 1 for early failures, above 1 for wear-out.", required=True),
            "scale": Key(DURATION, "The characteristic life, by which 63.2% have failed."),
            "b10": Key(DURATION, "The time by which 10% have failed; a bearing's L10 life."),
            "mean": Key(DURATION, "The mean life."),
            "location": Key(
                TIME._replace(hint="for a part that has already run, use age"),
                "The time free of failures; 0 by default.",
            ),
        },
        _weibull,
        either=("scale", "b10", "mean"),
    ),
    Table(
        "normal",
        "A normal life. Its mass below zero is failed from the start.",
        {"mean": _MEAN, **_SPREAD},
        _normal,
        either=("mean sd", "mean variance"),
    ),
    Table(
        "gumbel",
        "The smallest extreme value: R(t) = exp(-exp((t - location) / scale)). Its mass below zero is failed at 0.",
        {
            "location": Key(Number(power=1), "The time by which 63.2% have failed.", required=True),
            "scale": Key(_SD, "The time in which the hazard grows by a factor of e.", required=True),
        },
        lambda given: laws.Gumbel(given["location"], given["scale"]),
    ),
    Table(
        "lognormal",
        "A life whose natural logarithm is normal.",
        {
            "mu": Key(
                REAL._replace(low=-690, high=690, hint="mu is a logarithm; to give a time, write median in its place"),
                "The mean of the logarithm of the life, with the life in the time unit.",
            ),
            "sigma": Key(POSITIVE, "The standard deviation of the logarithm."),
            "median": Key(DURATION, "The median life: exp(mu)."),
            "error_factor": Key(
                Number(low=1, above=True, hint="it is the 95th percentile over the median, such as 3"),
                "The 95th percentile over the median.",
            ),
            "mean": Key(DURATION, "The mean of the life itself."),
            "sd": Key(_SD, "The standard deviation of the life itself."),
        },
        _lognormal,
        either=("mu sigma", "median sigma", "median error_factor", "mean sd", "mean error_factor"),
    ),
    Table(
        "gamma",
        "A gamma life, with mean shape / rate.",
        {"shape": Key(POSITIVE, "The shape.", required=True), **_SPEED},
        _gamma,
        either=("rate", "scale"),
    ),
    Table(
        "erlang",
        "A sum of exponential stages.",
        {
            "shape": Key(
                COUNT._replace(hint="for any positive shape, use gamma"), "The number of stages.", required=True
            ),
            **_SPEED,
        },
        _gamma,
        either=("rate", "scale"),
    ),
    Table(
        "uniform",
        "A life that is equally likely to end anywhere between two times.",
        {
            "min": Key(TIME, "The earliest failure.", required=True),
            "max": Key(TIME, "The latest failure.", required=True),
        },
        _uniform,
    ),
    Table(
        "fixed",
        "Fails at one time exactly.",
        {"time": Key(TIME, "The time of failure.", required=True)},
        lambda given: laws.Fixed(given["time"]),
    ),
    Table(
        "probability",
        "Failed from the start, or else never fails.",
        {
            "failure": Key(EXACT_CHANCE, "The chance that it is failed from the start."),
            "success": Key(EXACT_CHANCE, "The chance that it never fails."),
            "house": Key(Plain.FLAG, "It is a switch in the logic, not a component: unranked, and in no cut set."),
        },
        _probability,
        either=("failure", "success"),
    ),
    Table(
        "moments",
        "A life known by four moments: the Pearson distribution that has them.",
        {
            "mean": _MEAN,
            **_SPREAD,
            "skewness": Key(REAL, "The skewness; 0 by default."),
            "kurtosis": Key(REAL, "The kurtosis, not the excess: 3 for a normal life, and by default."),
            "raw": Key(
                Row(tuple(Number(power, exact=True) for power in (1, 2, 3, 4))), "E[T], E[T**2], E[T**3] and E[T**4]."
            ),
        },
        moments.stated,
        either=("mean sd", "mean variance", "raw"),
    ),
    Table(
        "measured",
        "Observed lives, whose four moments are used as in `moments`.",
        {"times": Key(List(TIME), "The times to failure.", required=True)},
        moments.measured,
    ),
    FIT,
    Table(
        "phase_type",
        "The time until a Markov chain leaves its phases.",
        {
            "initial": Key(
                List(EXACT_CHANCE),
                "The chance of starting in each phase; the rest is failed from the start.",
                required=True,
            ),
            "generator": Key(
                List(List(Number(power=-1, exact=True))),
                "The rates between phases, by rows. Minus a row's sum is the rate of failure from that phase.",
                required=True,
            ),
        },
        phase_type,
    ),
    MARKOV,
    AVAILABILITY,
)
COMPONENTS = {table.name: table for table in _TABLES}
