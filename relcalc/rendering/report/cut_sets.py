"""The report's section on minimal cut sets."""

from relcalc.analyses.cut_sets import CutSets
from relcalc.rendering import cut_sets as words
from relcalc.rendering.report.markup import Markup, joined, note, table, tag


def cut_sets(found: CutSets) -> Markup:
    by_order = ", ".join(f"{count} of order {order}" for order, count in words.orders(found).rows)
    others = found.cut_sets if found.cut_sets != found.single_points else ()
    return joined(
        [
            tag("p", tag("strong", words.single_points(found))),
            table(*words.grid(found, found.single_points, ordered=False)[:2], look="sets"),
            tag("p", tag("strong", words.total(found)), f" {by_order}." if by_order else ""),
            tag("p", words.title(found)) if others else "",
            table(*words.grid(found, others)[:2], look="sets"),
            note(*words.notes(found)),
        ]
    )
