"""An in-process bench dies with its run. To resume, its specimens are aged again as recorded."""

from collections.abc import Callable

import numpy as np

from experiments.breakdown.outcomes import specimen_outcomes
from experiments.breakdown.recipes import StepStressRecipe
from experiments.record.stored import load_run
from instruments.links.link import Wiring
from labdaq.running.benches import simulate
from labdaq.running.job import Job


def replayed_wiring(job: Job) -> Callable[[], Wiring]:
    simulated, wiring = simulate(job.bench)
    item = job.items[0]
    if isinstance(item.recipe, StepStressRecipe):
        channels = {specimen.name: specimen.channel for specimen in item.recipe.specimens}
        for outcome in specimen_outcomes(load_run(item.folder.journal)):
            cell = simulated.cells[channels[outcome.specimen.name]]
            cell.mount()  # as the operator did, so that the seed gives the same specimen
            spans = np.diff(outcome.history_time, append=outcome.time_from)
            for volts, seconds in zip(
                outcome.history_voltage.tolist(), spans.tolist(), strict=True
            ):
                cell.endure(volts, seconds)
            if outcome.status == "failed":
                cell.sheets[-1].broke_at = 0.0
    return wiring
