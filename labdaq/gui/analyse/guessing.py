"""Which study suits the files that were opened."""

from collections.abc import Sequence
from pathlib import Path

from experiments.record.folder import RunFolder
from experiments.record.journal import JournalReader
from experiments.record.stored import is_run, load_run
from instruments.errors import InputError
from labdaq.gui.analyse.studies import load
from labdaq.readers.blocks import Block
from labdaq.readers.files import read_blocks
from labdaq.readers.folders import entries_of, is_plain_folder
from labdaq.readers.options import ReadingOptions
from labdaq.readers.roles import match_roles

_OF_KIND = {
    "pdc": "fit_debye",
    "absorption": "fit_debye",
    "ramp": "fit_weibull",
    "step-stress": "fit_life_stress",
}
_SIGNS = (
    ("fit_spectrum", "frequency|omega"),
    ("pd", "charge phase"),
    ("life_tan_delta", "voltage U V|W"),
    ("life_runaway", "ageing_temperature time tan_delta"),
    ("life_thermal", "ageing_temperature relative|resistance|life"),
    ("fit_debye", "time current|polarization|depolarization"),
    ("life_electrothermal", "time temperature field_ratio|field"),
    ("history", "time load"),
    ("fit_life_stress", "time|time_from stress"),
    ("fit_weibull", "time|time_from|voltage|voltage_from"),
)
"""The columns that a table for each study has, the most telling first."""
_BLOCKS_TRIED = 20


def runs_unpacked(paths: Sequence[Path]) -> list[Path]:
    """A folder of nothing but runs, as a queue leaves it, stands for those runs."""
    unpacked = []
    for path in paths:
        inside = entries_of(path) if is_plain_folder(path) else []
        unpacked += inside if inside and all(map(is_run, inside)) else [path]
    return unpacked


def suited_study(path: Path) -> str | None:
    if is_plain_folder(path):
        return "trends"
    if is_run(path):
        journal = RunFolder(path).journal
        header = JournalReader(journal).header() if journal.is_file() else load_run(path).header
        return _OF_KIND.get(header.kind)
    try:
        blocks = [block for block in read_blocks(path) if not block.is_preamble][:_BLOCKS_TRIED]
    except InputError:  # a study may read it by other means, or will say why it cannot
        return None
    suited = (name for name, signs in _SIGNS for block in blocks if _shows(block, name, signs))
    return next(suited, None)


def _shows(block: Block, study: str, signs: str) -> bool:
    matches = match_roles(block, load(study).options.roles, ReadingOptions())
    named = {role for role, match in matches.items() if match.found_by != "position"}
    return all(named.intersection(either.split("|")) for either in signs.split())
