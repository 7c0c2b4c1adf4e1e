import numpy as np
import pytest

from experiments.breakdown.outcomes import specimen_outcomes
from labdaq.running.benches import open_bench
from tests.benches import run_in_process, settings

ONE = [{"name": "R1"}]


def with_channel(name, **changes):
    bench = open_bench("sim")
    channels = bench.channels | {name: bench.channels[name].model_copy(update=changes)}
    return bench.model_copy(update={"channels": channels})


@pytest.mark.parametrize("channel", ["G1", "G2"], ids=["multimeter", "oscilloscope"])
def test_each_breakdown_voltage_is_the_last_one_measured(tmp_path, channel):
    specimens = [{"name": f"R{number}"} for number in range(3)]
    run, simulated = run_in_process(
        tmp_path, settings("ramp", channel=channel, specimens=specimens)
    )
    truth = simulated.truth()["channels"][channel]["specimens"]
    for outcome, sheet in zip(specimen_outcomes(run), truth, strict=True):
        assert outcome.status == "failed"
        assert outcome.voltage == pytest.approx(sheet["broke_under"], rel=0.01)
        assert outcome.voltage in run.samples["voltage"]
        assert run.verdicts()[outcome.specimen.name]["field"] == outcome.voltage / 0.073e-3
    first = run.samples["specimen"] == 1
    assert np.polyfit(run.samples["time"][first], run.samples["target"][first], 1)[
        0
    ] == pytest.approx(26.5, rel=0.005)
    assert run.events_of("output-on")[0].data["voltage"] == run.samples["target"][0] == 3000
    assert len(run.events_of("question")) == 2
    assert bool(run.waveforms) == (channel == "G2")
    assert not simulated.energised


def test_a_specimen_that_reaches_the_limit_is_censored(tmp_path):
    run, _ = run_in_process(tmp_path, settings("ramp", limit="4 kVpp", specimens=ONE))
    (outcome,) = specimen_outcomes(run)
    assert (outcome.status, outcome.time_to) == ("survived", np.inf)
    assert run.samples["target"].max() == pytest.approx(4000, rel=1e-3)


@pytest.mark.parametrize("gains", [(5.0, 3000.0), (20.0, 3000.0)])
def test_a_wrong_gain_stops_the_run_at_its_first_reading(tmp_path, gains):
    bench = with_channel("G1", gains=gains)
    run, simulated = run_in_process(tmp_path, settings("ramp", start="8 kVpp"), bench=bench)
    assert run.ending.state == "failed"
    assert "Check its gains" in run.ending.reason
    assert run.samples["voltage"].tolist() == [pytest.approx(3000, rel=0.01)]
    assert not simulated.energised


def test_losing_the_monitor_switches_off(tmp_path):
    run, simulated = run_in_process(tmp_path, settings("ramp"), ["silence:multimeter@30"])
    assert (run.ending.state, simulated.energised) == ("failed", False)
    assert specimen_outcomes(run)[0].status == "survived"


@pytest.mark.parametrize("seed", range(3))
def test_a_modulated_ramp_rises_once_from_zero_wherever_the_output_comes_on(tmp_path, seed):
    given = settings("ramp", method="modulated", specimens=ONE, interval="1 s")
    run, simulated = run_in_process(tmp_path, given, seed=seed)
    (outcome,) = specimen_outcomes(run)
    (sheet,) = simulated.truth()["channels"]["G1"]["specimens"]
    assert outcome.voltage == pytest.approx(sheet["broke_under"], rel=0.01)
    stressed = run.samples["voltage"][run.samples["voltage"] > 3300]
    assert 0 < np.diff(stressed).min() <= np.diff(stressed).max() < 60


def test_a_modulated_ramp_is_switched_off_before_it_starts_again(tmp_path):
    given = settings("ramp", method="modulated", specimens=ONE, limit="5 kVpp", rate="50 Vpp/s")
    run, _ = run_in_process(tmp_path, given)
    assert specimen_outcomes(run)[0].status == "survived"
    assert 4400 < run.samples["voltage"][-1] == run.samples["voltage"].max() <= 5000
