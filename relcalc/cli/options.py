"""The options that commands share, and the models that their FILE arguments name. Nothing here loads NumPy.

A command takes the decorators that it needs, and receives:

    file_argument      file: str | None            load_model(file, settings) -> Model
    files_argument     files: tuple[str, ...]      each_model(files, settings, act) -> exit status
    set_option         settings: dict[str, str]
    method_option      method: str
    methods_option     methods: tuple[str, ...]
    format_options     output: "table" | "json" | "csv"
    question_options   asked: Asked                asked.question(model), asked.requiring(model)
    sampling_options   simulation: Simulation      with simulation.opened() as sampling: ...

An InputError or UnsolvableError that leaves a command is printed, and sets the exit status.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import wraps
from typing import Any

import click

from relcalc.cli.asked import Asked, split
from relcalc.cli.models import WITH, each_model, load_model, load_template
from relcalc.cli.simulation import Simulation
from relcalc.model.methods import METHODS

__all__ = ["Asked", "Simulation", "each_model", "load_model", "load_template"]

Action = Callable[..., Any]


class _Method(click.Choice):  # type: ignore[type-arg]
    """Also as monte-carlo or phase_type."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if "," in value:
            self.fail("this command takes one method; 'relcalc compare' takes several.", param, ctx)
        return super().convert(re.sub("[-_ ]", "", value), param, ctx)


_METHOD = _Method(METHODS, case_sensitive=False)
_FILE = click.Path(allow_dash=True, readable=False)  # the reader says what is wrong with it, and goes on to the next


class Whole(click.ParamType):  # type: ignore[type-arg]
    """A whole number, also as 1e6 or 1_000_000."""

    name = "integer"

    def __init__(self, least: int, most: float = float("inf")) -> None:
        self.least, self.most = least, most

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        with suppress(ValueError, OverflowError):
            number = int(value) if str(value).isdecimal() else float(value)
            if number > self.most:
                raise click.BadParameter(f"the limit is {self.most:,}.", ctx, param)
            if number >= self.least and number == int(number):
                return int(number)
        raise click.BadParameter(f"{value!r} is not a whole number of at least {self.least}.", ctx, param)


def assignments(items: Iterable[str]) -> list[tuple[str, str]]:
    """The two sides of each NAME=VALUE. One option may hold several, with commas between."""
    pairs = []
    for item in (each for text in items for each in re.split(r",(?=\s*\$?\w+\s*=)", text)):
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value:
            raise click.BadParameter(f"{item!r} is not of the form NAME=VALUE.")
        pairs.append((name.removeprefix("$"), value))
    return pairs


def _methods(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_METHOD.convert(name, param, ctx) for name in split(given)))


def data_argument(action: Action) -> Action:
    return click.argument("file", required=False, type=_FILE)(action)


def file_argument(action: Action) -> Action:
    return data_argument(_with_option(action))


def files_argument(action: Action) -> Action:
    return click.argument("files", nargs=-1, metavar="[FILE]...", type=_FILE)(_with_option(action))


_with_option = click.option(
    "--with",
    multiple=True,
    metavar="FILE",
    type=click.Path(readable=False),
    expose_value=False,
    callback=lambda ctx, param, files: ctx.meta.update({WITH: files}),
    help="Add another Open-PSA file to the same model. Repeat for more.",
)
set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    callback=lambda ctx, param, items: dict(assignments(items)),
    help="Give a parameter another value. Repeat for more.",
)
method_option = click.option(
    "--method", type=_METHOD, default="auto", metavar="METHOD", help=f"auto (default), {', '.join(METHODS[1:])}."
)
methods_option = click.option(
    "--method",
    "methods",
    multiple=True,
    metavar="METHODS",
    callback=_methods,
    shell_complete=lambda ctx, param, start: [name for name in METHODS if name.startswith(start)],
    help=f"Any of {', '.join(METHODS)}, with commas between.",
)


def _bundled(action: Action, name: str, make: Callable[..., Any], **options: Callable[[Action], Action]) -> Action:
    """Add several options, whose values reach the command as one argument."""

    @wraps(action)
    def command(**values: Any) -> Any:
        values[name] = make(**{key: values.pop(key) for key in options})
        return action(**values)

    decorated: Action = command
    for option in reversed(options.values()):
        decorated = option(decorated)
    return decorated


def _output(format: str | None, json: bool) -> str:
    if json and format not in (None, "json"):
        raise click.UsageError(f"--json and --format {format} contradict each other.")
    return "json" if json else format or "table"


def format_options(action: Action) -> Action:
    formats = click.Choice(["table", "json", "csv"], case_sensitive=False)
    return _bundled(
        action,
        "output",
        _output,
        format=click.option("--format", type=formats, metavar="FORMAT", help="table (default), json or csv."),
        json=click.option("--json", is_flag=True, help="Short for --format json."),
    )


def question_options(action: Action) -> Action:
    def listed(flag: str, metavar: str, text: str) -> Callable[[Action], Action]:
        return click.option(flag, multiple=True, metavar=metavar, help=text)

    return _bundled(
        action,
        "asked",
        Asked,
        at=listed("--at", "TIMES", "Give R, F, hazard and availability at these times: 1,5 or '36 h' or 0:10:2."),
        percentiles=listed("--percentiles", "PERCENTS", "Give the times by which these percents have failed: 10,50."),
        reliability=listed("--reliability", "LEVELS", "Give the time until which R stays at or above each: 0.95."),
        mission=click.option(
            "--mission", metavar="TIME", help="Give mean unavailability, failures and parts used from 0 to this time."
        ),
        require=listed("--require", "CONDITION", "Exit 1 unless it holds: 'mttf >= 5'. Repeat for more."),
    )


def sampling_options(action: Action) -> Action:
    return _bundled(
        action,
        "simulation",
        Simulation,
        samples=click.option("--samples", type=Whole(2), metavar="N", help="Histories to simulate, such as 1e6."),
        seed=click.option("--seed", type=Whole(0), metavar="N", help="Seed of the simulation (default 1)."),
        jobs=click.option("--jobs", type=Whole(1), metavar="N", help="Spread the work over N local cores."),
        scheduler=click.option("--scheduler", metavar="ADDRESS", help="Spread the work over a Dask cluster."),
    )
