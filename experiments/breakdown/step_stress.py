"""Holds specimens at one voltage after another for days, and logs until each breaks down."""

import math
from collections.abc import Mapping
from typing import Any

from experiments.breakdown.continuation import restore
from experiments.breakdown.detection import Detector
from experiments.breakdown.drive import Drive
from experiments.breakdown.judging import Judge
from experiments.breakdown.position import Position
from experiments.breakdown.probes import Probes
from experiments.breakdown.recipes import StepStressRecipe
from experiments.breakdown.supplies import Generator, Supply, Variac
from experiments.engine.run import Run
from instruments.readings import Flag
from instruments.units import format_quantity

_LINGER = 120.0
"""Seconds of logging after the last breakdown, in case a variac's channel comes back."""
_OFF_TARGET_PATIENCE = 300.0


def measure_step_stress(run: Run, recipe: StepStressRecipe) -> None:
    test = StepStress(run, recipe)
    began = previous = run.now()
    while not test.over():
        test.follow_profiles()
        test.sample()
        run.wait_until(began + (1 + (run.now() - began) // recipe.interval) * recipe.interval)
        test.age(run.now() - previous)
        previous = run.now()


class StepStress:
    def __init__(self, run: Run, recipe: StepStressRecipe) -> None:
        self._run, self._recipe = run, recipe
        self._driven = recipe.supply == "generator"
        self._detector = Detector(len(recipe.specimens), recipe.debounce, self._driven)
        self._positions = [self._position(index) for index in range(len(recipe.specimens))]
        channels = [run.bench.channels[position.channel] for position in self._positions]
        self._probes = Probes(run, channels, recipe.frequency)
        self._probes.prove([max(step.voltage for step in p.steps) for p in self._positions])
        self._judge = Judge(run, self._positions, self._probes, self._driven)
        if run.earlier and run.earlier.samples["time"].size:
            restore(self._positions, run.earlier, run.now(), self._driven)
            for position in self._positions:
                if position.status == "uncertain":
                    position.supply.suspend()
                    self._judge.ask(position)
        elif run.rack.operator:
            for position in self._positions:
                run.rack.operator.mount(position.channel)
        run.on_outcome = self._accept_mark
        run.display.details = self._details

    def over(self) -> bool:
        if not all(position.settled for position in self._positions):
            return False
        closed = all(position.closed for position in self._positions)
        if closed or self._run.now() > self._judge.last_verdict + _LINGER:
            for position in self._positions:
                position.supply.provide(0.0)
            return True
        return False

    def age(self, seconds: float) -> None:
        for position in self._positions:
            if position.target:
                position.on_test += seconds

    def follow_profiles(self) -> None:
        due = []
        for index, position in enumerate(self._positions):
            if position.question:
                self._judge.hear_answer(position)
            if (step := position.due_step) != position.step and not position.closed:
                self._begin_step(index, position, step)
                due += [position] * (position.status is None and step < len(position.steps))
            position.target = position.supply.provide(position.wanted)
        if due:
            self._announce(due)
        if self._driven and not any(position.target for position in self._positions):
            self._run.de_energised()

    def sample(self) -> None:
        run, positions = self._run, self._positions
        before = run.now()
        traces = self._probes.read_what_answers()
        time = (before + run.now()) / 2
        targets = [position.target for position in positions]
        voltages = [trace.amplitude for trace in traces]
        run.recorder.sample(time, *targets, *voltages, *[trace.flag for trace in traces])
        findings = self._detector.update(time, voltages, targets)
        for index, (position, trace) in enumerate(zip(positions, traces, strict=True)):
            position.remember(time, trace)
            position.supply.review(trace.amplitude)
            if trace.flag is Flag.CLIPPED:
                self._probes.expect(index, trace.amplitude)
            if position.status is None:
                self._compare_with_target(position, time)
        for finding in findings:
            self._judge.act_on(finding)
        for position in positions:
            if position.step == len(position.steps) and not position.closed:
                self._conclude(position)

    def _position(self, index: int) -> Position:
        run, recipe = self._run, self._recipe
        channel, steps = recipe.specimens[index].channel, recipe.profile(index)
        supply: Supply = Variac(run, channel)
        if self._driven:
            drive = Drive(run, channel, recipe.frequency, max(step.voltage for step in steps))
            supply = Generator(run, channel, drive, recipe.tolerance)
        track = self._detector.tracks[index]
        return Position(recipe.described(index), channel, steps, supply, track)

    def _begin_step(self, index: int, position: Position, step: int) -> None:
        position.step, position.off_target_since = step, math.nan
        position.off_target_told = False
        self._probes.expect(index, position.wanted)

    def _announce(self, due: list[Position]) -> None:
        groups: dict[float, list[str]] = {}
        for position in due:
            groups.setdefault(position.wanted, []).append(position.channel)
        moves = "; ".join(
            f"channel {', '.join(channels)} to {format_quantity(volts, 'Vpp')} "
            f"({format_quantity(volts / 2**1.5, 'Vrms')})"
            for volts, channels in groups.items()
        )
        data = {"targets": {position.specimen.name: position.wanted for position in due}}
        if self._driven:
            self._run.event("step", f"Stepping {moves}.", **data)
        else:
            self._run.alert("step due", "step", f"Turn {moves}.", **data)
        self._run.display.phase = f"step {max(position.step for position in due) + 1}"
        left = (p.step_ends[-1] - p.on_test for p in self._positions if not p.settled)
        self._run.display.ends_at = self._run.now() + max(left)

    def _compare_with_target(self, position: Position, time: float) -> None:
        measured, target = position.trace.amplitude, position.target
        if position.track.dead or not abs(measured - target) > self._recipe.tolerance * target > 0:
            position.off_target_since = math.nan
        elif math.isnan(position.off_target_since):
            position.off_target_since, position.off_target_told = time, False
        elif time - position.off_target_since > _OFF_TARGET_PATIENCE:
            if not position.off_target_told:
                shown = [format_quantity(volts, "Vpp", 3) for volts in (measured, target)]
                text = f"Channel {position.channel} stands at {shown[0]}, not {shown[1]}."
                self._run.alert("off target", "off-target", text, specimen=position.specimen.name)
            position.off_target_told = True

    def _conclude(self, position: Position) -> None:
        """At its profile's end a specimen is a survivor, unless it is without its voltage."""
        if position.status is None and not position.track.dead:
            turn_down = "" if self._driven else f" Turn channel {position.channel} down."
            self._judge.rule(position, "survived", f"Its profile has ended.{turn_down}")
        elif position.status is None and position.track.dead > self._recipe.debounce:
            if not position.track.witnessed:
                self._judge.doubt(position)
        elif position.status == "failed":
            position.closed = True

    def _accept_mark(self, outcome: Mapping[str, Any]) -> None:
        name, status = outcome["specimen"], outcome["status"]
        self._judge.accept_mark(next(p for p in self._positions if p.specimen.name == name), status)

    def _details(self) -> dict[str, Any]:
        tiles, waits = [], []
        for index, position in enumerate(self._positions):
            measured, live = position.trace.amplitude, position.track.last_live
            tiles.append(
                {
                    "specimen": position.specimen.name,
                    "channel": position.channel,
                    "state": position.state,
                    "target": position.target,
                    "voltage": None if math.isnan(measured) else measured,
                    "last_live": None if math.isnan(live) else live,
                    "waveform": self._probes.shown(index, position.trace),
                }
            )
            if not position.settled and 0 <= position.step < len(position.steps) - 1:
                waits.append(position.step_ends[position.step] - position.on_test)
        return {"specimens": tiles, "next_step_in": min(waits, default=None)}
