"""The `series_parallel` group, and the laws of its group sizes."""

from decimal import Decimal

from relcalc import limits
from relcalc.formats.yaml.grammar.chances import normalised
from relcalc.formats.yaml.grammar.forms import (
    CHANCE,
    COUNT,
    COUNT_OR_ZERO,
    EXACT_CHANCE,
    Given,
    Key,
    Lookup,
    Number,
    OneOf,
    Plain,
    Table,
)
from relcalc.model.groups import SeriesParallel
from relcalc.model.sizes import GeometricSize, PoissonSize, Size, TableSize

_MEAN = {
    "mean": Key(
        Number(low=1, high=limits.COUNT, hint="it is the mean size, and every group has a member"),
        "The mean group size.",
        required=True,
    )
}
_SIZE = OneOf(
    "group size",
    "a whole number, or {poisson: {mean: 4}}",
    {
        "poisson": Table("poisson", "Size - 1 is Poisson.", _MEAN, lambda given: PoissonSize(given["mean"])),
        "geometric": Table(
            "geometric",
            "Size - 1 is geometric.",
            _MEAN,
            lambda given: GeometricSize(0.0, (given["mean"] - 1) / given["mean"]),
        ),
        "modified_geometric": Table(
            "modified_geometric",
            "Size 1 with chance p; else size k with chance (1 - r) r**(k - 1).",
            {
                "p": Key(CHANCE, "The extra chance of size 1.", required=True),
                "r": Key(CHANCE._replace(below=True), "The ratio of the chances of successive sizes.", required=True),
            },
            lambda given: GeometricSize(given["p"], given["r"]),
        ),
        "table": Lookup(COUNT, EXACT_CHANCE),
    },
    otherwise=COUNT,
)


def _size(given: Given, key: str) -> Size:
    size: Size | int | dict[int, Decimal] = given[key]
    if isinstance(size, int):
        return TableSize(((size, 1.0),))
    if not isinstance(size, dict):
        return size
    chances = normalised(list(size.values()), "the chances of the sizes", "write the table like {1: 0.2, 3: 0.8}", key)
    return TableSize(tuple(sorted(row for row in zip(size, chances, strict=True) if row[1])))


def _series_parallel(given: Given) -> SeriesParallel:
    sizes = _size(given, "series_size"), _size(given, "parallel_size")
    return SeriesParallel(
        given["order"], *sizes, given["of"], given.get("connections"), given.get("mixed_orders", False)
    )


SERIES_PARALLEL = Table(
    "series_parallel",
    "A large system, described by how large its series and parallel groups tend to be.",
    {
        "order": Key(COUNT_OR_ZERO, "How many times series and parallel grouping are applied.", required=True),
        "series_size": Key(_SIZE, "The size of a series group.", required=True),
        "parallel_size": Key(_SIZE, "The size of a parallel group.", required=True),
        "of": Key(Plain.NODE, "The component.", required=True),
        "connections": Key(Plain.NODE, "A node in series with every series group and every parallel group."),
        "mixed_orders": Key(Plain.FLAG, "Whether each stage draws equally from all lower orders; false by default."),
    },
    _series_parallel,
)
