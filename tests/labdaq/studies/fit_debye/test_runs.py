import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import labdaq
from instruments.readings import Flag
from labdaq.studies.fit_debye import resistance_at_60s
from tests.analysis.debye.specimens import AGED, SECONDS, SPARSE, Specimen
from tests.labdaq.studies.fit_debye.records import first, samples_of, series, warned, write_run


def test_the_simulated_bench_gives_its_specimen_back_from_the_record_and_its_export(cli, tmp_path):
    recipe, run, table = tmp_path / "pdc.toml", tmp_path / "run", tmp_path / "run.csv"
    recipe.write_text('kind="pdc"\nvoltage="1 kV"\npolarize="5000 s"\ndepolarize="5000 s"\n')
    assert cli("run", recipe, "--bench", "sim", "--out", run, "--yes", "--seed", 1).status == 0
    assert cli("export", run, table).status == 0
    for result in map(labdaq.fit_debye, (run, table)):
        assert_allclose(series(result, "tau"), AGED.tau, 0.01)
        assert_allclose(result.values["R_0"].value, AGED.r0, 0.01)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_run_needs_no_options(cli, tmp_path, sign):
    run = write_run(tmp_path / "run", samples_of(sign=sign))
    document = json.loads(cli("fit", "debye", run, "--json").out)
    truths = {"branches": 3, "tau_1": 1450, "tau_2": 180, "tau_3": 45, "R_0": 16.5e12}
    truths |= {"R_1": 293e12, "C_1": 1450 / 293e12, "amplitude_3": 1000 / 12.7e12}
    for name, truth in (truths | {"sigma_dc": 6.53e-14}).items():
        assert_allclose(document["values"][name]["value"], truth, 0.01, err_msg=name)
    assert [w for w in document["warnings"] if "SIMULATED" not in w] == []
    assert min(row["time"] for row in document["tables"]["fit"]) == 10


@pytest.mark.parametrize("options", [{}, {"cycle": 3}, {"cycle": 2, "phase": "depolarization"}])
def test_repeats_allow_for_the_charge_left_by_earlier_cycles(tmp_path, options):
    run = write_run(tmp_path / "run", samples_of(time=SECONDS[:1500], phases=6, fraction=1e-4))
    assert_allclose(series(labdaq.fit_debye(run, **options), "R"), AGED.resistance, 0.01)


def test_overflowed_readings_are_left_out_and_counted(tmp_path):
    samples = samples_of(time=SPARSE)
    samples["current"][30:34], samples["flag"][30:34] = 2e-9, Flag.OVERFLOW
    result = labdaq.fit_debye(write_run(tmp_path / "run", samples))
    assert_allclose(series(result, "tau"), AGED.tau, 0.02)
    assert warned(result, "4 readings flagged overflow")


def test_a_run_killed_in_polarization_is_fitted_as_far_as_it_goes(tmp_path):
    run = write_run(tmp_path / "run", first(samples_of(), 4000), finished=False)
    result = labdaq.fit_debye(run)
    assert_allclose(result.values["R_0"].value, AGED.r0, 0.01)
    assert warned(result, "did not finish")
    assert warned(result, "polarization of cycle 1 ends early, at 4000 s")


@pytest.mark.parametrize(("count", "cause"), [(0, "no polarization readings"), (3, "there are 3")])
def test_a_run_with_too_little_is_refused(cli, tmp_path, count, cause):
    outcome = cli("fit", "debye", write_run(tmp_path / "run", first(samples_of(), count), False))
    assert outcome.status == 2
    assert cause in outcome.err


def test_a_queue_is_averaged_with_the_scatter_between_specimens(tmp_path):
    for seed, factor in enumerate([0.9, 1.0, 1.1]):
        specimen = Specimen(AGED.r0 / factor, AGED.resistance / factor, AGED.tau)
        write_run(tmp_path / "queue" / str(seed), samples_of(specimen, SPARSE, seed=seed))
    result = labdaq.fit_debye(tmp_path / "queue")
    r0 = result.values["R_0"]
    assert_allclose(r0.value, AGED.r0, 1e-3)
    half = 4.303 * np.std(np.log([0.9, 1, 1.1]), ddof=1) / np.sqrt(3)
    assert_allclose([r0.low, r0.high], AGED.r0 * np.exp([-half, half]), 0.005)
    assert_allclose(
        result.tables["specimens"].columns["R_0"], AGED.r0 / np.array([0.9, 1, 1.1]), 1e-3
    )


def test_runs_charged_for_different_times_are_not_averaged(tmp_path):
    runs = [write_run(tmp_path / str(n), samples_of(time=SECONDS[:n])) for n in (300, 600)]
    with pytest.raises(labdaq.InputError, match="different charging time"):
        labdaq.fit_debye(*runs)


def test_notinghers_resistance_needs_no_fit(tmp_path):
    resistance, _ = resistance_at_60s(write_run(tmp_path / "run", samples_of(time=SECONDS[:600])))
    absorbed, returned = (current[59] for current in AGED.currents(SECONDS[:600]))
    assert_allclose(resistance.value, 1000 / (absorbed + returned), 0.003)
