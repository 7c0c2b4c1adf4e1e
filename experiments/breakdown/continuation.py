"""Takes up a step-stress test where its record left off."""

import math
from collections.abc import Sequence

import numpy as np

from experiments.breakdown.outcomes import last_live_reading
from experiments.breakdown.position import Position
from experiments.record.stored import StoredRun


def restore(positions: Sequence[Position], earlier: StoredRun, now: float, driven: bool) -> None:
    times, verdicts = earlier.samples["time"], earlier.verdicts()
    for index, position in enumerate(positions):
        # A variac stayed up through the gap. A generator was switched off.
        position.on_test = _time_driven(earlier, index) if driven else now - float(times[0])
        track, known = position.track, verdicts.get(position.specimen.name, {})
        time, voltage, dead_by = last_live_reading(earlier, index)
        if known.get("time_from") is not None and known.get("time_to") is not None:
            time, voltage, dead_by = known["time_from"], known["voltage"], known["time_to"]
        if not math.isnan(time):
            track.saw_live(time, voltage)
        position.status = status = known.get("status")
        if status in ("failed", "uncertain"):
            track.state, track.dead, track.first_dead = status, 1, dead_by
        final = known.get("final") or status in ("survived", "excluded")
        position.closed = bool(final or (driven and status == "failed"))


def _time_driven(earlier: StoredRun, index: int) -> float:
    times = earlier.samples["time"]
    counted = earlier.samples["target"][:-1, index] > 0
    for resumed in earlier.events_of("resume"):
        if 0 < (first := int(np.searchsorted(times, resumed.time))) < len(times):
            counted[first - 1] = False
    return float(np.diff(times)[counted].sum())
