import csv
import json

import numpy as np
import pytest
import xlsxwriter

import labdaq
from labdaq.studies.fit_spectrum import STUDY

EPSILON_0 = 8.8541878188e-12
TRUTH = {"eps_inf": 2.7, "delta_eps_1": 0.9, "tau_1": 1.5, "alpha_1": 0.55, "sigma_dc": 6.5e-14}
SIMPLE = {"model": "cole-cole", "terms": 1}
F = np.logspace(-2, 3, 26)
S = 2j * np.pi * F


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in STUDY.examples.items():
        (tmp_path / name).write_text(text(), encoding="utf-8")


def write(name, header, *columns):
    np.savetxt(name, np.column_stack(columns), delimiter=",", header=header, comments="")
    return name


def sweep(eps, name="sweep.csv"):
    return write(name, "frequency,eps_real,eps_imag", F, eps.real, -eps.imag)


def assert_gives_the_truth(result):
    found = {name: result.values[name].value / true for name, true in TRUTH.items()}
    assert found == pytest.approx(dict.fromkeys(TRUTH, 1), rel=0.01)


def warns(result, text):
    return any(text in warning for warning in result.warnings)


def test_the_example_needs_no_options(cli):
    outcome = cli("fit", "spectrum", "simulated-sweep.csv", "--json")
    document = json.loads(outcome.out)
    for name, true in TRUTH.items():
        assert document["values"][name]["low"] < true < document["values"][name]["high"]
    assert (document["values"]["terms"]["value"], document["values"]["beta_1"]["value"]) == (1, 1)
    first = document["tables"]["fit"][0]
    assert first["frequency"] == 0.01
    assert first["model_real"] == pytest.approx(first["eps_real"], rel=0.01)
    assert first["model_imag"] == pytest.approx(first["eps_imag"], rel=0.01)
    (warning,) = document["warnings"]
    assert "simulated" in warning


