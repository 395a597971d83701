"""The manual is true: its commands run and print what it shows, its models load, and its links lead somewhere."""

import json
import re
import shutil
from pathlib import Path
from typing import NamedTuple

import click
import pytest
import shell
import yaml
from support import ROOT, SPECS

import relcalc
from relcalc import limits
from relcalc.cli.program import program
from relcalc.formats.reader import read_text
from relcalc.model.methods import METHODS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?ms)^(?P<indent> *)```(?P<language>\w*)\n(?P<text>.*?)^ *```$")
VARYING = re.compile(r"^(Accuracy|Run time)|^\W*\.\.\.$")  # rounding errors, timings, and lines that are left out
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


class Block(NamedTuple):
    language: str
    text: str
    is_output: bool  # it stands right under a block of commands

    @property
    def file(self):
        named = re.match(r"# (\S+\.(yaml|csv))\n", self.text)
        return named[1] if named and self.language == named[2] else None


def blocks(page):
    text, last = page.read_text("utf-8"), None
    for found in BLOCK.finditer(text):
        follows = last is not None and last["language"] == "sh" and not text[last.end() : found.start()].strip()
        content = re.sub(f"(?m)^{found['indent']}", "", found["text"])
        yield Block(found["language"], content, follows and found["language"] == "text")
        last = found


@each_page
def test_commands_run_and_print_what_is_shown(page, tmp_path, monkeypatch):
    shutil.copytree(SPECS, tmp_path / "specs")
    monkeypatch.chdir(tmp_path)
    printed = ""
    for block in blocks(page):
        if block.file:
            Path(block.file).write_text(block.text, encoding="utf-8")
        elif block.language == "sh":
            printed = shell.run(block.text)
        elif block.language == "python":
            exec(block.text, {})
        elif block.is_output and printed:
            shown = [line for line in block.text.splitlines() if line and not VARYING.search(line)]
            assert [line for line in shown if line not in printed.splitlines()] == [], printed


@each_page
def test_commands_that_cannot_run_unattended_have_real_options(page):
    texts = [block.text for block in blocks(page) if block.language == "text" and not block.is_output]
    for line in re.findall(r"(?m)^(?:- run: )?relcalc ([a-z]+ [^|>\n]*)", "".join(texts)):
        ((name, *args),) = shell.lines_of(line)
        assert program.get_command(click.Context(program), name).make_context(name, args).params


@each_page
def test_models_are_valid(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for block in blocks(page):
        if block.file:
            Path(block.file).write_text(block.text, encoding="utf-8")
        if block.language == "yaml" and re.search(r"(?m)^system:", block.text):
            assert all(template.build().system for template in read_text(block.text, page.name))


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"(?m)^#+ (.*)", re.sub(r"\]\(.*?\)", "", prose(page)))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub("`[^`\n]*`", "", prose(page))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


@pytest.mark.parametrize(
    "spec", sorted(path for path in SPECS.rglob("*") if path.is_file()), ids=lambda path: path.name
)
def test_every_spec_is_an_example_that_evaluates(spec, monkeypatch):
    monkeypatch.chdir(SPECS)  # where a piped model finds its data
    name = spec.name.removesuffix(".yaml")
    titles = {row["name"]: row["title"] for row in map(json.loads, shell.run("relcalc example --json").splitlines())}
    assert titles[name]
    if spec.suffix == ".csv":
        assert any(spec.name in model.read_text("utf-8") for model in SPECS.glob("*.yaml"))
        return
    result = json.loads(shell.run(f"relcalc example {name} | relcalc evaluate - --json"))
    assert float(result["mttf"]) > 0


def manual(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize(
    ("system", "measure", "value"), re.findall(r"(?m)^\| `(.*)` \| `(.*)` = (\S+) \|", manual("behaviour.md"))
)
def test_examples_of_the_rules(system, measure, value):
    """The page's figures are closed forms, to six digits."""
    (shared,) = blocks(ROOT / "docs" / "behaviour.md")
    model = {**yaml.safe_load(shared.text), "system": yaml.safe_load(system), "require": f"{measure} < 1"}
    (verdict,) = relcalc.evaluate(model, method="exact", percentiles=[]).requirements
    assert verdict.value == pytest.approx(float(value), rel=5e-6)


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_reference_names_every_command_option_method_and_function():
    context = click.Context(program)
    commands = program.list_commands(context)
    options = {max(each.opts, key=len) for name in commands for each in program.get_command(context, name).params}
    words = set(re.findall(r"--[\w-]+", "".join(page.read_text("utf-8") for page in PAGES)))
    assert {option for option in options if option.startswith("--")} - words <= {"--output"}  # it is shown as -o
    for page, names in [("commands.md", commands), ("methods.md", METHODS), ("python.md", relcalc.__all__)]:
        assert [name for name in names if not re.search(f"`{name}[`(]", manual(page))] == []


def test_every_limit_is_on_its_page():
    written = re.findall(r"(\d[\d,]*(?:\.\d+)?(?:e\d+)?)(%| MB| million)?", manual("limits.md"))
    scales = {"": 1, "%": 0.01, " MB": 1e6, " million": 1e6}
    numbers = {round(float(number.replace(",", "")) * scales[unit], 9) for number, unit in written}
    assert [name for name, value in vars(limits).items() if name.isupper() and value not in numbers] == []


@each_page
def test_files_that_are_named_exist(page):
    named = re.findall(r"\b(?:tests|specs|benchmarks|relcalc)/[a-z][\w/-]*\.\w+", page.read_text("utf-8"))
    assert [name for name in named if not (ROOT / name).exists()] == []
