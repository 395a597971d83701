"""`relcalc evaluate`."""

import json

import click

from relcalc.cli import console, options
from relcalc.model.system import Model


@click.command()
@options.files_argument
@options.question_options
@click.option("--tree", is_flag=True, help="Add the results of each node.")
@options.set_option
@options.method_option
@options.format_options
@options.sampling_options
def evaluate(
    files: tuple[str, ...],
    asked: options.Asked,
    tree: bool,
    settings: dict[str, str],
    method: str,
    output: str,
    simulation: options.Simulation,
) -> None:
    """Find the MTTF, MTBF, moments and percentiles of each model."""

    def act(model: Model, label: str | None) -> int:
        from relcalc.analyses.requirements import passes
        from relcalc.analyses.summary import summarize
        from relcalc.evaluator import Evaluator

        model, question = asked.requiring(model), asked.question(model, tree)
        with simulation.opened(question.at or model.at) as sampling:
            result = summarize(model, question, Evaluator(method, sampling))
        console.emit(json.dumps(result.to_dict(), allow_nan=False, indent=None if output == "json" else 1) + "\n")
        console.warn(result.warnings, label)
        return console.DONE if passes(result.requirements) else console.NOT_MET

    raise SystemExit(options.each_model(files, settings, act))
