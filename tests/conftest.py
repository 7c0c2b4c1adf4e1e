import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep each test's settings, locks and list of runs away from the user's own."""
    monkeypatch.setenv("LABDAQ_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(scope="session")
def reference_data():
    """The folder of published data sets, which are not ours to distribute."""
    folder = os.environ.get("LABDAQ_REFERENCE_DATA")
    if not folder:
        pytest.skip("LABDAQ_REFERENCE_DATA does not name the folder of published data sets")
    return Path(folder)


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs the `labdaq` command in this process."""
    from labdaq.cli import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code, *capsys.readouterr())

    return run
