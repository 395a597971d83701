"""The rows of `relcalc sweep`, one at a time."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence, Set

from relcalc.analyses.results import Result, plain
from relcalc.analyses.sweep import Design, Tally
from relcalc.errors import InputError, UnsolvableError
from relcalc.model.system import Model, Requirement
from relcalc.rendering import data, figures, rows
from relcalc.rendering.numbers import given
from relcalc.rendering.table import line
from relcalc.rendering.text import Look, counted, width_of

_FIGURE_WIDTH = 11  # of 1.23457e-10
_LETTERS = {"reliability": "R", "unreliability": "F", "availability": "A", "b": "B"}
_LEFT_OUT = ("Mean up time", "Unavailability", "Probability of success")


def described(parameters: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {given(value)}" for name, value in parameters.items())


def conclusion(tally: Tally, judged: bool, cost: str | None) -> list[str]:
    """Sentences on the whole sweep."""
    total = counted(tally.solved + tally.refused, "design")
    sentences = [f"{tally.refused:,} of {total} gave no result."] if tally.refused else []
    if judged:
        sentences.append(f"{tally.passing:,} of {total} {'meets' if tally.passing == 1 else 'meet'} the requirements.")
    if (best := tally.cheapest) is not None and best.cost is not None:
        ties = f" ({tally.ties:,} more at the same cost)" if tally.ties else ""
        sentences.append(f"The cheapest is {described(best.parameters)}, with {cost} = {given(best.cost)}{ties}.")
    return sentences


def json_row(design: Design) -> str:
    if design.result is None:
        return ""
    return data.json_line(design.result.to_dict() | ({} if design.cost is None else {"cost": plain(design.cost)}))


class _Rows(ABC):
    """The columns come from the first result, so refused points before it are held back.

    A later result with other figures starts a new header, so that none stands in a wrong column.
    """

    def __init__(self, numbered: Set[str]) -> None:
        self._numbered = numbered  # the lists that change from point to point, and so cannot name columns
        self._heads: list[str] = []
        self._held: list[Design] = []

    def add(self, design: Design) -> str:
        if design.result is None and not self._heads:
            self._held.append(design)
            return ""
        cells, text = self._cells(design), ""
        if design.result is not None and not cells.keys() <= set(self._heads):
            self._heads = list(cells)
            text = self._header(cells) + "".join(self._row(held, self._cells(held)) for held in self._held)
            self._held = []
        return text + self._row(design, cells)

    @abstractmethod
    def _cells(self, design: Design) -> data.Row: ...

    @abstractmethod
    def _header(self, first: data.Row) -> str: ...

    @abstractmethod
    def _row(self, design: Design, cells: data.Row) -> str: ...


class CsvRows(_Rows):
    def __init__(self, numbered: Set[str], repairable: bool) -> None:
        super().__init__(numbered)
        self._repairable = repairable
        self._names: list[str] = []

    def _cells(self, design: Design) -> data.Row:
        row: data.Row = {}
        if design.result is not None:
            row = rows.result_row(design.result, repairable=self._repairable, numbered=self._numbered)
        row |= {} if design.cost is None else {"cost": design.cost}
        row["problem"] = None if design.refusal is None else _reason(design)
        if not self._heads:  # a parameter may well be called mttf
            self._names = [f"${name}" if name in row else name for name in design.parameters]
        return dict(zip(self._names, design.parameters.values(), strict=True)) | row

    def _header(self, first: data.Row) -> str:
        return data.csv_line(self._heads)

    def _row(self, design: Design, cells: data.Row) -> str:
        return data.csv_line(map(cells.get, self._heads))


class TableRows(_Rows):
    """Columns are sized before their figures are known. A figure that is wider pushes the rest aside."""

    def __init__(
        self, numbered: Set[str], axes: Mapping[str, Sequence[float]], model: Model, all_lives: bool, look: Look
    ) -> None:
        super().__init__(numbered)
        self._all_lives, self._look = all_lives, look
        self._measures = [_measure(requirement, model.time_unit) for requirement in model.requirements]
        self._least = [max(len(given(value)) for value in (*values[:1000], values[-1])) for values in axes.values()]
        self._widths: list[int] = []

    def _cells(self, design: Design) -> data.Row:
        cells = {f"{name} ": given(value) for name, value in design.parameters.items()}  # apart from the figures' heads
        if design.result is not None:
            cells |= self._figures(design.result)
            cells |= {} if design.cost is None else {"Cost": given(design.cost)}
            cells |= {"Verdict": rows.overall(design.result.requirements)} if design.result.requirements else {}
        return cells

    def _figures(self, result: Result) -> dict[str, str]:
        skipped = _LEFT_OUT + (("MTBF",) if result.mttr is None else ())
        cells = {each.heading: each.text for each in figures.headline(result) if each.label not in skipped}
        if not self._numbered.isdisjoint(("percentiles", "reliability")):
            cells |= {f"Life {n}": f"{each.label}: {each.text}" for n, each in enumerate(figures.lives(result), 1)}
        elif self._all_lives or result.time_to_reliability:
            lives = figures.lives(result)[0 if self._all_lives else len(result.percentiles) :]
            cells |= {each.heading: each.text for each in lives}
        for place, point in enumerate(result.at, 1):
            time = given(point.time)
            if "at" in self._numbered:
                cells[f"t{place}"], time = time, f"t{place}"
            cells[f"R({time})"] = figures.reliability(point)
            if point.availability is not None:
                cells[f"A({time})"] = figures.availability(point)
        for measure, verdict in zip(self._measures, result.requirements or (), strict=True):
            if measure not in cells:
                cells[measure] = figures.judged(verdict)
        return cells

    def _header(self, first: data.Row) -> str:
        heads = [self._look.shown(head.rstrip()) for head in self._heads]
        least = [
            *self._least,
            *(_room(head, self._look.shown(first[head])) for head in self._heads[len(self._least) :]),
        ]
        self._widths = [max(width_of(head), width) for head, width in zip(heads, least, strict=True)]
        return line(heads, self._widths, self._look, head=True) + "\n"

    def _row(self, design: Design, cells: data.Row) -> str:
        if design.refusal is not None:
            texts = [*cells.values(), "invalid" if isinstance(design.refusal, InputError) else "not solved"]
        else:
            texts = [cells.get(head, "-") for head in self._heads]
        return line([self._look.shown(text) for text in texts], self._widths, self._look) + "\n"


def _room(head: str, first: str) -> int:
    if head == "Cost":
        return len(first) + 2
    return max(len(first) + 2 if " " in first else 0, 14 if head[:2] in ("R(", "A(", "Av") else _FIGURE_WIDTH)


def _measure(requirement: Requirement, unit: str | None) -> str:
    """The head of the column that holds a requirement's value, which may be there already."""
    measure, written = requirement.measure, re.split("[<>≤≥]", requirement.text)[0].strip()
    if requirement.argument is None:
        return figures.headed(measure.upper(), unit) if measure.startswith("mt") else measure.capitalize()
    if "$" in written or measure not in _LETTERS:
        return written
    argument = given(requirement.argument)
    return figures.headed(f"B{argument}", unit) if measure == "b" else f"{_LETTERS[measure]}({argument})"


def _reason(design: Design) -> str:
    refusal = design.refusal
    if isinstance(refusal, InputError):
        return "; ".join(problem.message for problem in refusal.problems)
    return refusal.problem.message if isinstance(refusal, UnsolvableError) else str(refusal)
