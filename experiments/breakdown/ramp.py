"""Raises the voltage on one specimen after another, until each breaks down."""

import math
from collections import deque
from collections.abc import Iterator
from typing import Any

from experiments.breakdown.detection import LIVE_FRACTION
from experiments.breakdown.drive import Drive
from experiments.breakdown.outcomes import Status
from experiments.breakdown.planning import ramp_channel
from experiments.breakdown.probes import Probes
from experiments.breakdown.recipes import RampRecipe
from experiments.breakdown.verdicts import verdict
from experiments.engine.run import Run, RunFailedError
from instruments.afg3000 import modulation_period
from instruments.readings import NO_TRACE, Trace

_MOST_DISAGREEMENTS = 3
_ENVELOPE, _ENVELOPE_DOUBT = 0.955, 0.05
"""The generator's own ramp tops out between 0.91 and 1.0 of the amplitude set."""
_PROVING = 0.08
"""The part of a modulation period for which its restart is watched before it is believed."""


def measure_ramp(run: Run, recipe: RampRecipe) -> None:
    channel = ramp_channel(recipe, run.bench)
    probes = Probes(run, [run.bench.channels[channel]], recipe.frequency)
    probes.prove([recipe.limit])
    probes.expect(0, recipe.limit)
    # A specimen whose ramp was interrupted has been stressed, so it is not ramped again.
    begun = {e.data["specimen"] for e in run.earlier.events_of("specimen")} if run.earlier else ()
    untested = [i for i, specimen in enumerate(recipe.specimens) if specimen.name not in begun]
    for index in untested:
        name = recipe.specimens[index].name
        if index != untested[0] or run.earlier:
            run.display.phase, run.display.ends_at = "changing the specimen", None
            prompt = f'The voltage is off. Earth the cell, mount "{name}", and close the cage.'
            if run.ask(prompt, ("continue", "finish")) == "finish":
                return
        if run.rack.operator:
            run.rack.operator.mount(channel)
        run.event("specimen", f'"{name}" is on test.', specimen=name)
        Ramp(run, recipe, index, probes, Drive(run, channel, recipe.frequency, recipe.limit)).test()


class Ramp:
    def __init__(
        self, run: Run, recipe: RampRecipe, index: int, probes: Probes, drive: Drive
    ) -> None:
        self._run, self._recipe, self._index = run, recipe, index
        self._probes, self._drive = probes, drive
        self._specimen = recipe.described(index)
        self._looks: deque[tuple[float, Trace]] = deque([(math.nan, NO_TRACE)], maxlen=4)
        self._target = 0.0
        run.display.phase, run.display.details = "ramp", self._details

    def test(self) -> None:
        modulated = self._recipe.method == "modulated"
        tolerance = self._recipe.tolerance + _ENVELOPE_DOUBT * modulated
        live, disagreements = (math.nan, math.nan), 0
        for target in self._modulated_targets() if modulated else self._stepped_targets():
            time, measured = self._look(target)
            if measured < LIVE_FRACTION * target and not math.isnan(live[0]):
                dead_by = time
                time, measured = self._look(target)  # a dropout does not last
                if measured < LIVE_FRACTION * target:
                    return self._end("failed", live, dead_by)
            disagreements = 0 if abs(measured / target - 1) <= tolerance else disagreements + 1
            if disagreements >= (1 if math.isnan(live[0]) else _MOST_DISAGREEMENTS):
                raise self._drive.disagreement(measured, target)
            if not math.isnan(measured):
                live = time, measured
        return self._end("survived", live, math.nan)

    def _stepped_targets(self) -> Iterator[float]:
        run, recipe, drive = self._run, self._recipe, self._drive
        drive.switch_on()
        began, start = run.now(), recipe.start or drive.lowest
        run.display.ends_at = began + (recipe.limit - start) / recipe.rate
        yield drive.voltage
        level = 0.0
        while level < recipe.limit:
            level = min(recipe.limit, start + recipe.rate * (self._next_tick(began) - began))
            drive.set(level)
            yield drive.voltage

    def _modulated_targets(self) -> Iterator[float]:
        """The modulator runs freely and never stops, so only one sweep is let through."""
        run, recipe = self._run, self._recipe
        period = modulation_period(recipe.limit / recipe.rate)
        self._drive.switch_on(modulation=period)
        began = self._await_restart(period)
        self._drive.set(recipe.limit)
        run.display.ends_at = began + period
        while (time := self._next_tick(began)) < began + period - 3 * recipe.interval:
            yield _ENVELOPE * recipe.limit * (time - began) / period

    def _await_restart(self, period: float) -> float:
        """The output comes on anywhere in the sweep, so the amplitude stays least until it ends."""
        lowest, switched_on = self._drive.lowest, self._run.now()
        restart, previous = math.inf, (switched_on, 0.0)
        while self._next_tick(switched_on) < switched_on + period * (1 + 2 * _PROVING):
            time, measured = self._look(lowest)
            if measured > lowest * (1 + self._recipe.tolerance):
                raise self._drive.disagreement(measured, lowest)
            if measured > 2 * _PROVING * lowest:
                restart = math.inf
            elif previous[1] > 0.7 * lowest:
                restart = (previous[0] + time) / 2
            elif time > restart + _PROVING * period and measured > _PROVING * lowest / 2:
                return restart
            previous = time, measured
        raise RunFailedError(
            "The generator's ramp was not seen to restart. Check the chain and the specimen, or "
            'use method = "stepped".'
        )

    def _next_tick(self, began: float) -> float:
        interval = self._recipe.interval
        self._run.wait_until(began + (1 + (self._run.now() - began) // interval) * interval)
        return self._run.now()

    def _look(self, target: float) -> tuple[float, float]:
        before = self._run.now()
        (trace,) = self._probes.read()
        time, self._target = (before + self._run.now()) / 2, target
        self._looks.append((time, trace))
        self._run.recorder.sample(time, self._index + 1, target, trace.amplitude, trace.flag)
        return time, trace.amplitude

    def _end(self, status: Status, live: tuple[float, float], dead_by: float) -> None:
        text, data = verdict(self._specimen, status, "", live, dead_by)
        try:
            self._drive.switch_off()
            self._run.de_energised()
            self._target = 0.0
        finally:
            self._run.event("outcome", text, **data)
        if status == "failed":
            self._probes.keep(0, self._specimen.name, self._looks)

    def _details(self) -> dict[str, Any]:
        trace = self._looks[-1][1] if self._target else NO_TRACE
        return {
            "specimen": self._specimen.name,
            "target": self._target,
            "voltage": None if math.isnan(trace.amplitude) else trace.amplitude,
            "waveform": self._probes.shown(0, trace),
        }
