"""`relcalc report`."""

import click

from relcalc.cli import console, options
from relcalc.cli.confidence import confidence_option, draws_option, note_unused_options
from relcalc.cli.output import check_not_the_source, verdict_status
from relcalc.cli.pictures import end_time, until_option
from relcalc.rendering.files import write_whole

_OTHER_KINDS = (".pdf", ".png", ".svg", ".docx", ".xlsx", ".csv", ".json", ".yaml", ".yml", ".md", ".txt")


@click.command()
@options.file_argument
@click.option("-o", "--output", required=True, type=click.Path(allow_dash=True), help="The page; - prints it.")
@options.question_options
@until_option
@draws_option(may_be_none=True)
@confidence_option("90%", "Of the band that uncertain inputs give")
@options.set_option
@options.method_option
@options.sampling_options
def report(
    file: str | None,
    output: str,
    asked: options.Asked,
    until: str | None,
    draws: int | None,
    confidence: float,
    settings: dict[str, str],
    method: str,
    simulation: options.Simulation,
) -> None:
    """Write one HTML page with the block diagram, figures, curves, importance and source. It works offline.

    \b
    Examples:
      relcalc report model.yaml -o report.html
      relcalc report model.yaml --at '5 years' --require 'mttf >= 4' -o report.html

    The components are ranked at the last time of --at. If a requirement is not met, the page is still written.
    """
    check_not_the_source(output, file)
    if output.lower().endswith(_OTHER_KINDS):
        raise click.BadParameter("a report is HTML: name it .html. A browser prints it as a PDF.", param_hint="'-o'")
    model, question = asked.posed(options.load_model(file, settings))
    end = end_time(until, model)

    from relcalc.analyses.report import report
    from relcalc.evaluator.walk import Evaluator
    from relcalc.rendering.report.page import page

    with simulation.opened() as sampling:
        found = report(model, settings, question, Evaluator(method, sampling), end)
        if model.uncertainty and draws != 0:
            from relcalc.analyses.uncertainty.pictures import with_uncertainty
            from relcalc.analyses.uncertainty.study import Study

            study = Study(draws or Study.draws, confidence, method, sampling, asked.requiring)
            found = with_uncertainty(found, question, study, asked=bool(draws))
    if output == "-":
        console.emit(page(found))
    else:
        write_whole(output, page(found).encode())
    console.warn(found.warnings)
    note_unused_options(simulation, found.result.backends, draws, drawn=found.uncertainty is not None)
    raise SystemExit(verdict_status(found.result))
