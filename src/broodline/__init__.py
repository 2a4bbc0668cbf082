"""Broodline: why fish stocks swing, cycle and collapse."""

from importlib import import_module
from typing import Any

from broodline.errors import BroodlineWarning, InputError, NotApplicableError
from broodline.version import __version__

# Imported on first use, so that `broodline --help` does not wait for NumPy.
_HOMES = {
    "Stock": "stock.schema",
    "CustomModel": "models.custom",
    "load": "api.load",
    "series": "api.series",
    "fit": "api.fit",
    "compare": "api.compare",
    "report": "reporting.report",
    "reproduce": "papers.reproduce",
    **dict.fromkeys(["modes", "response", "growth"], "api.analyses"),
    **dict.fromkeys(["fishing", "simulate", "risk", "boundary"], "api.ensembles"),
    "elasticity": "api.elasticity",
    "bifurcate": "api.dynamics",
    "orbits": "api.dynamics",
    "season": "api.dynamics",
    "sweep": "api.sweep",
}


def __getattr__(name: str) -> Any:
    if name == "plot":
        return import_module("broodline.plot")
    if name not in _HOMES:
        raise AttributeError(f"module 'broodline' has no attribute '{name}'")
    return getattr(import_module(f"broodline.{_HOMES[name]}"), name)
