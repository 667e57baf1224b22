import sys

import pytest

from whitsim.cli import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs `whitsim` in an empty folder, and gives its exit status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["whitsim", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return call
