import pytest

from labdaq.studies.fit_life_stress import STUDY


@pytest.fixture(autouse=True)
def in_a_folder_of_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in STUDY.examples.items():
        (tmp_path / name).write_text(text(), encoding="utf-8")


@pytest.fixture
def table(tmp_path):
    """Writes a table whose lines are parted by bars."""

    def write(lines, name="lives.csv"):
        (tmp_path / name).write_text(lines.replace("|", "\n") + "\n", encoding="utf-8")
        return name

    return write


@pytest.fixture
def fit():
    """The study without its calibration, which takes most of its time."""
    return lambda *files, **options: STUDY.run({"files": files, "calibrate": False, **options})
