"""What shows only in a process of its own."""

import os
import re
import signal
import subprocess
import sys

import pytest

MODEL = "parameters: {rate: 1}\nsystem: {exponential: {rate: $rate}}\n"
RELCALC = [sys.executable, "-m", "relcalc"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="uses signals")


@pytest.mark.parametrize(
    ("args", "heavy"),
    [
        (["--help"], {"numpy", "rich", "yaml"}),
        (["check"], {"numpy", "rich"}),
        (["evaluate", "--json"], {"rich", "matplotlib", "scipy.stats", "scipy.optimize", "scipy.integrate"}),
    ],
)
def test_a_command_loads_only_what_it_needs(args, heavy):
    command = [sys.executable, "-X", "importtime", "-m", "relcalc", *args]
    done = subprocess.run(command, input=MODEL, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert not loaded & heavy


def long_sweep(tmp_path):
    (tmp_path / "model.yaml").write_text(MODEL)
    command = [*RELCALC, "sweep", str(tmp_path / "model.yaml"), "--vary", "rate=1:50000"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert process.stdout.readline().startswith(b"rate")
    return process


@posix
def test_a_closed_pipe_ends_quietly(tmp_path):
    with long_sweep(tmp_path) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
@pytest.mark.skipif(signal.getsignal(signal.SIGINT) == signal.SIG_IGN, reason="a background job ignores Ctrl-C")
def test_ctrl_c_ends_quietly(tmp_path):
    with long_sweep(tmp_path) as process:
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)


def test_running_out_of_memory_is_a_plain_error(cli, monkeypatch):
    def exhausted(*args):
        raise MemoryError

    monkeypatch.setattr("relcalc.analyses.summary.summarize", exhausted)
    done = cli("evaluate", input=MODEL)
    assert done.exit_code == 3
    assert "out of memory" in done.stderr


def test_help_leads_with_examples(cli):
    commands = re.findall(r"(?m)^  (\w+)  ", cli("--help").stdout.partition("Options:")[2])
    assert {"evaluate", "check", "report"} < set(commands)
    for command in commands:
        assert f"relcalc {command}" in cli(command, "--help").stdout.partition("Options:")[0].partition("Example")[2]
    assert "Did you mean 'evaluate'" in cli("evalute").stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("word", ["--help", "example"])
def test_a_full_disk_is_a_plain_error(word):
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*RELCALC, word], stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