def test_the_same_sweep_imports_from_excel():
    with xlsxwriter.Workbook("sweep.xlsx", {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(
            csv.reader(STUDY.examples["simulated-sweep.csv"]().split("\n"))
        ):
            sheet.write_row(number, 1, row)
    assert_gives_the_truth(labdaq.fit_spectrum("sweep.xlsx", **SIMPLE))


def test_unknown_headers_are_mapped_once_and_then_remembered(tmp_path):
    lines = STUDY.examples["simulated-sweep.csv"]().splitlines()
    lines[3] = "Takt,Wert1,Wert2,Wert3,Wert4,Wert5,Wert6,Wert7"
    for name in ("first.csv", "next.csv"):
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
    with pytest.raises(labdaq.InputError, match="--column frequency="):
        labdaq.fit_spectrum("first.csv")
    column = {"frequency": "Takt", "c_real": "Wert1 [pF]", "tan_delta": "Wert3 [%]"}
    labdaq.fit_spectrum("first.csv", column=column, save_mapping="ours.toml", **SIMPLE)
    assert_gives_the_truth(labdaq.fit_spectrum("next.csv", mapping="ours.toml", **SIMPLE))


def test_two_terms_found_unaided_fit_the_havnegpy_spectrum_as_well_as_its_author(reference_data):
    path = reference_data / "spectra" / "havnegpy_test_data.TXT"
    result = labdaq.fit_spectrum(path, model="havriliak-negami", terms=2, fmin=1.36, fmax="260 kHz")
    fit = {name: np.array(column) for name, column in result.tables["fit"].columns.items()}
    assert len(fit["frequency"]) == 33
    assert np.sqrt(np.mean((fit["model_imag"] / fit["eps_imag"] - 1) ** 2)) < 0.0064
    assert 1 / (2 * np.pi * result.values["tau_2"].value) == pytest.approx(2448.14, rel=0.05)


@pytest.mark.parametrize("model", ["cole-cole", "six-minute"])
def test_a_peak_below_the_window_is_flagged_as_extrapolated(model):
    path = sweep(2.687 + 0.185 / (1 + (S * 267.3) ** 0.1659))
    result = labdaq.fit_spectrum(path, model=model, terms=1, fmin="1 Hz")
    assert warns(result, "are extrapolated")
    assert warns(result, "the full Cole-Cole fit's 267 s") == (model == "six-minute")


def test_a_needless_term_a_wrong_model_and_a_step_are_each_warned_of():
    assert warns(labdaq.fit_spectrum("simulated-sweep.csv", model="cole-cole", terms=3), "Not det")
    assert warns(labdaq.fit_spectrum("simulated-sweep.csv", model="debye", terms=1), "misses")
    stepped = sweep((2.7 + 1 / (1 + S**0.5)) * (1 + 0.05 * (F > 3)))
    assert warns(labdaq.fit_spectrum(stepped, **SIMPLE), "fails the Kramers-Kronig")


def test_temperatures_give_the_energy_and_the_value_at_20_celsius():
    values = labdaq.fit_spectrum("simulated-sweeps-30-to-75.csv", **SIMPLE).values
    for name in ("", "_sigma_dc", "_tau_1"):
        assert values[f"activation_energy{name}"].value == pytest.approx(0.8, abs=0.005)
    s = 100j * np.pi * np.exp(0.8 * 11604.518 * (1 / 293.15 - 1 / 318.15))
    eps = 2.7 + 0.9 / (1 + (1.5 * s) ** 0.45) + 6.5e-14 / (s * EPSILON_0)
    corrected = values["tan_delta_50hz_corrected"]
    assert corrected.low < -eps.imag / eps.real < corrected.high < 1.02 * corrected.low


def currents(header="time,polarization,depolarization"):
    """Of a 10 pF cell at 1 kV: Δε = 1 at 300 s, 0.5 at 8 s, and σ/ε₀ = 0.01 /s."""
    time, tau = np.geomspace(0.5, 3000, 200), np.array([300.0, 8.0])
    branches = np.array([1, 0.5]) / tau * np.exp(-time[:, None] / tau)
    both = 1e-8 * np.array([0.01 + branches.sum(axis=1), branches @ np.expm1(-3000 / tau)])
    return write("pdc.csv", header, time, *np.random.default_rng(0).normal(both, 1e-15))


def circuit(s):
    return 2.7 + 1 / (1 + 300 * s) + 0.5 / (1 + 8 * s) + 0.01 / s


def test_currents_convert_to_a_loss():
    result = labdaq.fit_spectrum(currents(), voltage="1 kV", c0="10 pF")
    table = result.tables["pdc"].columns
    expected = -circuit(2j * np.pi * np.array(table["frequency"])).imag
    np.testing.assert_allclose(table["eps_imag"], expected, rtol=1e-3)
    assert warns(result, "Give --c-inf")
    options = {"voltage": "1 kV", "c_inf": "27 pF", "model": "debye", "terms": 2}
    tau = labdaq.fit_spectrum("pdc.csv", **options).values["tau_1"]
    assert (tau.value, tau.low) == (pytest.approx(300, rel=1e-3), None)


def test_currents_extend_a_sweep_down_to_a_peak_that_it_missed():
    options = {"pdc": currents(), "c0": "10 pF", "model": "debye", "terms": 2}
    result = labdaq.fit_spectrum(sweep(circuit(S)), voltage="1 kV", **options)
    assert result.values["tau_1"].value == pytest.approx(300, rel=1e-3)
    assert result.tables["fit"].columns["frequency"][0] == pytest.approx(0.1 / 3000)
    assert not warns(result, "extrapolated")
    assert warns(labdaq.fit_spectrum("sweep.csv", voltage="2 kV", **options), "Check --voltage")


def test_a_folder_fits_to_one_table_past_a_bad_file_and_its_own_output(tmp_path):
    (tmp_path / "broken.csv").write_text("frequency,eps_real\n1,2\n2,3\n")
    for _ in range(2):
        result = labdaq.fit_spectrum(".", save_table="all.csv", **SIMPLE)
        assert result.tables["failures"].columns["file"] == ["broken.csv"]
        assert len((tmp_path / "all.csv").read_text(encoding="utf-8").splitlines()) == 1 + 5


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--fmin", "1 MHz"], "no point lies between"),
        (["--fmin", "500 Hz"], "different frequencies"),
        (["--fmin", "10 Hz", "--fmax", "1 Hz"], "Swap them"),
        (["--sweep", "7"], 'there is no sweep "7"'),
        (["--diameter", "20 mm"], "go together"),
    ],
)
def test_bad_options_get_one_message(cli, flags, message):
    outcome = cli("fit", "spectrum", "simulated-sweep.csv", *flags)
    assert outcome.status == 2
    assert message in " ".join(outcome.err.split())
