"""The option --confidence."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click

from relcalc import limits


def _level(ctx: click.Context, param: click.Parameter, text: str) -> float:
    with suppress(ValueError):
        number = float(text.strip().removesuffix("%"))
        level = round(number / 100, 14) if "%" in text or number > 1 else number
        if limits.LEAST_CONFIDENCE <= level <= limits.MOST_CONFIDENCE:
            return level
    least, most = (f"{100 * each:g}%" for each in (limits.LEAST_CONFIDENCE, limits.MOST_CONFIDENCE))
    raise click.BadParameter(f"{text!r} is not a level from {least} to {most}, such as 90% or 0.9.")


def confidence_option(default: str, meaning: str) -> Callable[[Any], Any]:
    text = f"{meaning} (default {default})."
    return click.option("--confidence", default=default, metavar="LEVEL", callback=_level, help=text)
