import pytest
from click.testing import CliRunner

from relcalc.cli.program import program


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command in a folder of its own. Keywords but `input` and `charset` are files to write there first."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)

    def run(*args, input=None, charset="utf-8", **files):
        for name, text in files.items():
            (tmp_path / f"{name}.yaml").write_text(text, encoding="utf-8")
        return CliRunner(charset=charset).invoke(program, args, input=input, catch_exceptions=False)

    return run
