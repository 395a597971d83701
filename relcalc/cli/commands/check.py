"""`relcalc check`."""

import click

from relcalc.analyses.inventory import inventory
from relcalc.cli import console, options
from relcalc.cli.output import Output
from relcalc.model.system import Model
from relcalc.rendering.terminal.outline import outline
from relcalc.structure.validation import validated


@click.command()
@options.files_argument
@click.option("--full", is_flag=True, help="Draw all of a large tree.")
@options.set_option
@options.format_options
def check(files: tuple[str, ...], full: bool, settings: dict[str, str], output: str) -> None:
    """Validate each model and draw its tree. Nothing is computed.

    \b
    Examples:
      relcalc check model.yaml
      relcalc check models/*.yaml tree.dft > /dev/null

    The tree shows which items are shared and which are independent copies, with times and rates in the model's own
    time unit.
    """
    if full and output != "table":
        raise click.UsageError(f"--full goes with the drawn tree, not with {output}.")

    def act(model: Model, label: str | None) -> int:
        validated(model.system)
        counted = inventory(model.system)
        printer.add(
            label,
            table=lambda look: outline(model, counted, look, full),
            document=lambda: counted.to_dict(model),
            rows=lambda: [{key: counted.to_dict(model)[key] for key in ("name", "time_unit", "components")}],
        )
        console.warn(model.warnings, label)
        return console.DONE

    with Output(output) as printer:
        status = options.each_model(files, settings, act)
    raise SystemExit(status)
