"""Reports and figures. Matplotlib is imported only when one is made."""

import os
from collections.abc import Sequence
from pathlib import Path

from instruments.errors import InputError
from labdaq.report.saving import replacing
from labdaq.result import Result


def write_report(results: Result | Sequence[Result], path: str | os.PathLike[str]) -> None:
    """Write one result or several to a self-contained `.html` file or an A4 `.pdf`."""
    listed = [results] if isinstance(results, Result) else list(results)
    target = Path(path)
    if not listed:
        raise InputError(f"{target}: there are no results to report.")
    if target.suffix.lower() == ".pdf":
        from labdaq.report.pdf import write
    elif target.suffix.lower() in (".html", ".htm"):
        from labdaq.report.html import write
    else:
        raise InputError(f"{target}: the name of a report must end in .html or .pdf.")
    _refuse_to_replace_an_input(listed, target)
    with replacing(target) as file:
        write(listed, file)


def _refuse_to_replace_an_input(results: Sequence[Result], target: Path) -> None:
    inputs = (Path(item["path"]) for r in results for item in r.provenance.get("inputs", ()))
    if target.exists() and any(path.exists() and path.samefile(target) for path in inputs):
        raise InputError(f"{target} is an input of this analysis. Give the report another name.")
