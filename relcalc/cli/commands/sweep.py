"""`relcalc sweep`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from relcalc.cli import console, options
from relcalc.cli.asked import naming
from relcalc.cli.axes import read_axes
from relcalc.cli.progress import Progress
from relcalc.formats.quantities import options as reading

if TYPE_CHECKING:
    from relcalc.analyses.sweep import Design, Sweep
    from relcalc.model.system import Model
    from relcalc.rendering.sweep_rows import Rows

_MOST_TOLD = 10  # problems, and warnings


@click.command()
@options.file_argument
@click.option(
    "--vary",
    "varied",
    multiple=True,
    required=True,
    metavar="NAME=VALUES",
    callback=lambda ctx, param, items: options.assignments(items),
    help="A parameter and its values. Repeat for more; the last changes fastest.",
)
@click.option("--minimize", metavar="COST", help="Name the passing design of least cost, such as '3*n + 5*spares'.")
@options.question_options
@options.set_option
@options.method_option
@options.format_options
@options.sampling_options
def sweep(
    file: str | None,
    varied: list[tuple[str, str]],
    minimize: str | None,
    asked: options.Asked,
    settings: dict[str, str],
    method: str,
    output: str,
    simulation: options.Simulation,
) -> None:
    """Evaluate a model for each combination of parameter values.

    \b
    Examples:
      relcalc sweep model.yaml --vary n=2:6 --vary rate=1e-4,1e-3
      relcalc sweep model.yaml --vary n=1:8 --require 'mttf >= 5' --minimize n
      relcalc sweep model.yaml --vary rate=1e-6:1e-3:log31 --format csv

    \b
    VALUES are numbers and ranges, with commas between:
      2:6               whole numbers, both ends included
      0:1:0.25          by a step
      0:1:lin5          five values, evenly spaced
      1e-6:1e-3:log4    four values, in equal ratios
      '12 h:48 h:12 h'  with units

    With requirements, the exit status is 1 if no design meets them all.
    """
    from relcalc.analyses.sweep import Sweep

    template = options.load_template(file)
    base, axes = read_axes(varied, settings, template)
    plan = Sweep(template, settings, axes, asked.posed, method, simulation.sampling(), minimize)
    judged = bool(asked.requiring(base).requirements)
    asked.question(base)
    if minimize is not None:
        with naming(f"--minimize '{minimize}'"):
            reading.objective(minimize, base, parameters_first=True)
        if not judged:
            raise click.UsageError("--minimize chooses among designs that meet a requirement: add --require.")
    raise SystemExit(_run(plan, _writer(plan, base, asked, output), judged, output, simulation))


def _writer(plan: Sweep, base: Model, asked: options.Asked, output: str) -> Rows:
    from relcalc.rendering import sweep_rows

    if output == "json":
        return sweep_rows.JsonRows()
    numbered = plan.changing_lists()
    if output == "csv":
        return sweep_rows.CsvRows(numbered, base.system.has_repair)
    return sweep_rows.TableRows(numbered, plan.axes, asked.requiring(base), asked.question(base), console.look())


def _run(plan: Sweep, rows: Rows, judged: bool, output: str, simulation: options.Simulation) -> int:
    from relcalc.analyses.sweep import Tally
    from relcalc.rendering.sweep_rows import conclusion

    tally, notices, at_terminal = Tally(), _Notices(), sys.stdout.isatty()
    with simulation.workers() as workers, Progress("sweeping") as progress:
        for done, design in enumerate(plan.designs(workers), 1):
            tally.add(design)
            if at_terminal:
                progress.clear()
            _print(rows.add(design), output)
            notices.tell(design, progress)
            progress.update(done, plan.size)
    _print(rows.finish(), output)
    _conclude(rows.notes() + conclusion(tally, judged, plan.cost), output)
    if tally.solved:
        simulation._replace(jobs=None, scheduler=None).note_if_unused(tally.backends)
    return max(notices.status, console.NOT_MET if judged and not tally.passing else console.DONE)


def _print(text: str, output: str) -> None:
    if output == "table":
        console.show(text.splitlines())
    else:
        console.emit(text)


def _conclude(sentences: list[str], output: str) -> None:
    if output != "table":  # stdout holds only results
        for sentence in sentences:
            console.tell(sentence)
    elif sentences:
        console.show(["", *(line for sentence in sentences for line in console.look().wrapped(sentence))])


class _Notices:
    """The problems and warnings of a sweep, each told once with the first point that has it."""

    def __init__(self) -> None:
        self.status = console.DONE
        self._problems: set[str] = set()
        self._warnings: set[str] = set()

    def tell(self, design: Design, progress: Progress) -> None:
        from relcalc.rendering.sweep_rows import described

        if design.refusal is not None:
            self.status = max(self.status, console.status_of(design.refusal))
            if self._is_news(str(design.refusal), self._problems, "problems", progress):
                console.complain(design.refusal, f"with {described(design.parameters)}")
        for warning in design.result.warnings if design.result else ():
            if self._is_news(warning, self._warnings, "warnings", progress):
                console.warn([warning], f"with {described(design.parameters)}")

    @staticmethod
    def _is_news(text: str, told: set[str], kind: str, progress: Progress) -> bool:
        if text in told or len(told) > _MOST_TOLD:
            return False
        told.add(text)
        progress.clear()
        if len(told) > _MOST_TOLD:
            console.tell(f"Further {kind} are not shown.")
        return len(told) <= _MOST_TOLD
