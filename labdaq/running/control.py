"""What an operator can do to a run from outside it, whether it is going or over."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal

import psutil

from experiments.breakdown.verdicts import correction
from experiments.engine import safety
from experiments.engine.commands import Command, Inbox
from experiments.engine.status import Status, owning, publish, read_status
from experiments.kinds import parse_recipe, plan_for
from experiments.record.entries import Event
from experiments.record.folder import RunFolder
from experiments.record.journal import JournalReader
from experiments.record.recorder import Recorder
from experiments.record.stored import load_run
from instruments.bench import Bench
from instruments.errors import InputError
from instruments.rack import InUseError, Rack, claimed
from labdaq.running.benches import wiring_for

_LONGEST_STOP = 40.0
_SKIPPABLE = ("warm-up", "pre-discharge", "polarization", "depolarization")


def request_stop(folder: RunFolder) -> None:
    """Returns at once. `stop` also waits, and deals with a run that does not listen."""
    with suppress(OSError):
        Inbox(folder).request_stop()


def stop(folder: RunFolder) -> Status:
    """End a run, by force if need be, and see that its sources are off."""
    request_stop(folder)
    give_up = time.monotonic() + _LONGEST_STOP
    while (status := read_status(folder)).alive and status.state != "queued":
        if status.state == "unresponsive" or time.monotonic() > give_up:
            try:
                psutil.Process(status.pid or -1).kill()  # its guardian takes over
            except (psutil.AccessDenied, ValueError):
                raise InputError(f"{folder.path}: only its owner can stop this run.") from None
            except psutil.NoSuchProcess:
                if time.monotonic() > give_up:
                    raise InputError(f"{folder.path}: stop it on its own computer.") from None
        request_stop(folder)
        time.sleep(0.05)
    if status.alive or status.energised is False:
        return status
    return _make_safe(folder, status)


def recover(folder: RunFolder) -> Status:
    """Rebuild `run.h5` from the journal."""
    return _amend(folder, None)


def note(folder: RunFolder, text: str) -> None:
    if not text.strip() or len(text) > 10_000:
        raise InputError("A note holds 1 to 10,000 characters.")
    _add(folder, "note", text, {})


def mark(folder: RunFolder, specimen: str, status: str, reason: str = "") -> str:
    """Give a specimen's fate as the operator knows it. Returns it in words."""
    run = replace(load_run(folder.journal), path=folder.path)
    standing = read_status(folder)
    tested = {event.data["specimen"] for event in run.events_of("specimen")}
    text, data = correction(run, specimen, status, reason)
    going = standing.alive and specimen not in run.verdicts()
    if run.kind == "ramp" and (going or specimen not in tested):
        raise InputError(
            f'{folder.path}: the ramp of "{specimen}" is not over. Mark it afterwards.'
        )
    _add(folder, "outcome", text, data)
    return text


def answer(folder: RunFolder, choice: str, question: str | None = None) -> None:
    """`question` is its key, which is needed only while several are open."""
    questions = [q for q in read_status(folder).questions if question in (None, q["key"])]
    if not questions:
        raise InputError(f"{folder.path}: the run is not asking that. See `labdaq status`.")
    if len(questions) > 1:
        keys = " ".join(f"{q['key']}: {q['text']}" for q in questions)
        raise InputError(f"{folder.path}: several questions are open. Give --question. {keys}")
    if choice not in (choices := questions[0]["choices"]):
        raise InputError(f'"{choice}" is not an answer. Give one of: {", ".join(choices)}.')
    Inbox(folder).send(Command("answer", choice, {"question": questions[0]["key"]}))


def skip(folder: RunFolder) -> str:
    """End the present phase of a current measurement early. Returns its name."""
    status = read_status(folder)
    if status.state != "running" or status.phase not in _SKIPPABLE:
        raise InputError(f"{folder.path}: only a running {', '.join(_SKIPPABLE)} can be cut short.")
    Inbox(folder).send(Command("skip", status.phase))
    return status.phase


def _add(
    folder: RunFolder, kind: Literal["note", "outcome"], text: str, data: Mapping[str, Any]
) -> None:
    if not (read_status(folder).alive and Inbox(folder).deliver(Command(kind, text, data))):
        _amend(folder, Event(0.0, kind, text, data))


def _amend(folder: RunFolder, event: Event | None) -> Status:
    with owning(folder):
        recorder = Recorder(folder)
        folder.reserve.unlink(missing_ok=True)
        if event:
            recorder.add(replace(event, time=recorder.last_time))
        recorder.close()
        Inbox(folder).close()
    status = replace(read_status(folder), samples=recorder.samples)
    if status.state != "interrupted":  # whose reason a guardian may yet write
        publish(folder, status)
    return status


def _make_safe(folder: RunFolder, status: Status) -> Status:
    """The guardian may have died with its run."""
    header = JournalReader(folder.journal).header()
    resumed = [e.data["bench"] for e in load_run(folder.journal).events_of("resume")]
    bench = Bench.model_validate([header.bench, *resumed][-1])
    if bench.in_process:
        return replace(status, energised=False)
    plan = plan_for(parse_recipe(header.recipe, folder.journal), bench, folder.journal)
    rack = Rack(bench, plan.instruments, wiring_for(bench)())
    try:
        with claimed(bench, rack.sources, patience=5.0):
            doubts = safety.make_safe(rack.sources)
            rack.close()
    except InUseError as error:
        return replace(status, reason=f"{status.reason} {error}")
    report = safety.warning(doubts) if doubts else "Every source is now confirmed off."
    return replace(status, energised=bool(doubts), reason=f"{status.reason} {report}")
