"""Keep renamed attributes working on the objects that plugins are handed."""

from collections.abc import Callable
from operator import attrgetter
from typing import TypeVar

T = TypeVar("T", bound=type)


def with_old_names(**new_by_old: str) -> Callable[[T], T]:
    """Give a class a property for each old name, which reads and writes the attribute that has the new name."""

    def alias(new: str) -> property:
        return property(attrgetter(new), lambda instance, value: setattr(instance, new, value))

    def decorate(cls: T) -> T:
        for old, new in new_by_old.items():
            setattr(cls, old, alias(new))
        return cls

    return decorate
