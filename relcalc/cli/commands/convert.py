"""`relcalc convert`."""

import click

from relcalc.cli import console, options
from relcalc.cli.output import check_not_the_source
from relcalc.formats.yaml.writer import to_yaml
from relcalc.rendering.files import write_whole


@click.command()
@options.file_argument
@click.option("-o", "--output", type=click.Path(allow_dash=True), default="-", help="Write to this file.")
@options.set_option
def convert(file: str | None, output: str, settings: dict[str, str]) -> None:
    """Print a Galileo or Open-PSA fault tree as an equivalent model file.

    \b
    Examples:
      relcalc convert tree.dft
      relcalc convert plant.xml -o plant.yaml

    A model file is converted too: its parameters, fitted laws and parts lists are written out as numbers.
    """
    check_not_the_source(output, file)
    model = options.load_model(file, settings)
    text = to_yaml(model)
    if output == "-":
        console.emit(text)
    else:
        write_whole(output, text.encode())
    console.warn(model.warnings)
    if model.uncertainty and not model.is_fault_tree:  # a tree's own warning says so
        console.warn(["uncertain parameters and fitted laws are written as plain numbers, without their spread"])
    if model.design:
        console.warn(["design is left out, since the parameters are written as their values"])
