"""The `relcalc` command group. A subcommand's module loads only when it runs."""

import os
import sys
from importlib import import_module
from typing import Any

import click

from relcalc._version import __version__

# Under each heading of --help. A command is the function of that name in the module of that name.
_SECTIONS = {
    "Write a model": {
        "example": "List the bundled models, or print one.",
        "check": "Validate a model and draw its tree.",
        "fit": "Fit a law of life to failures and survivors.",
        "convert": "Print a Galileo or Open-PSA fault tree as a model file.",
        "schema": "Print the JSON Schema of a model file, for editors.",
    },
    "Get its figures": {
        "evaluate": "MTTF, R(t), availability and more, each with its error.",
        "uncertainty": "How sure the figures are, given uncertain inputs.",
        "compare": "The same figures by several methods, side by side.",
    },
    "Improve the design": {
        "importance": "Rank the components: which is the weak one?",
        "cutsets": "List the failures that together fail the system.",
        "sweep": "Evaluate a model for many values of its parameters.",
        "optimize": "Find the best design that meets the requirements.",
    },
    "Show the results": {
        "plot": "Draw reliability and unavailability as PNG, SVG or PDF.",
        "report": "Write one self-contained HTML page.",
    },
}
_COMMANDS = [name for section in _SECTIONS.values() for name in section]


class _Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"relcalc.cli.commands.{cmd_name}"), cmd_name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in _COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}.{_suggestion(args[0])}")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _COMMANDS))
        for heading, commands in _SECTIONS.items():
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(width), summary) for name, summary in commands.items()])

    def invoke(self, ctx: click.Context) -> Any:
        from relcalc.cli import console
        from relcalc.model.recursion import allow_deep_trees

        allow_deep_trees()
        try:
            return super().invoke(ctx)
        except console.REFUSALS as error:
            ctx.exit(console.complain(error))
        except KeyboardInterrupt:
            ctx.exit(console.INTERRUPTED)
        except BrokenPipeError:
            # Python flushes stdout again as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(console.PIPE_CLOSED)


def _suggestion(word: str) -> str:
    from difflib import get_close_matches

    if os.path.isfile(word):
        return f" Did you mean 'relcalc evaluate {word}'?"
    if word.lower() in ("help", "version"):
        return f" Did you mean 'relcalc --{word.lower()}'?"
    close = get_close_matches(word.lower(), _COMMANDS, n=1)
    return f" Did you mean {close[0]!r}?" if close else ""


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="relcalc", message="%(prog)s %(version)s")
def program() -> None:
    """Reliability and availability of a system, from a YAML model or a fault tree.

    \b
    Examples:
      relcalc example transponder > model.yaml
      relcalc evaluate model.yaml --at 1,5
      relcalc evaluate model.yaml --json --require 'mttf >= 4 years'
      relcalc importance model.yaml --at 5
      relcalc sweep --help

    Exit status: 0 done; 1 a requirement is not met; 2 bad input or usage; 3 a valid model that the method cannot
    solve.
    """
