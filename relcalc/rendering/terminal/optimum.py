"""The tables of `relcalc optimize`."""

from relcalc.analyses.optimization.outcome import Optimum
from relcalc.analyses.results import Verdict
from relcalc.formats.hints import listed
from relcalc.rendering import figures, sentences
from relcalc.rendering.numbers import figure, given
from relcalc.rendering.sweep_rows import described
from relcalc.rendering.terminal.summary import heading
from relcalc.rendering.terminal.table import sections, table
from relcalc.rendering.text import Look, amount, counted, shortened

_TEXT_WIDTH = 44
_MOST_IN_A_COLUMN = 12  # parameters; more are set side by side
_MOST_DESCRIBED = 8  # parameters of a design in a sentence


def optimum_lines(optimum: Optimum, look: Look) -> list[str]:
    if optimum.parameters is None or optimum.result is None:
        return sections(heading(optimum.name, look), look.wrapped(why_none(optimum)))
    unit = optimum.time_unit
    objective = Verdict(optimum.goal, optimum.objective, optimum.objective_error, "met", optimum.measure)
    margins = [
        [
            shortened(each.requirement, _TEXT_WIDTH),
            figures.judged_with_unit(each.verdict, unit),
            figure(each.margin, each.error, 3),
            "yes" if each.binds else "no",
        ]
        for each in optimum.requirements
    ]
    headline = [[each.label, each.with_unit] for each in figures.headline(figures.as_shown(optimum.result))]
    return sections(
        heading(optimum.name, look),
        look.wrapped(f"{optimum.goal[0].upper()}{optimum.goal[1:]}: {figures.judged_with_unit(objective, unit)}"),
        _design(optimum, look),
        table(["Requirement", "Value", "Margin", "Binds"], margins, look, align=False),
        table(None, headline, look, align=False),
        [*look.wrapped(_standing(optimum)), *look.wrapped(sentences.accuracy(optimum.result), "dim")],
    )


def _design(optimum: Optimum, look: Look) -> list[str]:
    rows = [[name, given(value)] for name, value in (optimum.parameters or {}).items()]
    if len(rows) <= _MOST_IN_A_COLUMN:
        return table(["Parameter", "Value"], rows, look)
    cells = [f"{name} = {value}" for name, value in rows]
    across = max(1, look.width // (max(map(len, cells)) + 4))
    cells += [""] * (-len(cells) % across)
    return table(None, [cells[start : start + across] for start in range(0, len(cells), across)], look, align=False)


def _standing(optimum: Optimum) -> str:
    if not optimum.optimal:
        return f"This is the best design found, {_effort(optimum)}. It is not proved optimal: {optimum.not_proved}."
    by_parts = optimum.strategy == "decomposition"
    how = "by solving the members of the series apart" if by_parts else "by trying every one that could be better"
    return f"Proved optimal among {amount(optimum.designs or 0)} designs, {how}."


def _effort(optimum: Optimum) -> str:
    return f"after trying {counted(optimum.tried, 'design')} with a budget of {optimum.budget:,}"


def why_none(optimum: Optimum) -> str:
    """Why there is no design to show."""
    unproved = "" if optimum.conclusive else f" That is {_effort(optimum)}, and is no proof: {optimum.not_proved}."
    if (unmet := optimum.unmet) is None:
        return f"No feasible design was found{f': {optimum.problem}' if optimum.problem else ''}.{unproved}"
    others = f" together with {listed(unmet.together_with)}" if unmet.together_with else ""
    opening = f"No design {'meets' if optimum.conclusive else 'was found to meet'} {unmet.requirement}{others}."
    if unmet.value is None:
        return f"{opening} The figure is undefined for this model, or was not found."
    where = f", with {described(unmet.parameters)}" if len(unmet.parameters) <= _MOST_DESCRIBED else ""
    return f"{opening} The closest has {figures.judged_with_unit(unmet.verdict, optimum.time_unit)}{where}.{unproved}"
