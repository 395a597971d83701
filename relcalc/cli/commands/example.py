"""`relcalc example`."""

from itertools import groupby
from pathlib import Path

import click

from relcalc.cli import console, options
from relcalc.cli.examples import TOPICS, bundled, data_files, title
from relcalc.errors import InputError, Problem
from relcalc.rendering.data import encoding


@click.command()
@click.argument(
    "name", required=False, shell_complete=lambda ctx, param, start: [n for n in bundled() if n.startswith(start)]
)
@click.option(
    "-o", "--output", "target", type=click.Path(), help="Write the model to this file, and its data files beside it."
)
@options.format_options
def example(name: str | None, target: str | None, output: str) -> None:
    """List the bundled models by topic, or print the one called NAME.

    \b
    Examples:
      relcalc example
      relcalc example transponder | relcalc evaluate -
      relcalc example cooling-unit -o cooling.yaml
    """
    if name is None and target is not None:
        raise click.UsageError("Name the model to write. 'relcalc example' lists them.")
    if name is None:
        _list(output)
    elif output != "table":
        raise click.UsageError(f"A model is printed as it was written; {output} is for the list of them.")
    elif target is None or target == "-":
        _print(_found(name))
    else:
        _write(_found(name), Path(target))


def _print(model: Path) -> None:
    if missing := [path.name for path in data_files(model) if not Path(path.name).exists()]:
        remedy = f"relcalc example {model.stem} -o {model.name}"
        console.warn([f"this model reads {' and '.join(missing)}. To get its data too, run: {remedy}"])
    console.emit(model.read_text("utf-8"))


def _write(model: Path, target: Path) -> None:
    """Write nothing if that would replace a file with other content, which may be the user's own work."""
    from relcalc.formats.files import file_bytes
    from relcalc.rendering.files import write_whole

    if target.is_dir():
        target /= model.name
    data = {target.parent / path.name: path.read_bytes() for path in data_files(model)}
    if target in data:
        raise InputError([Problem(f"{target} is the name of the model's data", hint="give -o another name")])
    files = {target: model.read_bytes(), **data}
    for path, content in files.items():
        if path.is_file() and file_bytes(str(path)) != content:
            raise InputError([Problem(f"{path} exists, and is not the example", hint="move it, or write elsewhere")])
    for path, content in files.items():
        write_whole(str(path), content)
    console.tell(f"Wrote {', '.join(map(str, files))}.")


def _found(name: str) -> Path:
    from difflib import get_close_matches

    paths = bundled()
    wanted = name.lower().replace("_", "-").removesuffix(".yaml")
    spelt = {known.lower().replace("_", "-"): known for known in paths}
    if wanted in spelt:
        return paths[spelt[wanted]]
    close = get_close_matches(wanted, paths, n=1) or [known for known in paths if wanted in known]
    hint = f"did you mean {close[0]}?" if close else "'relcalc example' lists them"
    raise InputError([Problem(f"there is no example called '{name}'", hint=hint)])


def _list(output: str) -> None:
    paths = bundled()
    rows = [
        {"name": name, "title": title(paths[name]), "topic": topic} for topic, names in TOPICS.items() for name in names
    ]
    if output == "json":
        console.emit("".join(map(encoding.json_line, rows)))
    elif output == "csv":
        console.emit(encoding.csv_table(rows))
    else:
        look, width = console.look(), max(map(len, paths)) + 2
        for topic, members in groupby(rows, key=lambda row: row["topic"]):
            console.show(look.wrapped(f"{topic}:", "bold"))
            for row in members:
                console.show(look.wrapped(row["name"].ljust(width) + row["title"], indent="  ", hang=" " * width))
            console.show([""])
        console.show(look.wrapped("'relcalc example NAME' prints one, and '-o FILE' writes it with its data."))
