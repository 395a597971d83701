"""`relcalc uncertainty`."""

from dataclasses import replace

import click

from relcalc.cli import console, options
from relcalc.cli.confidence import confidence_option, confidence_status, draws_option
from relcalc.cli.output import Output
from relcalc.cli.progress import Progress
from relcalc.model.system import Model


@click.command()
@options.files_argument
@draws_option(may_be_none=False)
@confidence_option("90%", "Of the intervals, and what a requirement must reach")
@options.question_options
@options.set_option
@options.method_option
@options.format_options
@options.sampling_options
def uncertainty(
    files: tuple[str, ...],
    draws: int | None,
    confidence: float,
    asked: options.Asked,
    settings: dict[str, str],
    method: str,
    output: str,
    simulation: options.Simulation,
) -> None:
    """Find how sure each figure is, given the uncertain parameters and the fitted laws.

    \b
    Examples:
      relcalc uncertainty model.yaml --at '5 years'
      relcalc uncertainty model.yaml --require 'mttf >= 4' --confidence 95%
      relcalc uncertainty tree.xml --at 8760 --draws 4096 --jobs 4

    \b
    An uncertain parameter has a distribution in place of its number:
      rate: {lognormal: {median: 1e-5, error_factor: 3}}

    The exit status is 1 if the chance that a requirement holds is below the confidence.
    """

    def act(model: Model, label: str | None) -> int:
        from relcalc.analyses.uncertainty.study import Study
        from relcalc.rendering.terminal.uncertainty import uncertainty_table
        from relcalc.rendering.uncertainty import csv_rows

        with simulation.workers() as workers, Progress("drawing") as progress:
            sampling = replace(simulation.sampling(), workers=workers, progress=progress.update)
            result = Study(draws or Study.draws, confidence, method, sampling, asked.requiring).of(*asked.posed(model))
        printer.add(
            label,
            table=lambda look: uncertainty_table(result, look),
            document=result.to_dict,
            rows=lambda: csv_rows(result),
        )
        console.warn(result.warnings, label)
        options.Simulation(simulation.samples).note_if_unused(result.backends, label)
        return confidence_status(result, label)

    with Output(output) as printer:
        status = options.each_model(files, settings, act)
    raise SystemExit(status)
