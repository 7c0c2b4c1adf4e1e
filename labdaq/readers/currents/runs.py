"""The curves of a recorded PDC or absorption run."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from analysis.debye.curves import Curve, Phase
from experiments.currents import curves as recorded
from experiments.record.stored import StoredRun, load_run
from instruments.errors import InputError
from instruments.readings import FLAG_NAMES, Flag
from instruments.units import format_quantity
from labdaq.readers.blocks import counted
from labdaq.readers.currents.measurement import Measurement
from labdaq.readers.currents.options import CurrentOptions


def read_run(path: Path, options: CurrentOptions) -> Measurement:
    run = load_run(path)
    cycles = recorded.current_cycles(run)
    if not cycles:
        raise InputError(
            f"{path}: the run has no polarization readings, so there is nothing to fit."
        )
    curves, warnings = [], run.cautions()
    flags: Counter[int] = Counter()
    switchings: list[float] = []
    for cycle in cycles:
        began = _start_of(run, cycle)
        phases: tuple[tuple[Phase, recorded.Curve | None, float], ...] = (
            ("polarization", cycle.polarization, began),
            ("depolarization", cycle.depolarization, began + cycle.charge_time),
        )
        for phase, curve, switched in phases:
            if curve is not None:
                sound = curve.flag == Flag.OK
                earlier = [switched - time for time in reversed(switchings)]
                curves.append(Curve.of(phase, curve.time[sound], curve.current[sound], earlier))
                flags.update(curve.flag[~sound].tolist())
                if not curve.complete:
                    warnings.append(
                        f"{path}: the {phase} of cycle {cycle.number} ends early, at "
                        f"{curve.time[-1]:.0f} s. It is used as far as it goes."
                    )
            switchings.append(switched)
    for flag, count in flags.items():
        warnings.append(f"{path}: left out {counted(count, 'reading')} flagged {FLAG_NAMES[flag]}.")
    specimen = recorded.current_recipe(run).specimen
    return Measurement(
        str(path),
        curves,
        abs(options.voltage or cycles[0].voltage),
        specimen.c0,
        specimen.temperature,
        is_run=True,
        warnings=[*warnings, *_disagreements(path, cycles[0], options)],
    )


def _start_of(run: StoredRun, cycle: recorded.Cycle) -> float:
    charging = run.samples["phase"] == recorded.PHASES.index("polarization")
    first = np.argmax(charging & (run.samples["cycle"] == cycle.number))
    return float(run.samples["time"][first] - run.samples["phase_time"][first])


def _disagreements(path: Path, cycle: recorded.Cycle, options: CurrentOptions) -> Iterator[str]:
    if options.voltage and abs(options.voltage) != abs(cycle.voltage):
        yield f"{path}: --voltage replaces the run's own {format_quantity(cycle.voltage, 'V')}."
    if (
        options.charge_time
        and abs(options.charge_time - cycle.charge_time) > 0.01 * cycle.charge_time
    ):
        yield f"{path}: --charge-time is ignored, as the run recorded {cycle.charge_time:.5g} s."
