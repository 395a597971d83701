"""Record what a release gives for each of its specs, for test_released.py.

Run it in a checkout of the release, with that checkout on PYTHONPATH, and redirect its output to recording.jsonl.
"""

import csv
import io
import json
from pathlib import Path

from click.testing import CliRunner

import relcalc
from relcalc.cli.program import program

METHODS = ("exact", "pearson", "phasetype", "radner", "montecarlo")
QUICKER_TO_SIMULATE = {"radner-geometric": "--set order=3", "radner-two-limits": "--set order=2"}


def output(command, spec):
    """The command's JSON documents or CSV rows, or None if it refuses the model."""
    done = CliRunner().invoke(program, [*command.split(), "-"], input=spec, catch_exceptions=False)
    if done.exit_code > 1:
        return None
    if "--json" in command:
        return [json.loads(line) for line in done.stdout.splitlines()]
    if "csv" in command:
        return [{head: _cell(text) for head, text in row.items()} for row in csv.DictReader(io.StringIO(done.stdout))]
    return []


def options():
    commands = (program.get_command(None, name) for name in program.list_commands(None))
    return {
        command.name: [flag for each in command.params for flag in each.opts if "-" in flag] for command in commands
    }


def _cell(text):
    try:
        return text if text == "inf" else float(text)
    except ValueError:
        return text or None


def _commands(name, model):
    time = f"{model.at[-1] if model.at else 1:g}"
    yield f"evaluate --json --tree --reliability 0.9 --require R({time})>0.5"
    for method in METHODS:
        simulation = f"--samples 200 {QUICKER_TO_SIMULATE.get(name, '')}" if method == "montecarlo" else ""
        yield f"evaluate --json --method {method} --percentiles 10 --at {time} {simulation}".strip()
    yield f"compare --json --method auto --percentiles 50 --at {time}"
    yield f"importance --json --at {time}"
    yield "check --json"
    yield "convert"
    for parameter, value in list(model.parameters.items())[:1]:
        yield f"sweep --format csv --vary {parameter}={value:g} --require mttf>0 --minimize {parameter}"
    if name in ("pump-station", "transponder"):
        yield "report -o -"


def _rounded(value, key=""):
    if isinstance(value, dict):
        return {name: _rounded(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [] if key == "warnings" else [_rounded(item, key) for item in value]
    return float(f"{value:.{2 if 'error' in key else 10}g}") if isinstance(value, float) else value


if __name__ == "__main__":
    print(json.dumps({"names": relcalc.__all__, "options": options()}))
    for path in sorted(Path("specs").glob("*.yaml")):
        spec = "".join(line for line in path.read_text("utf-8").splitlines(True) if not line.startswith("#"))
        answers = {command: output(command, spec) for command in _commands(path.stem, relcalc.load(path))}
        answers = {command: _rounded(answer) for command, answer in answers.items() if answer is not None}
        print(json.dumps({"name": path.stem, "spec": spec, "answers": answers}, separators=(",", ":")))
