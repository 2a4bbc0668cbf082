"""Lets commands share options: a dataclass parameter stands for all of its fields."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from functools import wraps
from typing import Any


def _flatten(target: Callable[..., Any]) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(target).parameters.values():
        if isinstance(parameter.annotation, type) and is_dataclass(parameter.annotation):
            yield from _flatten(parameter.annotation)
        else:
            yield parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)


def _call(target: Callable[..., Any], values: dict[str, Any]) -> Any:
    arguments = {}
    for name, parameter in inspect.signature(target).parameters.items():
        group = parameter.annotation
        nested = isinstance(group, type) and is_dataclass(group)
        arguments[name] = _call(group, values) if nested else values[name]
    return target(**arguments)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """`command` with the flat signature that Typer reads."""

    @wraps(command)
    def flat(**values: Any) -> None:
        _call(command, values)

    parameters = list(_flatten(command))
    flat.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flat
