"""Results, drawn on matplotlib axes."""

import pkgutil
from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    for module in pkgutil.iter_modules(__path__):
        if module.name.endswith("_figures"):
            found = import_module(f"{__name__}.{module.name}")
            if name in found.__all__:
                return getattr(found, name)
    raise AttributeError(name)
