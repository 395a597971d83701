"""Just enough of a shell to run the manual's commands on any platform, with relcalc in this process."""

import glob
import re
import shlex
import shutil
import subprocess
import tomllib
from pathlib import Path

from click.testing import CliRunner
from support import ROOT

from relcalc.cli.program import program


def lines_of(script):
    """Each command line, without its comment."""
    lines = (shlex.split(line, comments=True) for line in script.replace("\\\n", " ").splitlines())
    return [words for words in lines if words]


def split_at(sign, words):
    parts = [[]]
    for word in words:
        parts.append([]) if word == sign else parts[-1].append(word)
    return parts


def run(script):
    """What the script prints. Every command must succeed."""
    return "".join(_pipeline(part) for words in lines_of(script) for part in split_at("&&", words))


def _pipeline(words):
    words, *target = split_at(">", words)
    text = ""
    for name, *args in split_at("|", words):
        command = _COMMANDS.get(Path(name).name)
        assert command, f"{name} cannot run unattended: put it in a text block"
        text = command([path for arg in args for path in _expanded(arg)], text)
    if target and target != [["/dev/null"]]:
        Path(target[0][0]).write_text(text, encoding="utf-8")
    return "" if target else text


def _expanded(word):
    return sorted(glob.glob(word)) if re.fullmatch(r"\S*\*\S*\.(yaml|dft|xml)", word) else [word]


def _relcalc(args, piped):
    done = CliRunner().invoke(program, args, input=piped, catch_exceptions=False, env={"COLUMNS": None})
    assert done.exit_code == 0, f"relcalc {shlex.join(args)}\n{done.stderr}"
    return done.stdout


def _jq(args, piped):
    if not shutil.which("jq"):
        return ""
    text = subprocess.run(["jq", *args], input=piped, capture_output=True, encoding="utf-8", check=True).stdout
    assert text.strip() not in ("", "null"), f"jq {shlex.join(args)} finds nothing"
    return text


def _make(args, piped):
    """Not run, since this test is itself part of `make test`."""
    targets = re.findall(r"(?m)^([\w-]+):", (ROOT / "Makefile").read_text("utf-8"))
    assert {arg for arg in args if "=" not in arg} <= set(targets)
    return ""


def _pip(args, piped):
    """Not run, since it needs a registry."""
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    assert "install" in args
    assert {extra for named in re.findall(r"\[(.*?)\]", " ".join(args)) for extra in named.split(",")} <= set(extras)
    return ""


def _activate(args, piped):
    assert args == [".venv/bin/activate"]
    return ""


_COMMANDS = {
    "relcalc": _relcalc,
    "jq": _jq,
    "echo": lambda args, piped: " ".join(args) + "\n",
    "cat": lambda args, piped: "".join(Path(arg).read_text("utf-8") for arg in args),
    "make": _make,
    "pip": _pip,
    "pipx": _pip,
    "source": _activate,
    "": _activate,  # the name of the path "."
}
