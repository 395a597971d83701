"""`relcalc plot`."""

import sys
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from relcalc.cli.program import program


@pytest.fixture
def plot(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.yaml").write_text("name: '_$\\nosuch$ <b>'\nsystem: {weibull: {shape: 2, scale: 3}}")
    (tmp_path / "b.yaml").write_text("name: second\nsystem: {exponential: {mean: 2}}")
    return lambda *words: CliRunner().invoke(program, ["plot", *words])


@pytest.mark.parametrize(("name", "start"), [("p.PNG", b"\x89PNG"), ("p.pdf", b"%PDF")])
def test_the_suffix_sets_the_format(plot, tmp_path, name, start):
    assert plot("a.yaml", "-o", name).exit_code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_an_overlay_names_its_curves_as_they_are_written(plot, tmp_path):
    assert plot("a.yaml", "b.yaml", "--method", "exact,pearson", "-o", "p.svg").exit_code == 0
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "p.svg").getroot().itertext()}
    assert {"_$\\nosuch$ <b>, exact", "second, pearson (approximate)", "Hazard h(t)"} <= texts


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["a.yaml", "-o", "p.gif"], ".png, .svg or .pdf"),
        (["a.yaml", "missing.yaml", "-o", "p.png"], "cannot read"),
        (["a.yaml", "--until", "0", "-o", "p.png"], "above 0"),
    ],
)
def test_bad_input_writes_nothing(plot, tmp_path, words, message):
    done = plot(*words)
    assert (done.exit_code, message in done.stderr) == (2, True)
    assert not list(tmp_path.glob("p.*"))


def test_without_matplotlib(plot, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    done = plot("a.yaml", "-o", "p.png")
    assert (done.exit_code, "pip install matplotlib" in " ".join(done.stderr.split())) == (2, True)
