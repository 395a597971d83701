"""`relcalc example`: the list by topic, and models with their data."""

import json
from pathlib import Path

import pytest
from support import SPECS

from relcalc.cli.examples import TOPICS


def test_every_spec_has_one_topic():
    specs = [path.name.removesuffix(".yaml") for path in SPECS.rglob("*") if path.is_file()]
    listed = [name for names in TOPICS.values() for name in names]
    assert sorted(listed) == sorted(specs), "put each spec under one of TOPICS in cli/examples.py"


def test_the_list_is_grouped_in_every_format(cli):
    assert "Optimisation:\n  redundancy-allocation  " in cli("example").stdout
    first = json.loads(cli("example", "--json").stdout.splitlines()[0])
    assert first == {"name": "transponder", "title": "Satellite transponder", "topic": "Redundancy and spares"}
    assert cli("example", "--format", "csv").stdout.splitlines()[0] == "name,title,topic"


@pytest.mark.parametrize(
    ("target", "model"), [("work/mine.yaml", "work/mine.yaml"), ("work", "work/cooling-unit.yaml")]
)
def test_a_model_is_written_with_its_data(cli, target, model):
    Path("work").mkdir()
    for _ in range(2):  # files that are already the example's are no obstacle
        assert cli("example", "cooling-unit", "-o", target).exit_code == 0
    assert cli("check", model).exit_code == 0


def test_a_users_file_is_not_overwritten(cli):
    Path("cooling-board.csv").write_text("mine")
    done = cli("example", "cooling-unit", "-o", "model.yaml")
    assert done.exit_code == 2 and "cooling-board.csv exists" in done.stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"cooling-board.csv": "mine"}


def test_a_printed_model_says_how_to_get_its_data(cli):
    assert "-o cooling-unit.yaml" in " ".join(cli("example", "cooling-unit").stderr.split())
    assert cli("example", "transponder").stderr == ""


def test_a_path_from_the_manual_leads_to_the_example(cli):
    assert "relcalc example raid6 -o raid6.yaml" in " ".join(cli("evaluate", "specs/raid6.yaml").stderr.split())


def test_a_table_given_as_a_model_leads_to_fit(cli):
    cli("example", "cooling-fans.csv", "-o", "fans.csv")
    done = cli("evaluate", "fans.csv")
    assert done.exit_code == 2 and "`relcalc fit`" in done.stderr
