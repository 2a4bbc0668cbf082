"""The form of every result: an xarray Dataset with units, notes and provenance."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import xarray as xr

from broodline.version import __version__

# Dimensions (a tuple, empty for one number), values, and units.
Variable = tuple[tuple[str, ...], Any, str]


@dataclass
class Part:
    """What one test or measure adds to a result."""

    variables: dict[str, Variable] = field(default_factory=dict)
    coords: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    attrs: dict[str, Any] = field(default_factory=dict)


def result(
    analysis: str,
    variables: Mapping[str, Variable],
    coords: Mapping[str, Any] | None = None,
    *,
    notes: Iterable[str] = (),
    **attrs: str | float | None,
) -> xr.Dataset:
    """A labelled result.

    `notes` are whole sentences for the reader: what was assumed, dropped or found doubtful.
    `attrs` record the settings; they are text or numbers so that NetCDF can hold them, and
    those that are None are left out.
    """
    settings = {key: value for key, value in attrs.items() if value is not None}
    return xr.Dataset(
        {name: (dims, data, {"units": units}) for name, (dims, data, units) in variables.items()},
        coords=coords,
        attrs={
            "analysis": analysis,
            **settings,
            "notes": "\n".join(dict.fromkeys(notes)),
            "version": __version__,
        },
    )


def notes_of(dataset: xr.Dataset) -> list[str]:
    """The notes of a result, one sentence or two each."""
    return [line for line in dataset.attrs.get("notes", "").split("\n") if line]


def with_notes(dataset: xr.Dataset, notes: Iterable[str]) -> xr.Dataset:
    """The result with `notes` put before its own."""
    return dataset.assign_attrs(notes="\n".join(dict.fromkeys([*notes, *notes_of(dataset)])))
