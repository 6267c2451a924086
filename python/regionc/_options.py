"""Choices about how a geometry is read and checked."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypedDict

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

PathLike = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keywords of `open`, `parse` and `run`. Each is the command line's option of that name."""

    define: Mapping[str, object]
    bounds: ArrayLike
    tolerance: float
    geometry: str
    allow: str | Iterable[str]
    deny: str | Iterable[str]
    partition: str | Iterable[str]
    budget: float
    pie_zero: Literal["x", "y"]
    dialect: Literal["funtools", "ds9", "ciao"]
    size: tuple[int, int]
    like: PathLike
    threads: SupportsIndex


def _names(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else [str(name) for name in given]


def _count(given: SupportsIndex) -> int:
    if operator.index(given) < 0:
        raise ValueError("it cannot be negative")
    return operator.index(given)


def _corners(given: ArrayLike) -> list[float]:
    import numpy as np

    return [float(coordinate) for coordinate in np.asarray(given, float).reshape(6)]


def _size(given: tuple[int, int]) -> list[int]:
    width, height = given
    return [_count(width), _count(height)]


# For each keyword: what turns it into the form that the compiled module takes, and what it must be.
CONVERTERS: dict[str, tuple[Callable[[Any], object], str]] = {
    "define": (lambda given: [(name, str(value)) for name, value in given.items()], "a dictionary"),
    "bounds": (_corners, "x, y and z of two opposite corners"),
    "tolerance": (float, "a number"),
    "geometry": (str, "a name"),
    "allow": (_names, "one or more rules"),
    "deny": (_names, "one or more rules"),
    "partition": (_names, "one or more regions"),
    "budget": (float, "a number"),
    "pie_zero": (str, "an axis"),
    "dialect": (str, "a name"),
    "size": (_size, "a width and a height"),
    # The file is opened again later, perhaps from another working folder.
    "like": (os.path.abspath, "a path"),
    "threads": (_count, "a whole number, or 0 for all"),
}


def completed(options: Options) -> dict[str, Any]:
    """The options with every key present, and each value converted for the compiled module."""
    whole: dict[str, Any] = {**dict.fromkeys(CONVERTERS), "define": [], "allow": [], "deny": [], "threads": 0}
    for name, value in options.items():
        if name not in CONVERTERS:
            raise TypeError(f"there is no option {name!r}")
        convert, wanted = CONVERTERS[name]
        try:
            whole[name] = whole[name] if value is None else convert(value)
        except (AttributeError, TypeError, ValueError) as cause:
            raise ValueError(f"{name} must be {wanted}, not {value!r}") from cause
    return whole
