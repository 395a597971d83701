"""Cut sets as plain text, for the terminal and the report alike."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from relcalc.formats.hints import listed
from relcalc.rendering.grids import Grid
from relcalc.rendering.numbers import chance, given
from relcalc.rendering.text import amount, counted

if TYPE_CHECKING:
    from relcalc.analyses.cut_sets import CutSet, CutSets

_MOST_ORDERS = 12


def single_points(found: CutSets) -> str:
    """The heading of their table, or the sentence that there are none."""
    if "0" in found.by_order:
        return "The system is failed although no component has."
    listed_sets, of_order_one = sum(row.count for row in found.single_points), found.by_order.get("1", 0)
    if not of_order_one:
        return "No single point of failure."
    if listed_sets == of_order_one or not found.groups:
        rest = f", of which the {'likeliest' if found.basis else 'first'}" if 0 < listed_sets < of_order_one else ""
        return f"{counted(of_order_one, 'single point')} of failure{rest}{':' if listed_sets else '.'}"
    return "Single points of failure:" if listed_sets else "No single point of failure outside the groups named below."


def total(found: CutSets) -> str:
    if not found.count:
        return "No cut set: the system cannot fail."
    return counted(found.count, "minimal cut set") + (
        ":" if len(found.by_order) > 1 else f" of order {min(found.by_order)}."
    )


def orders(found: CutSets) -> Grid:
    """Empty if the cut sets are all of one order."""
    rows = list(found.by_order.items()) if len(found.by_order) > 1 else []
    if len(rest := rows[_MOST_ORDERS - 1 :]) > 1:
        rows[_MOST_ORDERS - 1 :] = [(f"{rest[0][0]} to {rest[-1][0]}", sum(count for _, count in rest))]
    return Grid(["Order", "Cut sets"], [[order, amount(count)] for order, count in rows])


def title(found: CutSets) -> str:
    """Of the list of cut sets."""
    limited = f" of order {found.max_order} or less" if found.max_order else ""
    if sum(row.count for row in found.cut_sets) == found.count:
        return "All of them:"
    return f"The {'likeliest' if found.basis else 'shortest'}{limited}:"


def grid(found: CutSets, rows: Sequence[CutSet], *, ordered: bool = True) -> Grid:
    """The components come last, since they may be many."""
    columns: dict[str, list[str]] = {}
    if found.basis:
        columns["Probability"] = [chance(row.probability, None, row.error) for row in rows]
    if ordered:
        columns["Order"] = [str(row.order) for row in rows]
    if any(row.count > 1 for row in rows):
        columns["Sets"] = [amount(row.count) for row in rows]
    columns["Components" if ordered else "Component"] = [", ".join(row.components) or "(none)" for row in rows]
    return Grid(list(columns), list(zip(*columns.values(), strict=True)))


def notes(found: CutSets) -> list[str]:
    remarks = [_basis(found)] if found.count else []
    if any(row.count > 1 for row in (*found.single_points, *found.cut_sets)):
        remarks.append("Sets that differ only in which copies fail share a row, whose probability is that of one set.")
    if found.groups:
        remarks.append(f"These groups are not opened, and count as one component each: {listed(found.groups)}.")
    return remarks + [f"Accuracy: {found.accuracy}."] * (found.accuracy != "numerical")


def _basis(found: CutSets) -> str:
    if found.time is None:
        return "Give a time with --at to rank the cut sets by their probabilities."
    if found.basis is None:
        return "The sets are ranked by their order, since they have no probabilities."
    state = "are down" if found.basis == "unavailability" else "have failed"
    time = f"{given(found.time)} {found.time_unit}" if found.time_unit else f"time {given(found.time)}"
    when = " in the long run" if math.isinf(found.time) else f" at {time}" if found.time else ""
    return f"A probability is the chance that all of a set's components {state}{when}."
