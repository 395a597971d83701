"""What `plot` and `report` share."""

import click

from relcalc.cli.asked import naming
from relcalc.errors import InputError
from relcalc.model.system import Model

until_option = click.option("--until", metavar="TIME", help="Draw the curves from 0 to this time: 5 or '36 h'.")


def end_time(until: str | None, model: Model) -> float | None:
    if until is None:
        return None
    from relcalc.formats.quantities import options

    with naming(f"--until {until}"):
        if not (time := options.time(until, model)):
            raise InputError("the time must be above 0")
    return time
