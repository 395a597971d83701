"""`relcalc evaluate`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from relcalc.cli import console, options
from relcalc.cli.output import Output, verdict_status
from relcalc.model.system import Model
from relcalc.rendering.data import rows
from relcalc.rendering.terminal.summary import summary

if TYPE_CHECKING:
    from relcalc.analyses.results import Result
    from relcalc.evaluator.walk import Evaluator


@click.command()
@options.files_argument
@options.question_options
@click.option("--tree", is_flag=True, help="Add the results of each node.")
@click.option("--plot", is_flag=True, help="Draw R(t) in the terminal.")
@options.set_option
@options.method_option
@options.format_options
@options.sampling_options
def evaluate(
    files: tuple[str, ...],
    asked: options.Asked,
    tree: bool,
    plot: bool,
    settings: dict[str, str],
    method: str,
    output: str,
    simulation: options.Simulation,
) -> None:
    """Find the MTTF, MTBF, moments and percentiles of each model, and with repair its availability.

    \b
    Examples:
      relcalc evaluate model.yaml
      relcalc evaluate model.yaml --at '6 months,5 years' --plot
      relcalc evaluate model.yaml --set n=3 --require 'mttf >= 5' --json
      relcalc evaluate model.yaml --mission '10 years' --tree
      relcalc evaluate tree.dft --method montecarlo --samples 1e6
      relcalc example transponder | relcalc evaluate -

    FILE is a YAML or JSON model, or a Galileo or Open-PSA fault tree; - is standard input.
    """
    if plot and output != "table":
        raise click.UsageError(f"--plot goes with the table, not with {output}. 'relcalc plot' writes a picture.")

    def act(model: Model, label: str | None) -> int:
        from relcalc.analyses.summary import summarize
        from relcalc.evaluator.walk import Evaluator

        model, question = asked.posed(model, tree)
        with simulation.opened() as sampling:
            evaluator = Evaluator(method, sampling)
            result = summarize(model, question, evaluator)
            picture = _picture(model, result, evaluator) if plot else []
        printer.add(
            label,
            table=lambda look: summary(result, look, bool(question.percentiles or model.percentiles), picture),
            document=result.to_dict,
            rows=lambda: rows.node_rows(result) if tree else [rows.result_row(result)],
        )
        console.warn(result.warnings, label)
        simulation.note_if_unused(result.backends, label)
        return verdict_status(result, label)

    with Output(output) as printer:
        status = options.each_model(files, settings, act)
    raise SystemExit(status)


def _picture(model: Model, result: Result, evaluator: Evaluator) -> list[str]:
    from relcalc.analyses.curves import curves
    from relcalc.rendering.terminal.plot import plot

    look = console.look()
    if result.moments.mean is None:
        return look.wrapped("R(t) is not drawn: the time to first failure was not found.")
    return plot(curves(model, evaluator, [point.time for point in result.at]), look)
