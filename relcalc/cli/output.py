"""Where answers go, and in which format."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Self

import click

from relcalc.cli import console
from relcalc.cli.models import added_files
from relcalc.rendering.data import encoding
from relcalc.rendering.text import Look

if TYPE_CHECKING:
    from relcalc.analyses.results import Result


class Output:
    """Tables and JSON Lines go out at once. CSV waits for the end, since one header must serve every row."""

    def __init__(self, format: str) -> None:
        self._format = format
        self._rows: list[encoding.Row] = []
        self._first = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._rows:
            console.emit(encoding.csv_table(self._rows))

    def add(
        self,
        label: str | None,
        *,
        table: Callable[[Look], list[str]],
        document: Callable[[], Mapping[str, Any]],
        rows: Callable[[], list[encoding.Row]],
    ) -> None:
        """Print one answer. `label` tells it from the others, if there are any."""
        source = {"file": label} if label else {}
        if self._format == "json":
            console.emit(encoding.json_line({**document(), **source}))
        elif self._format == "csv":
            self._rows += [{**source, **row} for row in rows()]
        else:
            look = console.look()
            banner = [look.styled(look.shown(f"==> {label} <=="), "dim")] if label else []
            console.show([*([] if self._first else [""]), *banner, *table(look)])
        self._first = False


def verdict_status(result: Result, label: str | None = None) -> int:
    """Say on stderr which requirements did not pass, and return the exit status."""
    from relcalc.rendering.figures import as_shown, judged_with_unit
    from relcalc.rendering.sentences import why_undecided

    failed = [verdict for verdict in as_shown(result).requirements or () if verdict.status != "met"]
    for verdict in failed:
        value = f": the value is {judged_with_unit(verdict, result.time_unit)}" if verdict.value is not None else ""
        why = f"; {why_undecided(verdict, result)}" if verdict.status == "undecided" else ""
        about = f"{label}: " if label else ""
        console.tell(f"{about}{verdict.requirement}{value}{why}", f"requirement {verdict.status}: ", "red")
    return console.NOT_MET if failed else console.DONE


def check_not_the_source(output: str, file: str | None) -> None:
    sources = [each for each in (file, *added_files()) if each and os.path.isfile(each)]
    if os.path.isfile(output) and any(os.path.samefile(each, output) for each in sources):
        raise click.BadParameter("that would overwrite the model.", param_hint="'-o'")
