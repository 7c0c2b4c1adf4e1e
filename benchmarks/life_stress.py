"""Coverage of the life-stress intervals for six specimens, and the speed of the fit.

python -m benchmarks.life_stress [speed|history|coverage|other-coverage]
"""

import math
import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from analysis.estimate import Estimate
from analysis.life_stress.draws import life_model
from analysis.life_stress.fit import fit_life_stress
from analysis.life_stress.history import History
from analysis.life_stress.inference import Inference, quoted
from analysis.life_stress.laws import LAWS, Condition
from analysis.life_stress.model import Model
from analysis.life_stress.specimens import Specimens
from analysis.life_stress.targets import Target, life_target
from analysis.lifetimes.observations import Observations
from benchmarks.timing import best_times, show, show_ratio
from labdaq.studies.fit_life_stress import STUDY
from tests.labdaq.readers.life.step_stress_runs import write_run

KILOVOLTS, HOURS = np.array([3.0, 5, 7, 9, 10]), np.array([24.0, 72, 24, 24, 24])
"""Basu's profile at 45 °C. The one at 60 °C lacks the last step."""
FAILURES_AT_60 = np.array([56, 60.12, 96.278, 98.71, 98.97, 106.54])
N, SHAPE, SCALE_AT_5_KV = 10.0, 1.5, 150.0
MODEL = Model(LAWS["ipl"], "weibull", Condition(3.0))
B1_AT_3_KV = SCALE_AT_5_KV * (5 / 3) ** N * (-math.log(0.99)) ** (1 / SHAPE)
SAMPLES = 1000
READINGS = 350_000
Claim = tuple[str, Estimate, float]
"""What is estimated, its interval, and the truth."""


def simulated_test(rng: np.random.Generator) -> Specimens:
    """Six lives, by inverting the exposure directly and not with the code under test."""
    exposure = np.append(0, np.cumsum(HOURS * (KILOVOLTS / 5) ** N / SCALE_AT_5_KV))
    endured = rng.weibull(SHAPE, 6)
    lives = np.interp(endured, exposure, np.append(0, np.cumsum(HOURS)))
    profile = History.steps(KILOVOLTS, HOURS)
    return Specimens.of(Observations.of(lives, endured < exposure[-1]), [profile] * 6)


def of_n(inference: Inference) -> Iterator[Claim]:
    yield from both_ways("n", inference, inference.fit.targets["n"], N)
    drawn = life_model(inference).life(History.constant(3), 0.01)
    yield "the 1 % life at 3 kV, from draws", drawn, B1_AT_3_KV


def of_shape_and_life(inference: Inference) -> Iterator[Claim]:
    yield from both_ways("the shape", inference, inference.fit.targets["shape"], SHAPE)
    life = life_target(MODEL, Condition(3.0), 0.01)
    yield from both_ways("the 1 % life at 3 kV", inference, life, B1_AT_3_KV)


def both_ways(what: str, inference: Inference, target: Target, truth: float) -> Iterator[Claim]:
    for name, way in ((what, inference), (f"{what}, uncalibrated", inference.uncalibrated())):
        yield name, quoted(target, way.estimates({what: target})[what]), truth


def coverage(claims: Callable[[Inference], Iterator[Claim]]) -> None:
    """Every sample counts, also one with no finite estimate, whose interval is open."""
    rng = np.random.default_rng(2021)
    too_high: Counter[str] = Counter()
    too_low: Counter[str] = Counter()
    for _ in range(SAMPLES):
        for what, found, truth in claims(Inference(fit_life_stress(simulated_test(rng), MODEL))):
            too_high[what] += found.low > truth
            too_low[what] += found.high < truth
    for what in too_high:
        high, low = (100 * misses[what] / SAMPLES for misses in (too_high, too_low))
        covered = 100 - high - low
        target = () if "uncalibrated" in what else ("93 to 97 %", 93 <= covered <= 97)
        measured = f"{covered:.1f} % (high {high:.1f}, low {low:.1f})"
        show(f"Coverage of {what}, {SAMPLES} tests", measured, *target)


def speed() -> None:
    """Each starts from plain arrays, and gives n, the shape and the log-likelihood."""
    from surpyval import WeibullAFT

    def ours() -> tuple[float, ...]:
        profile = History.steps(KILOVOLTS[:4], HOURS[:4])
        fit = fit_life_stress(Specimens.of(Observations.of(FAILURES_AT_60), [profile] * 6), MODEL)
        return fit.value("n"), fit.value("shape"), fit.log_likelihood

    opens = np.cumsum(HOURS) - HOURS
    specimen, step = np.nonzero(FAILURES_AT_60[:, None] > opens)
    closes = np.minimum(opens[step] + HOURS[step], FAILURES_AT_60[specimen])
    censored = (closes < FAILURES_AT_60[specimen]).astype(int)
    log_stress = np.log(KILOVOLTS[step, None] / 5)

    def theirs() -> tuple[float, ...]:
        model = WeibullAFT.fit_tvc(specimen, opens[step], closes, censored, log_stress)
        return model.params[2], model.params[1], -model.neg_ll()

    warnings.simplefilter("ignore")
    np.testing.assert_allclose(theirs(), ours(), rtol=1e-3)
    peer, *own = best_times(theirs, ours, ours, rounds=15, clock=time.process_time)
    show_ratio("Step-stress fit of six failures, against surpyval", min(own), peer, 20)


def history() -> None:
    """The whole study, from the files to the result, with every specimen read to near the end."""
    steps = [(3, 24), (5, 144), (6, 12), (7, 15)]
    lives = np.array([165.0, 176.5, 181.2, 184.4, 187.9, 194.4])
    interval = 3600 * lives.max() / READINGS
    with tempfile.TemporaryDirectory() as folder:
        run, times, log = (Path(folder, name) for name in ("run", "times.csv", "log.csv"))
        written = write_run(run, steps, lives, interval=interval, noise=0.01)
        rows = "".join(f"{number},{life}\n" for number, life in enumerate(lives))
        times.write_text(f"specimen,time [h]\n{rows}", encoding="utf-8")
        with log.open("w", encoding="utf-8") as file:
            file.write("specimen,time [s],stress [Vpp]\n")
            for number, volts in enumerate(written["voltage"].T):
                table = np.column_stack([written["time"], volts])
                np.savetxt(file, table, f"{number},%.2f,%.1f")
        for what, given in (
            ("a run", {"files": [run]}),
            ("a CSV log", {"files": [times], "profile": [log]}),
        ):
            (seconds,) = best_times(partial(STUDY.run, given), rounds=3, clock=time.process_time)
            show(f"6 × {READINGS:,} readings in {what}", f"{seconds:.2f} s", "2 s", seconds < 2)


PARTS = {
    "speed": speed,
    "history": history,
    "coverage": partial(coverage, of_n),
    "other-coverage": partial(coverage, of_shape_and_life),
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
