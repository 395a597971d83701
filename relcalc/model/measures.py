"""The table of measures, which feeds requirements, objectives, sweeps, CSV files and tables.

A new measure is a row here, and the code that puts its value and its error into the result.
"""

from enum import Enum
from typing import NamedTuple


class Dimension(Enum):
    """What kind of number a measure is. It decides which units a bound may have, and how the value is shown."""

    TIME = "time"
    RATE = "rate"  # an amount in a unit of time
    CHANCE = "chance"
    NUMBER = "number"


class Argument(Enum):
    """What stands in a measure's brackets. The value is the field of the result that holds such measures."""

    NONE = ""
    TIME = "at"
    PERCENT = "percentiles"
    LEVEL = "time_to_reliability"
    MISSION = "mission"


class Measure(NamedTuple):
    """One figure of a result. A name has two rows if it is used both with an argument and without."""

    name: str  # in requirements and objectives, and at the head of a CSV column
    argument: Argument
    dimension: Dimension
    label: str  # at the head of a table's column; {} stands for the argument
    value: str  # the dotted path of the figure, from the record that `argument` selects
    error: str | None  # likewise, of its absolute error; a figure without one cannot be required
    needs_repair: bool = False  # only a system that is restored after every failure has it

    @property
    def is_amount(self) -> bool:
        """Whether it is a figure of a mission, or one of their long-run rates. These are found only on request."""
        return self.argument is Argument.MISSION or self.value.startswith("long_run.")

    def titled(self, argument: str) -> str:
        return self.label.format(argument)


_TIME, _RATE, _CHANCE, _NUMBER = Dimension
_NONE, _AT, _PERCENT, _LEVEL, _MISSION = Argument

# fmt: off
MEASURES = (
    Measure("mttf", _NONE, _TIME, "MTTF", "mttf", "accuracy.mttf_error"),
    Measure("mtbf", _NONE, _TIME, "MTBF", "mtbf", "accuracy.mtbf_error"),
    Measure("mttr", _NONE, _TIME, "MTTR", "mttr", "accuracy.mttr_error", True),
    Measure("availability", _NONE, _CHANCE, "Availability", "availability", "accuracy.availability_error", True),
    Measure("unavailability", _NONE, _CHANCE, "Unavailability", "unavailability", "accuracy.availability_error", True),
    Measure("mean_up_time", _NONE, _TIME, "Mean up time", "mean_up_time", "accuracy.mtbf_error", True),
    Measure("mean", _NONE, _TIME, "Mean", "moments.mean", None),
    Measure("variance", _NONE, _NUMBER, "Variance", "moments.variance", None),
    Measure("sd", _NONE, _TIME, "Standard deviation", "moments.sd", None),
    Measure("skewness", _NONE, _NUMBER, "Skewness", "moments.skewness", None),
    Measure("kurtosis", _NONE, _NUMBER, "Kurtosis", "moments.kurtosis", None),

    # Only a model of fixed probabilities has these two.
    Measure("probability", _NONE, _CHANCE, "Probability of failure", "probability.unreliability", "probability.error"),
    Measure("success", _NONE, _CHANCE, "Probability of success", "probability.reliability", "probability.error"),

    Measure("b", _PERCENT, _TIME, "B{}", "time", "error"),
    Measure("time_to_reliability", _LEVEL, _TIME, "Time to R = {}", "time", "error"),

    Measure("reliability", _AT, _CHANCE, "R({})", "reliability", "error"),
    Measure("unreliability", _AT, _CHANCE, "F({})", "unreliability", "error"),
    Measure("density", _AT, _RATE, "Density({})", "density", None),
    Measure("hazard", _AT, _RATE, "Hazard({})", "hazard", "hazard_error"),
    Measure("availability", _AT, _CHANCE, "A({})", "availability", "availability_error", True),
    Measure("unavailability", _AT, _CHANCE, "U({})", "unavailability", "availability_error", True),
    Measure("spread", _AT, _NUMBER, "Spread({})", "spread", None),

    Measure("pfd_avg", _MISSION, _CHANCE, "PFDavg({})", "mean_unavailability", "mean_unavailability_error"),
    Measure("peak_unavailability", _MISSION, _CHANCE, "Peak U({})", "peak_unavailability", "peak_unavailability_error"),
    Measure("downtime", _MISSION, _TIME, "Downtime({})", "downtime", "downtime_error"),
    Measure("failures", _MISSION, _NUMBER, "Failures({})", "failures", "failures_error"),
    Measure("pfh", _MISSION, _RATE, "PFH({})", "pfh", "pfh_error"),
    Measure("part_failures", _MISSION, _NUMBER, "Part failures({})", "part_failures", "part_failures_error"),
    Measure("replacements", _MISSION, _NUMBER, "Replacements({})", "replacements", "replacements_error"),
    Measure("sil_by_pfd", _MISSION, _NUMBER, "SIL by PFDavg({})", "sil_by_pfd", None),
    Measure("sil_by_pfh", _MISSION, _NUMBER, "SIL by PFH({})", "sil_by_pfh", None),

    Measure("failures", _NONE, _RATE, "Failures", "long_run.failures", "long_run.failures_error", True),
    Measure("downtime", _NONE, _CHANCE, "Downtime", "long_run.downtime", "long_run.downtime_error", True),
    Measure("part_failures", _NONE, _RATE, "Part failures", "long_run.part_failures",
            "long_run.part_failures_error", True),
    Measure("replacements", _NONE, _RATE, "Replacements", "long_run.replacements", "long_run.replacements_error", True),
)
# fmt: on

# The measures that a requirement or an objective may name, by name and by whether it gives an argument.
NAMED = {(each.name, each.argument is not _NONE): each for each in MEASURES if each.error}


class Term(NamedTuple):
    """A measure with its argument, such as reliability(10)."""

    measure: Measure
    argument: float | None = None
