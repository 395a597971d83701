"""`relcalc schema`."""

import json

import click

from relcalc.cli import console
from relcalc.formats.yaml import schema as schemas


@click.command()
def schema() -> None:
    """Print the JSON Schema of a model file, for completion in editors.

    \b
    Example:
      relcalc schema > relcalc.schema.json

    \b
    Then begin a model with this line:
      # yaml-language-server: $schema=relcalc.schema.json
    """
    console.emit(json.dumps(schemas.schema(), indent=2) + "\n")
