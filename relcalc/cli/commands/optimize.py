"""`relcalc optimize`."""

from dataclasses import replace

import click

from relcalc import limits
from relcalc.cli import console, options
from relcalc.cli.output import Output, verdict_status
from relcalc.cli.progress import Progress


@click.command()
@options.file_argument
@click.option(
    "--vary",
    "varied",
    multiple=True,
    metavar="NAME=VALUES",
    callback=lambda ctx, param, items: options.assignments(items),
    help="A parameter and its values: 1:5, 2,4,8 or the continuous 10..3000. Repeat for more.",
)
@click.option("--maximize", "--maximise", metavar="OBJECTIVE", help="What to make large, such as 'reliability(100)'.")
@click.option("--minimize", "--minimise", metavar="OBJECTIVE", help="What to make small, such as '3*n + 5*spares'.")
@click.option(
    "--budget",
    type=options.Whole(1, limits.LARGEST_DESIGN_BUDGET),
    default=limits.DESIGN_BUDGET,
    metavar="N",
    help=f"The most designs to solve (default {limits.DESIGN_BUDGET:,}).",
)
@options.question_options
@options.set_option
@options.method_option
@options.format_options
@options.sampling_options
def optimize(
    file: str | None,
    varied: list[tuple[str, str]],
    maximize: str | None,
    minimize: str | None,
    budget: int,
    asked: options.Asked,
    settings: dict[str, str],
    method: str,
    output: str,
    simulation: options.Simulation,
) -> None:
    """Find the best design that meets the requirements.

    \b
    Examples:
      relcalc optimize model.yaml
      relcalc optimize model.yaml --vary n=1:8 --minimize n --require 'mttf >= 5'
      relcalc optimize model.yaml --vary 'interval=1 month..5 years' \\
          --maximize interval --require 'pfd_avg(20 years) < 1e-2'

    What the options leave out comes from the model's `design`. An objective is any expression in parameters and
    measures. Ctrl-C gives the best design so far. With no feasible design, the exit status is 1.
    """
    from relcalc.analyses.optimization import optimum, posing
    from relcalc.evaluator.walk import Evaluator
    from relcalc.rendering.data.rows import optimum_row
    from relcalc.rendering.terminal.optimum import optimum_lines, why_none

    if len(dict(varied)) < len(varied):
        raise click.UsageError("--vary names a parameter twice. Give all its values at once, with commas between.")
    template = options.load_template(file)
    asked.posed(template.build(settings))
    problem = posing.posed(template, settings, posing.goal_of(maximize, minimize), dict(varied), asked.require)
    with simulation.workers() as workers, Progress("optimizing") as progress:
        evaluator = Evaluator(method, replace(simulation.sampling(), workers=workers))
        found = optimum.optimize(problem, asked.question, evaluator, budget, progress.update)
    with Output(output) as printer:
        printer.add(
            None,
            table=lambda look: optimum_lines(found, look),
            document=found.to_dict,
            rows=lambda: [optimum_row(found)],
        )
    if found.result is None and output != "table":
        console.tell(why_none(found))
    status = console.NOT_MET
    if found.result is not None:
        console.warn(found.result.warnings)
        status = verdict_status(found.result)
    raise SystemExit(console.INTERRUPTED if found.interrupted else status)
