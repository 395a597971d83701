"""`relcalc fit`."""

from __future__ import annotations

import sys
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import TYPE_CHECKING

import click

from relcalc import limits
from relcalc.cli import console, options
from relcalc.cli.asked import numbers, split
from relcalc.cli.confidence import confidence_option
from relcalc.cli.output import Output
from relcalc.cli.pictures import picture_kind
from relcalc.errors import InputError, UnsolvableError
from relcalc.fitting.names import LAWS
from relcalc.formats.tables.layout import DECIMAL_MARKS, LIFE_ROLES, Layout

if TYPE_CHECKING:
    from relcalc.analyses.fit.summary import FitQuestion, Fitting

_LAW = click.Choice(LAWS, case_sensitive=False)


def _laws(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_LAW.convert(name, param, ctx) for name in split(given)))


def _columns(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    role = click.Choice(LIFE_ROLES, case_sensitive=False)
    return tuple((role.convert(name, param, ctx), heading) for name, heading in options.assignments(given))


@click.command()
@options.data_argument
@click.option("--law", "laws", multiple=True, metavar="LAWS", callback=_laws, help=f"Any of {', '.join(LAWS)}.")
@click.option("--shape", type=float, metavar="SHAPE", help="Fit a Weibull law of this known shape.")
@confidence_option("95%", "Of the bounds")
@click.option("--at", multiple=True, metavar="TIMES", help="Give R at these ages: 100,500 or '2 years'.")
@click.option("--percentiles", multiple=True, metavar="PERCENTS", help="The B lives to give (default 1,10,50).")
@click.option("--by", metavar="HEADING", help="Fit the rows with each value of this column apart.")
@click.option("--plot", is_flag=True, help="Draw the probability plot in the terminal.")
@click.option("-o", "--output", "picture", type=click.Path(), help="Write it to a .png, .svg or .pdf file.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=HEADING",
    callback=_columns,
    help=f"Name the column of one of {', '.join(LIFE_ROLES)}.",
)
@click.option("--failed", multiple=True, metavar="VALUE", help="A status that means failed; the rest are suspensions.")
@click.option("--decimal", type=click.Choice(list(DECIMAL_MARKS)), help="The decimal mark, if the file leaves it open.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option("--unit", metavar="UNIT", help="The unit of the ages, if their heading gives none.")
@options.format_options
def fit(
    file: str | None,
    laws: tuple[str, ...],
    shape: float | None,
    confidence: float,
    at: tuple[str, ...],
    percentiles: tuple[str, ...],
    by: str | None,
    plot: bool,
    picture: str | None,
    columns: tuple[tuple[str, str], ...],
    failed: tuple[str, ...],
    decimal: str | None,
    sheet: str | None,
    unit: str | None,
    output: str,
) -> None:
    """Fit laws of life to failures and survivors, with confidence bounds.

    \b
    Examples:
      relcalc fit pumps.csv --plot
      relcalc fit pumps.xlsx --law weibull --at '1 year' -o pumps.png
      relcalc fit fleet.csv --column time=Odometer --failed 1 --by Site

    \b
    FILE is a CSV file or an .xlsx workbook; - is standard input. Its columns:
      time, status   the age, and F for a failure or S for a survivor
      lower, upper   in their place: it failed between these two ages
      count          units in the row
      entry          the age at which they came under observation
    """
    if plot and output != "table":
        raise click.UsageError(f"--plot goes with the table, not with {output}. -o writes a picture.")
    kind = None if picture is None else picture_kind(picture, "--plot draws in the terminal without it")
    name, content = _content(file)

    from relcalc.analyses.fit.summary import FitQuestion, fitted
    from relcalc.formats.tables.life_data import read_life_data

    table = read_life_data(content, name, Layout(columns, failed, decimal, sheet, unit, by))
    if picture and len(table.groups) > limits.PLOTTED_GROUPS:
        raise InputError(f"one picture holds at most {limits.PLOTTED_GROUPS} groups, not {len(table.groups)}")
    question = _asking(FitQuestion(laws, confidence, shape=shape), at, percentiles, table.unit)
    fittings, status = list["Fitting"](), console.DONE
    with Output(output) as printer:
        for group in table.groups:
            try:
                fittings.append(fitted(table, group, question))
            except UnsolvableError as refusal:
                status = console.complain(refusal)
                continue
            _print(printer, fittings[-1], plot, every_law=bool(laws), first=len(fittings) == 1)
            console.warn((each for each in fittings[-1].result.warnings if each not in table.warnings), group)
    console.warn(table.warnings)
    if picture and kind and fittings:
        _write(picture, kind, fittings, PurePath(name).name)
    raise SystemExit(status)


def _content(file: str | None) -> tuple[str, bytes]:
    from relcalc.formats.files import file_bytes

    if file not in (None, "-"):
        return str(file), file_bytes(str(file))
    if sys.stdin is None or (file is None and sys.stdin.isatty()):
        raise click.UsageError("Name a FILE of life data, or pipe one in.")
    return "<stdin>", sys.stdin.buffer.read(limits.FILE_BYTES + 1)


def _asking(question: FitQuestion, at: tuple[str, ...], percents: tuple[str, ...], unit: str | None) -> FitQuestion:
    from relcalc.formats.quantities.options import percent, time_in

    ages = numbers("--at ", at, lambda text: time_in(text, unit))
    lives = numbers("--percentiles ", percents, percent)
    return replace(question, at=ages, percentiles=lives or question.percentiles)


def _print(printer: Output, fitting: Fitting, plot: bool, *, every_law: bool, first: bool) -> None:
    from relcalc.analyses.fit.probability_plot import probability_plot
    from relcalc.rendering.fits import csv_rows
    from relcalc.rendering.terminal.fit import fit_table

    result, drawn = fitting.result, probability_plot([fitting]) if plot else None
    printer.add(
        None,
        table=partial(fit_table, result, plot=drawn, every_law=every_law, first=first),
        document=result.to_dict,
        rows=lambda: csv_rows(result),
    )


def _write(path: str, kind: str, fittings: list[Fitting], name: str) -> None:
    from relcalc.analyses.fit.probability_plot import probability_plot
    from relcalc.rendering.files import write_whole
    from relcalc.rendering.fits import units_seen
    from relcalc.rendering.plots.paper_picture import paper_picture

    title = name if len(fittings) > 1 else f"{name}: {units_seen(fittings[0].result)}"
    data, warnings = paper_picture(probability_plot(fittings), title, kind)
    write_whole(path, data)
    console.warn(warnings)
