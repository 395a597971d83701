"""The drawing of an imported model."""

import re
from xml.etree import ElementTree

from support import model

from relcalc.rendering.report.fault_tree import layout
from relcalc.rendering.report.fault_tree.sheets import fault_tree


def drawn(text):
    first, further = fault_tree(model(text).system)
    page = ElementTree.fromstring(f"<div>{first}{further}</div>")
    return page, [entry[0].tail.partition(":")[0] for entry in page.iter("li")]


def events(names):
    return "".join(f'"{name}" lambda=1 dorm=0;' for name in names)


def test_dynamic_gates_have_their_symbols():
    gates = 'toplevel T; T or P S "<b>"; P pand A B; S csp B C; F pdep=0.5 D A; "<b>" 2of3 A D E;'
    page, legend = drawn(gates + events("ABCDE"))
    assert {"OR", "Vote", "Priority AND", "Spare", "Dependency", "Basic event"} <= set(legend)
    assert {"<b>", "2/3", "PDEP"} <= {text.text for text in page.iter("text")}


def test_a_large_tree_has_every_event_on_sheets_that_fit():
    gates = "".join(f"G{g} and {' '.join(f'E{g}_{e}' for e in range(g % 9 + 2))} X;" for g in range(30))
    names = ["X", *re.findall(r"E\d+_\d+", gates)]
    page, legend = drawn(f"toplevel T; T or {' '.join(f'G{g}' for g in range(30))}; {gates}{events(names)}")
    assert set(names) <= {text.text for text in page.iter("text")}
    assert max(float(svg.get("width")) for svg in page.iter("svg")) <= layout.WIDTH + 4
    sheets = {f"#{figure.get('id')}" for figure in page.iter("figure")}
    assert {link.get("href") for link in page.iter("a")} == sheets - {"#sheet-1"}
    assert "Transfer" in legend
