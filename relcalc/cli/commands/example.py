"""`relcalc example`."""

import re
from pathlib import Path

import click

from relcalc.cli import console, options
from relcalc.errors import InputError, Problem
from relcalc.rendering.data import encoding

_PACKAGE = Path(__file__).resolve().parents[2]
_SUFFIXES = (".yaml", ".dft", ".xml", ".csv")
_TITLE = re.compile(r"^name:\s*(.*)", re.MULTILINE)
_FIRST_COMMENT = re.compile(r"(?:#|//|<!--)\s*(.*?)\s*(?:-->|$)", re.MULTILINE)


def bundled() -> dict[str, Path]:
    """A wheel holds the specs inside the package, and a checkout beside it."""
    folder = _PACKAGE / "specs" if (_PACKAGE / "specs").is_dir() else _PACKAGE.parent / "specs"
    paths = [path for suffix in _SUFFIXES for path in folder.rglob(f"*{suffix}")]
    return dict(sorted((path.stem if path.suffix == ".yaml" else path.name, path) for path in paths))


def _title(path: Path) -> str:
    import yaml

    text = path.read_text("utf-8")
    if path.suffix == ".yaml" and (match := _TITLE.search(text)):
        return str(yaml.load(match[1], yaml.BaseLoader))
    return match[1] if (match := _FIRST_COMMENT.search(text)) else ""


@click.command()
@click.argument(
    "name", required=False, shell_complete=lambda ctx, param, start: [n for n in bundled() if n.startswith(start)]
)
@options.format_options
def example(name: str | None, output: str) -> None:
    """List the bundled models, or print the one called NAME.

    \b
    Examples:
      relcalc example
      relcalc example transponder > model.yaml
      relcalc example transponder | relcalc evaluate -
    """
    if name is None:
        _list(output)
    elif output != "table":
        raise click.UsageError(f"A model is printed as it was written; {output} is for the list of them.")
    else:
        console.emit(_found(name).read_text("utf-8"))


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
    rows = [{"name": name, "title": _title(path)} for name, path in bundled().items()]
    if output == "json":
        console.emit("".join(map(encoding.json_line, rows)))
    elif output == "csv":
        console.emit(encoding.csv_table(rows))
    else:
        look, width = console.look(), max((len(row["name"]) for row in rows), default=0) + 2
        for row in rows:
            console.show(look.wrapped(row["name"].ljust(width) + row["title"], hang=" " * width))
