"""The options --confidence and --draws, and the verdict on requirements under uncertainty."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from relcalc import limits
from relcalc.cli import console
from relcalc.cli.simulation import Simulation

if TYPE_CHECKING:
    from relcalc.analyses.uncertainty.results import UncertaintyResult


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


def draws_option(*, may_be_none: bool) -> Callable[[Any], Any]:
    def count(ctx: click.Context, param: click.Parameter, text: str | None) -> int | None:
        if text is None:
            return None
        with suppress(ValueError):
            number = float(text)
            if number.is_integer() and (limits.FEWEST_DRAWS <= number <= limits.DRAWS or (may_be_none and not number)):
                return int(number)
        raise click.BadParameter(f"{text!r} is not a whole number from {limits.FEWEST_DRAWS} to {limits.DRAWS:,}.")

    text = f"Draws of the uncertain inputs (default {'up to 256; 0 for no band' if may_be_none else 1024})."
    return click.option("--draws", metavar="N", callback=count, help=text)


def confidence_status(result: UncertaintyResult, label: str | None = None) -> int:
    """Say on stderr which requirements are not sure enough, and return the exit status."""
    from relcalc.rendering.uncertainty import probability

    failed = [verdict for verdict in result.requirements if verdict.status != "met"]
    for verdict in failed:
        chance = probability(verdict.probability, verdict.error, result.draws)
        message = f"{verdict.requirement} holds with a chance of {chance}, short of {100 * result.confidence:g}%"
        console.tell(f"{label}: {message}" if label else message, f"requirement {verdict.status}: ", "red")
    return console.NOT_MET if failed else console.DONE


def note_unused_options(simulation: Simulation, backends: Iterable[str], draws: int | None, *, drawn: bool) -> None:
    """The seed and the workers serve draws as well as simulation."""
    (Simulation(simulation.samples) if drawn else simulation).note_if_unused(backends)
    if draws and not drawn:
        console.warn(["nothing uncertain was drawn, so --draws had no effect"])
