"""`report`: one HTML page that needs no other file, no script and no network."""

from importlib.resources import files
from pathlib import PurePath

from relcalc._version import __version__
from relcalc.analyses.report import Report
from relcalc.model.system import Model
from relcalc.rendering import missions
from relcalc.rendering.figures import as_shown
from relcalc.rendering.numbers import given
from relcalc.rendering.report import inputs, tables
from relcalc.rendering.report.cut_sets import cut_sets
from relcalc.rendering.report.diagram import diagram
from relcalc.rendering.report.fault_tree.sheets import fault_tree
from relcalc.rendering.report.markup import Markup, joined, note, section, table, tag
from relcalc.rendering.report.plots import plots, unavailability
from relcalc.rendering.report.saw_tooth import saw_tooth
from relcalc.rendering.report.state_diagrams import state_diagrams
from relcalc.rendering.text import counted, shortened

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
)
_PRINTED_LINES = 200  # a longer source is folded away, and is not printed
_LONGEST_SOURCE = 2_000_000  # characters


def page(report: Report) -> str:
    model, result, ranked, curves = report.model, as_shown(report.result), report.importance, report.curves
    title = shortened(model.name or _file(model), 200)
    drawing, draw = ("Fault tree", fault_tree) if model.is_fault_tree else ("Block diagram", diagram)
    first_sheet, further_sheets = draw(model.system)
    body = [
        _header(title, report),
        tables.headline(result),
        section("Warnings", tag("ul", *(tag("li", text) for text in report.warnings)), look="warnings")
        if report.warnings
        else "",
        section("Requirements", tables.requirements(result)),
        section("Uncertainty", inputs.uncertainty(report.uncertainty), look="long"),
        section("Phases", tables.phases(result)),
        section(
            missions.title(result),
            tables.mission(result),
            saw_tooth(report.saw_tooth, result) if report.saw_tooth else "",
        ),
        section(drawing, first_sheet, look="long"),
        section("State diagrams", state_diagrams(model.system, model.time_unit), look="long"),
        section("Time to first failure", plots(curves) if curves and not curves.constant else ""),
        section("Availability over time", "" if report.saw_tooth else unavailability(report.unavailability)),
        section("Percentiles and moments", tables.lives(result, report.percentiles_asked)),
        section("At given times", tables.points(result)),
        section("Limit for infinite order", tables.limit(result)),
        section("Fitted laws", tables.fits(result)),
        section("Importance", tables.importance(ranked, result.probability is None) if ranked else "", look="long"),
        section("Minimal cut sets", cut_sets(report.cut_sets) if report.cut_sets else "", look="long"),
        section(f"{drawing}: further sheets", further_sheets, look="long"),
        section("Parameters", _parameters(report), look="long"),
        section("Data", inputs.data(model), look="long"),
        section("Source", _source(model), look="long"),
        tag("footer", f"Made by relcalc {__version__} from {_file(model)}."),
    ]
    style = Markup(files(__package__).joinpath("style.css").read_text(encoding="utf-8"))
    head = tag("head", _HEAD, tag("title", f"{title}: reliability report"), tag("style", style))
    return f"<!DOCTYPE html>\n{tag('html', head, tag('body', tag('main', *body)), lang='en')}\n"


def _file(model: Model) -> str:
    """The file's name without its folders, which mean nothing to those who get the report."""
    return "standard input" if model.file == "<stdin>" else PurePath(model.file).name


def _header(title: str, report: Report) -> Markup:
    model, inventory = report.model, report.inventory
    facts = [
        f"{'at least ' if inventory.random else ''}{counted(inventory.components, 'component')}",
        *([f"{counted(len(inventory.shared), 'shared item')}"] if inventory.shared else []),
        f"method {report.result.method}",
        *(f"{name} set to {value}" for name, value in report.settings.items()),
        f"relcalc {__version__}",
    ]
    about = tag("p", model.description) if model.description else ""
    return tag(
        "header", tag("p", "Reliability report", look="kicker"), tag("h1", title), about, note(" · ".join(facts))
    )


def _parameters(report: Report) -> Markup:
    """The values that were used, which differ from the source's where they were set."""
    rows = [
        [
            tag("code", name),
            joined([given(value), tag("small", " set for this report") if name in report.settings else ""]),
        ]
        for name, value in report.model.parameters.items()
    ]
    unit = report.model.time_unit
    return joined([table(["Name", "Value"], rows), note(f"Times and rates are in {unit}.") if unit and rows else ""])


def _source(model: Model) -> Markup:
    lines = model.source[:_LONGEST_SOURCE].strip("\n").split("\n")
    text = tag("pre", Markup("\n".join(joined([line.expandtabs(4)]) for line in lines)))
    if len(lines) <= _PRINTED_LINES and len(model.source) <= 100 * _PRINTED_LINES:
        return text
    part = "the first " if len(model.source) > _LONGEST_SOURCE else ""
    return tag("details", tag("summary", f"{_file(model)}: {part}{counted(len(lines), 'line')}"), text)
