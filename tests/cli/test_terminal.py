import subprocess
import sys
from itertools import chain

import pytest

from broodline.cli.app import COMMANDS
from broodline.cli.printing import say_table


@pytest.mark.parametrize("command", ["", *chain(*COMMANDS.values())])
def test_help_names_no_python_type_for_an_option(run, command):
    status, out, _ = run(*command.split(), "--help")
    assert status == 0 and "--help" in out
    assert not [word for word in ("<bool>", "<int>", "<float>", "{STOCK}") if word in out]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("fishing", "Missing argument 'STOCK'"),
        ("fishin hake", "fishin"),
        ("modes hake --jsn", "--json"),
        ("simulate hake --years many", "--years"),
    ],
)
def test_a_usage_error_is_one_line(run, words, cause):
    status, out, err = run(*words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("Error: ") and cause in err and err.endswith(" --help\n")


def test_a_narrow_terminal_never_breaks_a_number(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    amounts = [66_653_240.0 + index for index in range(8)]
    say_table(["age", *["reproductive value"] * 8], [["first", *amounts]])
    out = capsys.readouterr().out
    assert all(f"{amount:,.0f}" in out for amount in amounts)
    assert out.count("reproductive") == 8 and out.count("first") == 4


def test_a_reader_that_leaves_early_causes_no_error():
    script = "from broodline.cli.app import main; main()"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, "--version"], **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_characters_without_a_font_get_one_warning(run, tmp_path):
    units = "units.numbers=\U00013000\U00013001"  # hieroglyphs
    status, _, err = run("simulate", "coho", "--set", units, "-o", tmp_path / "runs.png")
    assert status == 0 and err.count("Warning: ") == 1 and "drawn as boxes" in err
