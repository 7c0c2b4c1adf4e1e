"""Measurement and life estimation for high-voltage insulation labs.

Each study is a function named after its command, and takes the command's flags as keywords:

    result = labdaq.fit_debye("run", c0="8.22 pF")
    result.values["tau_1"].value
"""

from importlib import import_module
from typing import Any

from labdaq import catalogue
from labdaq.shadowing import refuse_hidden_packages

__version__ = "0.1.0"

_HOMES = {
    "InputError": "instruments.errors",
    "Result": "labdaq.result",
    "Value": "labdaq.result",
    "Table": "labdaq.result",
    "write_report": "labdaq.report",
    "save_figure": "labdaq.report.drawing",
    "load_run": "experiments.record.stored",
}
__all__ = [*_HOMES, *catalogue.study_names()]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'labdaq' has no attribute {name!r}")
    refuse_hidden_packages()
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    return catalogue.load_study(name).as_function()


def __dir__() -> list[str]:
    return sorted(__all__)
