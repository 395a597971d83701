"""`relcalc report`, and its block diagram."""

import math
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from support import model

from relcalc._version import __version__
from relcalc.cli.program import program
from relcalc.rendering.report.diagram import diagram

PAIR = """name: Pumps
time_unit: years
parameters: {life: 1}
blocks: {pump: {exponential: {mean: $life}}}
system: {parallel: {of: pump, n: 2}}
"""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(html)
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.texts.append(data)


def report(text, *words, status=0):
    done = CliRunner().invoke(program, ["report", "-", "-o", "-", *words], input=text)
    assert done.exit_code == status, done.stderr
    return Page(done.stdout)


def test_the_page_holds_the_figures_and_how_they_were_made():
    page = report(PAIR, "--at", "1", "--set", "life=2", "--require", "mttf > 5", status=1)
    failure = (1 - math.exp(-0.5)) ** 2
    for words in [
        "MTTF 3 years",
        f"R(1) {1 - failure:.6g}",
        "Accuracy: numerical",
        "mttf > 5 3 years missed",
        f"B50 (50% failed) {-2 * math.log(1 - math.sqrt(0.5)):.6g} years",
        f"Unreliability at 1 years: {failure:.6g}",
        "life set to 2",
        "Hazard h(t), per year",
        " ".join(PAIR.split()),
        f"relcalc {__version__}",
    ]:
        assert words in page.text


def test_names_stay_text_and_the_page_needs_nothing_else():
    name = "</pre></title><script>x</script><img src=a>&amp;"
    page = report(
        f"{{name: '{name}', description: '{name}', time_unit: '{name}', system: {{network: {{source: '{name}', "
        f"target: b, links: [{{from: '{name}', to: b, via: {{name: '{name}', exponential: {{mean: 1}}}}}}]}}}}}}"
    )
    assert page.tags.isdisjoint({"script", "img", "link", "iframe"})
    assert page.attributes.isdisjoint({"src", "href"})
    assert "url(" not in page.text
    assert page.texts.count(name) >= 2


def test_fixed_probabilities_have_no_curves():
    page = report("toplevel T; T and A B; A prob=0.1; B prob=0.2; C prob=0.5;")
    assert "Probability of failure 0.02" in page.text
    assert "C is defined but not used" in page.text
    assert "Criticality" in page.text
    assert "Density" not in page.text


def test_what_a_method_cannot_give_is_left_out_with_a_warning():
    page = report(PAIR, "--method", "montecarlo", "--samples", "2000")
    assert "importance of the components is left out" in page.text
    assert "95% intervals" in page.text


def test_the_model_is_never_overwritten(tmp_path):
    (path := tmp_path / "pair.yaml").write_text(PAIR)
    assert CliRunner().invoke(program, ["report", str(path), "-o", str(path)]).exit_code == 2
    assert path.read_text() == PAIR


def drawn(system, blocks=""):
    text = f"system: {system}\nblocks:\n  u: {{exponential: {{mean: 7}}}}\n{blocks}"
    root = ElementTree.fromstring("<div>{}{}</div>".format(*diagram(model(text).system)))
    return root, [element.text.replace("\xa0", " ") for element in root.iter("text") if element.text]


LINKS = "[{from: a, to: b, via: u}, {from: b, to: c, via: u}, {from: a, to: c, via: u}]"
RING = ", ".join(f"{{from: p{i}, to: p{(i + 1) % 40}, via: u}}" for i in range(40))


@pytest.mark.parametrize(
    ("system", "boxes", "words"),
    [
        ("{k_of_n: {k: 2, n: 4, of: u}}", 4, "2 of 4"),
        ("{series: {n: 1000000, of: u}}", 1, "999,999 more of the same"),
        ("{parallel: {n: 2, of: u, common_cause: {beta: 0.1}}}", 2, "beta 0.1"),
        ("{standby: {n: 3, of: u, dormancy: 0.5}}", 3, "warm 0.5"),
        ("{cold_spare: {k: 2, n: 3, spares: 1, of: u}}", 4, "cold"),
        ("{priority_standby: {n: 2, of: u, active_rate: 3}}", 2, "active_rate 3"),
        ("{choice: {of: [u, u], weights: [0.25]}}", 2, "0.75"),
        ("{series_parallel: {order: 2, series_size: 2, parallel_size: 3, of: u, connections: u}}", 2, "connections"),
        (f"{{network: {{source: a, target: c, directed: true, links: {LINKS}}}}}", 3, "from a to c"),
        (f"{{network: {{source: p0, target: p9, links: [{RING}]}}}}", 11, "29 others"),
        ("{use: u, age: 2, repair: {fixed: {time: 3}}}", 1, "repair fixed"),
    ],
)
def test_every_kind_is_drawn(system, boxes, words):
    _, texts = drawn(system)
    assert texts.count("u") == boxes
    assert any(words in text for text in texts)


def test_a_shared_group_is_drawn_once():
    root, texts = drawn("{parallel: [{series: [s, u]}, {series: [s, u]}]}", "  s: {standby: [u, u], shared: true}")
    assert texts.count("see sheet 2") == 2
    assert len(list(root.iter("svg"))) == 2


@pytest.mark.parametrize("width", [1, 30])
def test_a_huge_model_makes_a_small_drawing(width):
    levels = "".join(
        f"  b{i}: {{{('series', 'parallel')[i % 2]}: [{', '.join([f'b{i + 1}', 'u'] * width)}]}}\n" for i in range(400)
    )
    root, _ = drawn("b0", f"{levels}  b400: u")
    sizes = [tuple(map(float, svg.get("viewBox").split()[2:])) for svg in root.iter("svg")]
    assert len(sizes) <= 16 and all(across < 1000 and down < 1000 for across, down in sizes)
    assert re.search("not opened", "".join(root.itertext()))
