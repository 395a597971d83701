"""The drawing of `markov` components in the report."""

import json
from xml.etree import ElementTree

from support import model

from relcalc.rendering.report.state_diagrams import state_diagrams


def drawing(rows, down):
    keys = {"initial": rows[0][0], "down": down, "transitions": [{"from": a, "to": b, "rate": r} for a, b, r in rows]}
    system = model(json.dumps({"system": {"parallel": {"n": 2, "of": {"markov": keys}}}})).system
    return ElementTree.fromstring(f"<root>{state_diagrams(system, 'hours')}</root>")


def test_every_state_and_rate_is_drawn_once_and_names_stay_text():
    page = drawing(
        [("ok", "<b>&", 0.5), ("<b>&", "ok", 3), ("<b>&", "lost", 7), ("ok", "lost", 1), ("ok", "lost", 2)], ["lost"]
    )
    states = {box.find("text").text: box for box in page.iter("g")}
    assert [box.get("class") for box in states.values()] == ["box", "box", "box down"]
    assert sorted(states, key=lambda name: float(states[name].find("text").get("x"))) == ["ok", "<b>&", "lost"]
    assert sorted(text.text for text in page.iter("text") if "rate" in text.get("class")) == ["0.5", "1 + 2", "3", "7"]
    assert len(list(page.iter("polygon"))) == 5  # one arrow leads to the initial state


def test_a_large_diagram_is_named_and_not_drawn():
    page = drawing([(f"s{i}", f"s{i + 1}", 1) for i in range(30)], ["s30"])
    assert "31 states and 30 transitions" in "".join(page.itertext())
    assert page.find(".//svg") is None


def test_other_models_have_no_such_section():
    assert not state_diagrams(model("system: {exponential: {rate: 1}}").system, None)
