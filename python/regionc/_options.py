"""Choices about how a geometry is read and checked."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

PathLike = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keywords of `open`, `parse` and `run`. Each is the command line's option of that name."""

    define: Mapping[str, str | float]
    bounds: Sequence[float]
    tolerance: float
    geometry: str
    allow: str | Sequence[str]
    deny: str | Sequence[str]
    partition: Sequence[str]
    budget: float
    pie_zero: Literal["x", "y"]
    dialect: Literal["funtools", "ds9", "ciao"]
    size: tuple[int, int]
    like: PathLike
    threads: int


def completed(options: Options) -> dict[str, Any]:
    """With every key, in the forms that the compiled module takes."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"there is no option {name!r}")
    whole: dict[str, Any] = {**dict.fromkeys(Options.__annotations__), **options}
    for name in ("allow", "deny"):
        whole[name] = [whole[name]] if isinstance(whole[name], str) else list(whole[name] or ())
    whole["define"] = [(name, str(value)) for name, value in (whole["define"] or {}).items()]
    whole["threads"] = whole["threads"] or 0
    if whole["bounds"] is not None:
        whole["bounds"] = [float(own) for own in whole["bounds"]]
        if len(whole["bounds"]) != 6:
            raise ValueError("bounds must be six numbers: x, y and z of two opposite corners")
    return whole
