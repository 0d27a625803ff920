"""Frozen dataclasses that are quick to define.

Importing `dataclasses`, and compiling six methods for each class, would take a quarter of a small
plan's time. `@frozen` compiles nothing. Its classes compare, print and pickle as those of
`@dataclass(frozen=True)` do, and the functions of `dataclasses` accept them.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

Value = TypeVar("Value")

_NO_DEFAULT: Any = object()


class Field:
    """How a field differs from a plain one. Only `hashed` fields need be hashable."""

    def __init__(
        self, default: Any = _NO_DEFAULT, compared: bool = True, hashed: bool = True
    ) -> None:
        self.default, self.compared, self.hashed = default, compared, compared and hashed


def field(*, default: Any, compared: bool = True, hashed: bool = True) -> Any:
    """All instances share the `default`, so nothing may change it."""
    return Field(default, compared, hashed)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(*, eq: bool = True, slots: bool = False) -> Callable[[type[Value]], type[Value]]:
    """Makes a field of each annotated name. A method that the class defines itself is kept."""

    def complete(kind: Any) -> Any:
        own = {name: _declared(kind, name) for name in kind.__annotations__}
        fields = getattr(kind, "_declared_fields", {}) | own
        methods = _COMMON | {"__init__": _initialiser(kind, fields)}
        methods |= {"_declared_fields": fields, "__match_args__": tuple(fields)}
        if eq:
            methods |= _comparisons(fields)
        if slots:
            kind = _with_slots(kind, tuple(own))
        for name, method in methods.items():
            if name not in vars(kind):
                setattr(kind, name, method)
        return kind

    return complete


def replace(value: Value, /, **changes: Any) -> Value:
    if _is_decorated(type(value)):
        return type(value)(**values_of(value) | changes)
    import dataclasses  # a user's subclass may have more fields

    return dataclasses.replace(value, **changes)  # type: ignore[type-var]


def values_of(value: Any) -> dict[str, Any]:
    return {name: getattr(value, name) for name in value._declared_fields}


def field_names(kind: Any) -> list[str]:
    return list(kind._declared_fields)


def _is_decorated(kind: type) -> bool:
    """Whether it is a `@frozen` class itself, rather than a subclass of one."""
    return "_declared_fields" in vars(kind)


def _declared(kind: type, name: str) -> Field:
    declared = vars(kind).get(name, _NO_DEFAULT)
    if not isinstance(declared, Field):
        return Field(declared)
    setattr(kind, name, declared.default)  # which an older release's pickle falls back on
    return declared


def _initialiser(kind: type, fields: dict[str, Field]) -> Callable[..., None]:
    names = tuple(fields)
    defaults = {name: own.default for name, own in fields.items() if own.default is not _NO_DEFAULT}
    check = getattr(kind, "__post_init__", None)
    assign = object.__setattr__

    def arranged(in_order: tuple[object, ...], by_name: dict[str, object]) -> tuple[object, ...]:
        given = dict(zip(names, in_order, strict=False), **by_name)
        values = defaults | given
        if len(given) < len(in_order) + len(by_name) or values.keys() != fields.keys():
            raise TypeError(f"{kind.__name__} takes one value for each of {', '.join(names)}")
        return tuple(map(values.get, names))

    def initialise(value: object, /, *in_order: object, **by_name: object) -> None:
        if by_name or len(in_order) != len(names):
            in_order = arranged(in_order, by_name)
        for place, name in enumerate(names):
            assign(value, name, in_order[place])
        if check:
            check(value)

    return initialise


def _comparisons(fields: dict[str, Field]) -> dict[str, Any]:
    compared = attrgetter(*(name for name, field in fields.items() if field.compared))
    hashed = attrgetter(*(name for name, field in fields.items() if field.hashed))

    def equals(one: object, other: object) -> Any:
        return compared(one) == compared(other) if type(one) is type(other) else NotImplemented

    return {"__eq__": equals, "__hash__": lambda value: hash(hashed(value))}


def _with_slots(kind: type, names: tuple[str, ...]) -> type:
    """Slots cannot be added to a class, so it is made again. A pickle lists their values."""

    def restore(value: Any, state: list[object]) -> None:
        value.__init__(*state)  # the fields that an older release lacked get their defaults

    dropped = {*names, "__dict__", "__weakref__"}
    members = {name: member for name, member in vars(kind).items() if name not in dropped}
    members |= {"__slots__": names, "__qualname__": kind.__qualname__, "__setstate__": restore}
    members["__getstate__"] = lambda value: list(values_of(value).values())
    return type(kind.__name__, kind.__bases__, members)


def _shown(value: object) -> str:
    fields = ", ".join(f"{name}={held!r}" for name, held in values_of(value).items())
    return f"{type(value).__qualname__}({fields})"


def _guarded(change: Callable[..., None]) -> Callable[..., None]:
    """Only the attributes that a subclass adds may be changed."""

    def guarded(value: Any, name: str, *new: object) -> None:
        if _is_decorated(type(value)) or name in value._declared_fields:
            from dataclasses import FrozenInstanceError

            raise FrozenInstanceError(f"cannot change field {name!r}")
        change(value, name, *new)

    return guarded


@cache
def _real_dataclass(kind: Any) -> Any:
    import dataclasses

    def described(name: str, own: Field) -> tuple[str, Any, Any]:
        annotation = next(b.__annotations__[name] for b in kind.mro() if name in b.__annotations__)
        keywords: dict[str, Any] = {"compare": own.compared, "hash": own.hashed}
        if isinstance(own.default, dict):  # which `dataclasses` refuses to share
            keywords["default_factory"] = own.default.copy
        elif own.default is not _NO_DEFAULT:
            keywords["default"] = own.default
        return name, annotation, dataclasses.field(**keywords)

    fields = [described(name, own) for name, own in kind._declared_fields.items()]
    return dataclasses.make_dataclass(kind.__name__, fields, frozen=True)


def _signature(kind: type) -> object:
    """None sends `inspect` on to a subclass's own `__init__`."""
    from inspect import signature

    maker = next(base for base in kind.mro() if "__init__" in vars(base))
    return signature(_real_dataclass(maker)) if _is_decorated(maker) else None


class _Borrowed:
    """An attribute that other tools look for, read off a real dataclass when they do."""

    def __init__(self, read: Callable[[type], object]) -> None:
        self._read = read

    def __get__(self, _: object, kind: type) -> object:
        return self._read(kind)


_COMMON: dict[str, Any] = {
    "__repr__": _shown,
    "__setattr__": _guarded(object.__setattr__),
    "__delattr__": _guarded(object.__delattr__),
    "__replace__": replace,
    "__dataclass_fields__": _Borrowed(lambda kind: _real_dataclass(kind).__dataclass_fields__),
    "__dataclass_params__": _Borrowed(lambda kind: _real_dataclass(kind).__dataclass_params__),
    "__signature__": _Borrowed(_signature),
}
