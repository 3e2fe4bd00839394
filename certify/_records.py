"""Immutable values with named fields."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """As a frozen dataclass, but only mypy refuses an assignment.

    `frozen=True` compiles six methods for each class, which took a third of the start of a command.
    It also makes each instance three times as slowly.
    """
    cls.__doc__ = cls.__doc__ or cls.__name__  # Or else `dataclass` spends time on making one up.
    made: Any = dataclass(cls, repr=False, eq=False)
    compared = [each.name for each in fields(made) if each.compare]
    key = attrgetter(*compared) if compared else lambda _: ()

    def is_equal(self: object, other: object) -> Any:
        if type(other) is not type(self):
            return NotImplemented
        return self is other or key(self) == key(other)

    def text(self: object) -> str:
        shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(made) if each.repr)
        return f"{cls.__qualname__}({', '.join(shown)})"

    methods = {"__eq__": is_equal, "__hash__": lambda self: hash(key(self)), "__repr__": text}
    for name, method in methods.items():
        if vars(cls).get(name) is None:
            setattr(cls, name, method)
    return cls
