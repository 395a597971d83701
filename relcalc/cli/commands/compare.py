"""`relcalc compare`."""

import click

from relcalc.cli import console, options
from relcalc.cli.output import Output, verdict_status
from relcalc.model.system import Model
from relcalc.rendering.data import rows
from relcalc.rendering.terminal.comparison import comparison


@click.command()
@options.files_argument
@options.methods_option
@options.question_options
@options.set_option
@options.format_options
@options.sampling_options
def compare(
    files: tuple[str, ...],
    methods: tuple[str, ...],
    asked: options.Asked,
    settings: dict[str, str],
    output: str,
    simulation: options.Simulation,
) -> None:
    """Solve a model by several methods, and show the figures side by side.

    \b
    Examples:
      relcalc compare model.yaml
      relcalc compare model.yaml --method exact,pearson --at 5
      cat model.yaml | relcalc compare --method pearson,montecarlo

    Without --method, every method that applies is used. The most accurate is the reference: the others' deviations
    are from it, and it alone decides whether the requirements are met.
    """

    def act(model: Model, label: str | None) -> int:
        from relcalc.analyses.compare import compare

        model, question = asked.posed(model)
        with simulation.opened() as sampling:
            compared = compare(model, question, methods or None, sampling)
        results = compared.results
        printer.add(
            label,
            table=lambda look: comparison(compared, look, bool(question.percentiles or model.percentiles)),
            document=compared.to_dict,
            rows=lambda: [
                rows.result_row(each) | {"mttf_deviation": each.mttf_deviation, "seconds": each.seconds}
                for each in results
            ],
        )
        for warning in dict.fromkeys(warning for result in results for warning in result.warnings):
            by = [result.method for result in results if warning in result.warnings]
            console.warn([warning if len(by) == len(results) else f"{', '.join(by)}: {warning}"], label)
        simulation.note_if_unused([backend for result in results for backend in result.backends], label)
        return verdict_status(next(each for each in results if each.method == compared.reference), label)

    with Output(output) as printer:
        status = options.each_model(files, settings, act)
    raise SystemExit(status)
