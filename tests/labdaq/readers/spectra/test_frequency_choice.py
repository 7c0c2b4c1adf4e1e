import pytest

from labdaq.readers.spectra.options import SweepOptions
from labdaq.readers.spectra.sweeps import read_sweeps


@pytest.mark.parametrize("omega", ["none", "W"])
def test_a_chosen_frequency_outranks_omega(tmp_path, omega):
    hertz = [1, 10, 100, 1000]
    rows = (f"{f},{7 * f},3,0.1\n" for f in hertz)
    (path := tmp_path / "sweep.csv").write_text("x,W,eps_real,eps_imag\n" + "".join(rows))
    options = SweepOptions(files=[path], column={"frequency": "x", "omega": omega})
    (sweep,) = read_sweeps(path, options).sweeps
    assert sweep.spectrum.frequency == pytest.approx(hertz)
