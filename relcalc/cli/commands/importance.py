"""`relcalc importance`."""

from dataclasses import asdict
from functools import partial

import click

from relcalc.cli import console, options
from relcalc.cli.asked import mission_length, times
from relcalc.cli.output import Output
from relcalc.model.system import Model
from relcalc.rendering.terminal.ranking import ranking


@click.command()
@options.files_argument
@click.option("--at", multiple=True, metavar="TIME", help="The mission time: 5 or '36 h'. Several give a ranking each.")
@click.option(
    "--of",
    type=click.Choice(["unreliability", "unavailability"], case_sensitive=False),
    metavar="MEASURE",
    help="Rank by unreliability (default) or by unavailability.",
)
@click.option("--mission", metavar="TIME", help="Rank by the mean unavailability from 0 to this time.")
@options.set_option
@options.method_option
@options.format_options
@options.sampling_options
def importance(
    files: tuple[str, ...],
    at: tuple[str, ...],
    of: str | None,
    mission: str | None,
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
      relcalc importance model.yaml --of unavailability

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
    With --of unavailability, Q is the unavailability: in the long run, unless --at or --mission is given.
    """

    def act(model: Model, label: str | None) -> int:
        from relcalc.analyses.importance import question
        from relcalc.evaluator.walk import Evaluator

        asked, length = times(at, model), mission_length(mission, model)
        with simulation.opened() as sampling:
            rankings = question.rankings(model, of, asked, length, Evaluator(method, sampling))
        for ranked in rankings:
            when = {"mission": ranked.mission} if ranked.mission else {"time": ranked.time}
            rows = [{**when, **asdict(component)} for component in ranked.components]
            printer.add(label, table=partial(ranking, ranked), document=ranked.to_dict, rows=partial(list, rows))
        console.warn(dict.fromkeys(warning for ranked in rankings for warning in ranked.warnings), label)
        simulation.note_if_unused(["montecarlo" for each in rankings if each.accuracy.kind == "statistical"], label)
        return console.DONE

    with Output(output) as printer:
        status = options.each_model(files, settings, act)
    raise SystemExit(status)
