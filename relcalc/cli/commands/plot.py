"""`relcalc plot`."""

from dataclasses import replace

import click

from relcalc import limits
from relcalc.cli import console, options
from relcalc.cli.confidence import confidence_option, draws_option, note_unused_options
from relcalc.cli.pictures import end_time, picture_kind, until_option
from relcalc.errors import InputError
from relcalc.model.system import Model
from relcalc.rendering.files import write_whole


@click.command()
@options.files_argument
@click.option("-o", "--output", required=True, type=click.Path(), help="The picture: a .png, .svg or .pdf file.")
@until_option
@draws_option(may_be_none=True)
@confidence_option("90%", "Of the band that uncertain inputs give")
@options.methods_option
@options.set_option
@options.sampling_options
def plot(
    files: tuple[str, ...],
    output: str,
    until: str | None,
    draws: int | None,
    confidence: float,
    methods: tuple[str, ...],
    settings: dict[str, str],
    simulation: options.Simulation,
) -> None:
    """Draw R, F (on a log scale), density, hazard and unavailability. Several files or methods are overlaid.

    \b
    Examples:
      relcalc plot model.yaml -o model.png
      relcalc plot model.yaml --until '10 years' -o mission.pdf
      relcalc plot model.yaml --method exact,pearson,montecarlo -o methods.svg
      relcalc plot simplex.yaml triplex.yaml -o designs.png

    This needs matplotlib. 'relcalc report' and 'relcalc evaluate --plot' do not.
    """
    kind = picture_kind(output, "'relcalc report' draws the curves without it")
    models: list[tuple[Model, str | None]] = []

    def keep(model: Model, label: str | None) -> int:
        models.append((model, label))
        return console.DONE

    if status := options.each_model(files, settings, keep):
        raise SystemExit(status)
    methods = methods or ("auto",)
    if len(models) * len(methods) > limits.PLOTTED_CURVES:
        raise InputError(f"one picture holds at most {limits.PLOTTED_CURVES} curves, not {len(models) * len(methods)}")

    from relcalc.analyses.availability_curves import availability_overlay
    from relcalc.analyses.curves import overlay
    from relcalc.analyses.uncertainty.pictures import with_band
    from relcalc.analyses.uncertainty.study import Study
    from relcalc.evaluator.walk import Evaluator
    from relcalc.rendering.plots.picture import picture

    end = end_time(until, models[0][0])
    with simulation.opened() as sampling:
        cases = [(m, Evaluator(method, replace(sampling, times=m.at))) for m, _ in models for method in methods]
        overlaid, restored = overlay(cases, end), availability_overlay(cases, end)
        for index, (model, evaluator) in enumerate(cases):
            if model.uncertainty and draws != 0:
                study = Study(draws or Study.draws, confidence, evaluator.method.name, sampling)
                overlaid[index] = with_band(overlaid[index], model, models[0][0], study, asked=bool(draws))
    labels = _labels(models, methods)
    labels = [label + " (approximate)" * curves.approximate for label, curves in zip(labels, overlaid, strict=True)]
    data, warnings = picture(overlaid, labels, models[0][0].name if len(models) == 1 else None, kind, restored)
    write_whole(output, data)
    for label, curves, down in zip(labels, overlaid, restored, strict=True):
        console.warn(tuple(dict.fromkeys(curves.warnings + down.warnings)), label if len(overlaid) > 1 else None)
    console.warn(warnings)
    backends = [backend for curves in overlaid + restored for backend in curves.backends]
    note_unused_options(simulation, backends, draws, drawn=any(curves.band for curves in overlaid))


def _labels(models: list[tuple[Model, str | None]], methods: tuple[str, ...]) -> list[str]:
    """Each curve is named by what sets it apart. Files stand in for names that do not tell the models apart."""
    if len(models) == 1:
        return list(methods)
    named = len({model.name for model, _ in models} - {None}) == len(models)
    names = [str(model.name if named else label) for model, label in models]
    return [f"{name}, {method}" if len(methods) > 1 else name for name in names for method in methods]
