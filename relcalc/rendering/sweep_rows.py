"""The rows of `relcalc sweep`, one at a time."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence, Set

from relcalc.analyses.results import Result, plain
from relcalc.analyses.summary import Question
from relcalc.analyses.sweep import Design, Tally
from relcalc.errors import InputError, UnsolvableError
from relcalc.formats.hints import listed
from relcalc.formats.quantities.measured import mentions_a_measure
from relcalc.formats.quantities.requirements import sides
from relcalc.model.system import Model, Requirement
from relcalc.rendering import figures, missions
from relcalc.rendering.data import encoding, rows
from relcalc.rendering.numbers import given
from relcalc.rendering.terminal.table import GAP, line
from relcalc.rendering.text import Look, counted, width_of

_FIGURE_WIDTH = 11  # of 1.23457e-10
_CHANCE_WIDTH = 14  # of 0.999999999123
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
        price = "" if cost in best.parameters else f", with {cost} = {given(best.cost)}"
        sentences.append(f"The cheapest is {described(best.parameters)}{price}{ties}.")
    return sentences


class Rows(ABC):
    """The text to print as each design arrives."""

    @abstractmethod
    def add(self, design: Design) -> str: ...

    def finish(self) -> str:
        return ""

    def notes(self) -> list[str]:
        """Sentences to follow the last row."""
        return []


class JsonRows(Rows):
    def add(self, design: Design) -> str:
        if design.result is None:
            return ""
        return encoding.json_line(
            design.result.to_dict() | ({} if design.cost is None else {"cost": plain(design.cost)})
        )


class _HeadedRows(Rows):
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
            text = self._start(cells)
        return text + self._row(design, cells)

    def finish(self) -> str:
        """The rows still held back, if no point gave a result."""
        return self._start(self._cells(self._held[0])) if self._held else ""

    def _start(self, cells: encoding.Row) -> str:
        self._heads, held, self._held = list(cells), self._held, []
        return self._header(cells) + "".join(self._row(each, self._cells(each)) for each in held)

    @abstractmethod
    def _cells(self, design: Design) -> encoding.Row: ...

    @abstractmethod
    def _header(self, first: encoding.Row) -> str: ...

    @abstractmethod
    def _row(self, design: Design, cells: encoding.Row) -> str: ...


class CsvRows(_HeadedRows):
    def __init__(self, numbered: Set[str], repairable: bool) -> None:
        super().__init__(numbered)
        self._repairable = repairable
        self._names: list[str] = []

    def _cells(self, design: Design) -> encoding.Row:
        row: encoding.Row = {}
        if design.result is not None:
            row = rows.result_row(design.result, repairable=self._repairable, numbered=self._numbered)
        row |= {} if design.cost is None else {"cost": design.cost}
        row["problem"] = None if design.refusal is None else _reason(design)
        if not self._heads:  # a parameter may well be called mttf
            self._names = [f"${name}" if name in row else name for name in design.parameters]
        return dict(zip(self._names, design.parameters.values(), strict=True)) | row

    def _header(self, first: encoding.Row) -> str:
        return encoding.csv_line(self._heads)

    def _row(self, design: Design, cells: encoding.Row) -> str:
        return encoding.csv_line(map(cells.get, self._heads))


class TableRows(_HeadedRows):
    """Columns are sized before their figures are known. A figure that is wider pushes the rest aside.

    Columns that no option or requirement asks for give way to the width.
    """

    def __init__(
        self, numbered: Set[str], axes: Mapping[str, Sequence[float]], model: Model, asked: Question, look: Look
    ) -> None:
        super().__init__(numbered)
        self._all_lives, self._times_asked, self._look = bool(asked.percentiles), bool(asked.at), look
        self._left_out: list[str] = []
        self._measures = [_measure(requirement, model.time_unit) for requirement in model.requirements]
        self._least = [max(len(given(value)) for value in (*values[:1000], values[-1])) for values in axes.values()]
        self._widths: dict[str, int] = {}  # of the columns shown

    def _cells(self, design: Design) -> encoding.Row:
        cells = {f"{name} ": given(value) for name, value in design.parameters.items()}  # apart from the figures' heads
        if design.result is not None:
            cells |= self._figures(figures.as_shown(design.result))
            cells |= {} if design.cost is None else {"Cost": given(design.cost)}
            cells |= {"Verdict": rows.overall(design.result.requirements)} if design.result.requirements else {}
        return cells

    def _figures(self, result: Result) -> dict[str, str]:
        skipped = _LEFT_OUT + (("MTBF",) if result.mttr is None and result.mtbf_basis != "repair" else ())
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
        cells |= missions.columns(result, numbered="mission" in self._numbered)
        for measure, verdict in zip(self._measures, result.requirements or (), strict=True):
            if measure not in cells:
                cells[measure] = figures.judged(verdict)
        return cells

    def _header(self, first: encoding.Row) -> str:
        shown, figured = self._look.shown, self._heads[len(self._least) :]
        least = [*self._least, *(_room(head, shown(first[head])) for head in figured)]
        widths = {
            head: max(width_of(shown(head.rstrip())), room) for head, room in zip(self._heads, least, strict=True)
        }
        for head in self._spare(figured):
            if sum(widths.values()) + len(GAP) * (len(widths) - 1) > self._look.width:
                del widths[head]
                if head.startswith("R(t"):  # its time has a column too
                    del widths[head[2:-1]]
        self._widths, self._left_out = widths, [head for head in figured if head not in widths]
        return line([shown(head.rstrip()) for head in widths], list(widths.values()), self._look, head=True) + "\n"

    def _spare(self, heads: list[str]) -> list[str]:
        """The columns that may be left out, the least missed first. Some figure always stays."""
        starts = ["MTTR", "MTBF"] if self._times_asked else ["A(", "MTTR", "MTBF", "R("]
        starts += ["MTTF"] if self._measures else []
        if any(head.startswith("PFDavg(") for head in heads):
            starts += ["Availability", "MTTF", "Replacements(", "Part failures(", "Failures("]
        unasked = [head for head in reversed(heads) if head not in self._measures]
        return list(dict.fromkeys(head for start in starts for head in unasked if head.startswith(start)))

    def notes(self) -> list[str]:
        return [f"No room for {listed(self._left_out)}; --format csv has every figure."] if self._left_out else []

    def _row(self, design: Design, cells: encoding.Row) -> str:
        if design.refusal is not None:
            texts = [*cells.values(), "invalid" if isinstance(design.refusal, InputError) else "not solved"]
        else:
            texts = [cells.get(head, "-") for head in self._widths]
        return line([self._look.shown(text) for text in texts], [*self._widths.values(), 0], self._look) + "\n"


def _room(head: str, first: str) -> int:
    if head in ("Cost", "Verdict"):
        return len(first) + 2 if head == "Cost" else len("undecided")
    return max(
        len(first) + 2 if " " in first else 0, _CHANCE_WIDTH if head[:2] in ("R(", "A(", "Av") else _FIGURE_WIDTH
    )


def _measure(requirement: Requirement, unit: str | None) -> str:
    """The head of the column that holds a requirement's value, which may be there already."""
    first, _, second = sides(requirement.text)
    written, term = first, requirement.left.lone_term
    if requirement.left.terms and not mentions_a_measure(first, ()):
        written = second
    if term is None or "$" in written:
        return written
    measure, argument = term
    title = measure.titled("" if argument is None else given(argument))
    return figures.headed(title, figures.unit_of(measure.dimension, unit))


def _reason(design: Design) -> str:
    refusal = design.refusal
    if isinstance(refusal, InputError):
        return "; ".join(problem.message for problem in refusal.problems)
    return refusal.problem.message if isinstance(refusal, UnsolvableError) else str(refusal)
