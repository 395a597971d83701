"""What the commands that draw share."""

from importlib.util import find_spec
from pathlib import Path

import click

from relcalc.cli.asked import naming
from relcalc.errors import InputError, Problem
from relcalc.model.system import Model

_KINDS = ("png", "svg", "pdf")

until_option = click.option("--until", metavar="TIME", help="Draw the curves from 0 to this time: 5 or '36 h'.")


def end_time(until: str | None, model: Model) -> float | None:
    if until is None:
        return None
    from relcalc.formats.quantities import options

    with naming(f"--until {until}"):
        if not (time := options.time(until, model)):
            raise InputError("the time must be above 0")
    return time


def picture_kind(output: str, alternative: str) -> str:
    """The picture's format, if it can be made here."""
    if (kind := Path(output).suffix[1:].lower()) not in _KINDS:
        raise click.BadParameter(f"{output!r} must end in .png, .svg or .pdf.", param_hint="'-o'")
    if find_spec("matplotlib") is None:
        hint = f"install it beside relcalc with 'pip install matplotlib'; {alternative}"
        raise InputError([Problem("a picture needs matplotlib, which is not installed", hint=hint)])
    return kind
