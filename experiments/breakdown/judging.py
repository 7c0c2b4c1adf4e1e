"""Turns the detector's findings and the operator's word into the outcomes of a step-stress test."""

import math
from collections.abc import Sequence
from typing import Any

from experiments.breakdown.detection import Finding
from experiments.breakdown.outcomes import Status
from experiments.breakdown.position import Position
from experiments.breakdown.probes import Probes
from experiments.breakdown.verdicts import verdict
from experiments.engine.run import Run

NEIGHBOURLY = 10.0
"""Seconds within which one breakdown's transient may have caused another."""


class Judge:
    def __init__(
        self, run: Run, positions: Sequence[Position], probes: Probes, driven: bool
    ) -> None:
        self.last_verdict = -math.inf
        self._run, self._positions, self._probes, self._driven = run, positions, probes, driven

    def act_on(self, finding: Finding) -> None:
        run, position = self._run, self._positions[finding.channel]
        match finding.kind:
            case "failed":
                self.rule(position, "failed")
            case "uncertain":
                self.doubt(position)
            case "returned":
                self._acquit(position, "has its voltage again, so it was not broken")
            case "interruption":
                text = "All live channels fell together: the supply is interrupted."
                run.alert("supply interrupted", "interruption", text)
            case "restored":
                run.alert("supply restored", "restored", "The supply is back.")

    def rule(self, position: Position, status: Status, reason: str = "") -> None:
        position.supply.suspend()
        self._drop_question(position)
        track, position.status = position.track, status
        position.closed |= status == "survived" or (status == "failed" and self._driven)
        live = track.last_live, track.voltage
        text, data = verdict(position.specimen, status, reason, live, track.time_to)
        if status == "failed":
            track.state = "failed"
            text, data = self._with_neighbour(position, text, data)
        self._run.event("outcome", text, **data)
        self.last_verdict = self._run.now()
        if status != "uncertain":  # its question is the alert
            self._run.alerts.send("breakdown" if status == "failed" else "profile ended", text)
        if status != "survived" and position.before:
            looks = [*position.before, *position.after]
            self._probes.keep(self._positions.index(position), position.specimen.name, looks)
            position.before.clear()

    def doubt(self, position: Position) -> None:
        position.track.state = "uncertain"
        self.rule(position, "uncertain", "No live channel shows whether the supply is there.")
        self.ask(position)

    def ask(self, position: Position) -> None:
        operator, channel = self._run.rack.operator, position.channel
        text = (
            f'"{position.specimen.name}" on channel {channel} has no voltage, and the readings '
            "cannot tell whether it or the supply failed. Is it broken or whole?"
        ) + (' "whole" switches its high voltage on again.' if self._driven else "")
        position.question = self._run.pose(
            text,
            ("broken", "whole"),
            lambda: "broken" if operator and operator.finds_broken(channel) else "whole",
        )

    def hear_answer(self, position: Position) -> None:
        answer = self._run.answer(position.question) if position.question else None
        if answer == "broken":
            self.rule(position, "failed", "Confirmed by the operator.")
        elif answer and position.due_step == len(position.steps):
            self.rule(position, "survived", "Found whole by the operator.")
        elif answer:
            position.track.found_whole(self._run.now())
            position.supply.permit()
            self._acquit(position, "was found whole by the operator")

    def accept_mark(self, position: Position, status: Status) -> None:
        """The operator's own verdict ends a specimen's test."""
        position.supply.suspend()
        self._drop_question(position)
        position.status, position.closed = status, True

    def _acquit(self, position: Position, why: str) -> None:
        self._drop_question(position)
        position.status, name = None, position.specimen.name
        self._run.alert("not broken", "outcome-withdrawn", f'"{name}" {why}.', specimen=name)

    def _drop_question(self, position: Position) -> None:
        if position.question:
            self._run.withdraw(position.question)
            position.question = None

    def _with_neighbour(
        self, position: Position, text: str, data: dict[str, Any]
    ) -> tuple[str, dict[str, Any]]:
        """Only a specimen that fell no later than this one can have harmed it."""
        fell = position.track.time_to
        for other in self._positions:
            close = 0 <= fell - other.track.time_to <= NEIGHBOURLY
            if other is not position and other.track.state == "failed" and close:
                name = other.specimen.name
                text += f' "{name}" fell within {NEIGHBOURLY:g} s before, and may have caused it.'
                return text, {**data, "neighbour": name}
        return text, data
