"""How a run ended, as far as its record can tell."""

from collections.abc import Iterable
from contextlib import suppress

from experiments.record.entries import Ending, Event
from experiments.record.folder import RunFolder

LIFECYCLE = ("start", "resume", "end")


def recorded_ending(events: Iterable[Event]) -> Ending | None:
    """None while the last thing recorded of the run's life is that it began."""
    lifecycle = [event for event in events if event.kind in LIFECYCLE]
    if lifecycle and lifecycle[-1].kind == "end":
        return Ending(lifecycle[-1].data["state"], lifecycle[-1].text)
    return None


def interruption(folder: RunFolder) -> Ending:
    """The ending of a run that could not record its own."""
    with suppress(OSError):
        if report := folder.guardian_report.read_text(encoding="utf-8", errors="replace").strip():
            return Ending("interrupted", report)
    return Ending(
        "interrupted",
        "The record stops with no ending: the run was killed, or its computer went down.",
    )


def damage_event(time: float, lost_frames: int) -> Event:
    text = f"The journal is damaged: {lost_frames} of its entries could not be read."
    return Event(time, "damage", text, {"lost_frames": lost_frames})
