from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of real agency files, which may not be redistributed."""
    if not DATA.is_dir():
        pytest.skip("the real files in ../shared/data are absent")
    return DATA


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")


@pytest.fixture
def run(capsys):
    """Run the command line in this process: run("modes", "hake") -> (status, stdout, stderr)."""

    def call(*arguments):
        from broodline.cli.app import execute

        status = execute([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return status, captured.out, captured.err

    return call
