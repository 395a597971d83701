"""`relcalc importance`."""

from dataclasses import asdict
from functools import partial

import click

from relcalc.cli import console, options
from relcalc.cli.asked import times
from relcalc.cli.output import Output
from relcalc.errors import InputError, Problem
from relcalc.model.queries.time_independence import is_time_independent
from relcalc.model.system import Model
from relcalc.rendering.terminal.ranking import ranking


@click.command()
@options.files_argument
@click.option("--at", multiple=True, metavar="TIME", help="The mission time: 5 or '36 h'. Several give a ranking each.")
@options.set_option
@options.method_option
@options.format_options
@options.sampling_options
def importance(
    files: tuple[str, ...],
    at: tuple[str, ...],
    settings: dict[str, str],
    method: str,
    output: str,
    simulation: options.Simulation,
) -> None:
    """Rank the components by what their failure means to the system.

    \b
    Examples:
      relcalc importance model.yaml --at 5
      relcalc importance tree.xml --at '8760 h' --format csv

    \b
    With Q the system's unreliability, Q1 that with the component failed,
    and Q0 that with it perfect:
      Birnbaum     Q1 - Q0
      Criticality  1 - Q0 / Q
      RAW          Q1 / Q
      RRW          Q / Q0
      F-V          P(one of its minimal cut sets has occurred) / Q
      MTTF gain    the MTTF added if it were perfect

    Without --at, the time is the latest under the model's own 'report'.
    """

    def act(model: Model, label: str | None) -> int:
        from relcalc.analyses.importance.ranking import importance
        from relcalc.evaluator.walk import Evaluator

        missions = times(at, model) or (_mission(model),)
        with simulation.opened() as sampling:
            evaluator = Evaluator(method, sampling)
            rankings = [importance(model, time, evaluator) for time in missions]
        for ranked in rankings:
            rows = ({"time": ranked.time, **asdict(component)} for component in ranked.components)
            printer.add(label, table=partial(ranking, ranked), document=ranked.to_dict, rows=partial(list, rows))
        console.warn(dict.fromkeys(warning for ranked in rankings for warning in ranked.warnings), label)
        simulation.note_if_unused(["montecarlo" for each in rankings if each.accuracy.kind == "statistical"], label)
        return console.DONE

    with Output(output) as printer:
        status = options.each_model(files, settings, act)
    raise SystemExit(status)


def _mission(model: Model) -> float:
    if model.at:
        return max(model.at)
    if is_time_independent(model.system):
        return 0.0
    raise InputError([Problem("importance depends on the mission time", hint="give it with --at, such as --at 5")])
