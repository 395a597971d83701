"""`relcalc cutsets`."""

from dataclasses import asdict
from functools import partial

import click

from relcalc.cli import console, options
from relcalc.cli.asked import times
from relcalc.cli.output import Output
from relcalc.model.system import Model
from relcalc.rendering.terminal.cut_sets import listing


@click.command()
@options.files_argument
@click.option("--at", multiple=True, metavar="TIME", help="The time of the probabilities: 5 or '36 h'.")
@click.option("--max-order", type=options.Whole(1), metavar="K", help="List only sets of at most K components.")
@click.option("--top", type=options.Whole(0), default=20, metavar="N", help="List the N likeliest (default 20).")
@options.set_option
@options.format_options
def cutsets(
    files: tuple[str, ...], at: tuple[str, ...], max_order: int | None, top: int, settings: dict[str, str], output: str
) -> None:
    """Count the minimal cut sets, and list the likeliest.

    \b
    Examples:
      relcalc cutsets model.yaml --at 5
      relcalc cutsets tree.xml --at 8760 --max-order 2 --top 1000 --format csv

    A minimal cut set is a set of components whose failure fails the system, and of which none could be left out.
    The counts are always of all of them.

    Without --at, the time is the latest under the model's own 'report', or the long run of a repaired system.
    Failing those, the shortest sets are listed, with no probabilities.
    """

    def act(model: Model, label: str | None) -> int:
        from relcalc.analyses.cut_sets import cut_sets
        from relcalc.evaluator.walk import Evaluator

        evaluator = Evaluator()
        answers = [
            cut_sets(model, time, evaluator, top=top, max_order=max_order) for time in times(at, model) or [None]
        ]
        for found in answers:
            rows = (
                {"time": found.time, **asdict(row), "components": "; ".join(row.components)} for row in found.cut_sets
            )
            printer.add(label, table=partial(listing, found), document=found.to_dict, rows=partial(list, rows))
        console.warn(dict.fromkeys(warning for found in answers for warning in found.warnings), label)
        return console.DONE

    with Output(output) as printer:
        status = options.each_model(files, settings, act, logic=True)
    raise SystemExit(status)
