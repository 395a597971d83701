import json

import pytest
from support import SPECS

from relcalc.errors import InputError
from relcalc.rendering.files import write_whole

LINES = """
blocks:
  supply: {exponential: {rate: 1}, shared: true}
  pump: {weibull: {shape: 2, scale: 5}}
  line: {series: [supply, pump]}
system: {parallel: [line, line, {series: [supply, pump, pump]}]}
"""


def test_check_tells_shared_items_from_copies(cli):
    text = cli("check", input=LINES, charset="ascii").stdout
    assert "|- 2 x line: series" in text
    assert "supply [shared: the same item as above]" in text
    assert "2 x pump [copies of the above]" in text
    found = json.loads(cli("check", "--json", input=LINES).stdout)
    assert (found["components"], found["shared"], found["copies"]) == (5, {"supply": 3}, {"line": 2, "pump": 4})


def test_check_refuses_sharing_that_has_no_meaning(cli):
    done = cli("check", input=LINES.replace("parallel", "standby").replace("shared:", "repair: pump, shared:"))
    assert done.exit_code == 3
    assert "supply" in done.stderr


def test_check_stays_short_on_a_vast_system(cli):
    blocks = "".join(f"  b{n + 1}: {{series: [b{n}, {{parallel: {{n: 999, of: b{n}}}}}]}}\n" for n in range(120))
    done = cli("check", input=f"blocks:\n  b0: {{exponential: {{rate: 1}}}}\n{blocks}system: b120")
    assert "about 1e360 components" in done.stdout
    assert len(done.stdout.splitlines()) < 120


def test_check_shortens_a_long_list_unless_told_not_to(cli):
    model = "system:\n  series:\n" + "".join(f"  - exponential: {{mean: {n + 1}}}\n" for n in range(500))
    assert "and 480 more" in cli("check", input=model).stdout
    assert cli("check", "--full", input=model).stdout.count("exponential") == 500


def test_example_lists_and_prints_the_specs(cli):
    listed = [json.loads(line) for line in cli("example", "--json").stdout.splitlines()]
    assert {row["name"] for row in listed} >= {path.stem for path in SPECS.glob("*.yaml")} >= {"transponder"}
    assert all(row["title"] for row in listed)
    assert cli("example", "transponder").stdout == (SPECS / "transponder.yaml").read_text("utf-8")
    assert "did you mean transponder" in cli("example", "transpnder").stderr


def test_schema_is_json(cli):
    assert "system" in json.loads(cli("schema").stdout)["properties"]


def test_a_converted_tree_gives_the_same_answer(cli):
    tree = 'toplevel "top";\n"top" and "a" "b";\n"a" lambda=1;\n"b" lambda=1;\n'
    assert cli("convert", "-o", "tree.yaml", input=tree).exit_code == 0
    assert json.loads(cli("evaluate", "tree.yaml", "--json").stdout)["mttf"] == pytest.approx(1.5, rel=1e-9)


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    target = tmp_path / "report.html"
    write_whole(target, b"old")

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_whole(target, b"new")
    assert [(path, path.read_bytes()) for path in tmp_path.iterdir()] == [(target, b"old")]


def test_a_repair_has_a_line_of_its_own_and_a_lognormal_its_median(cli):
    text = cli("check", input="system: {fixed: {time: 9}, repair: {lognormal: {median: 8, sigma: 1}}}").stdout
    assert text.splitlines()[1].startswith("  repair lognormal (median 8, ")
