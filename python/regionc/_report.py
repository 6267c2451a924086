"""The results of a check, an audit and a measurement."""

from __future__ import annotations

import html
from collections.abc import Sequence
from typing import Literal, NamedTuple

from . import _native
from ._findings import Finding, Verdict, listed


class Report:
    """The verdict and the findings. It prints as `regionc check` shows it, and is true if all is proved."""

    def __init__(self, native: _native.Report, carried: Sequence[Finding]) -> None:
        """`carried` are findings about a text that has since been compiled."""
        self.findings: list[Finding] = [*carried, *listed(native.findings())]
        self.verdict: Verdict = "violated" if any(finding.severity == "error" for finding in carried) else native.verdict()
        self._text = "".join(f"{finding}\n\n" for finding in carried) + native.text().replace(f">: {native.verdict()}", f">: {self.verdict}")

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<regionc.Report: {self.verdict}, findings: {len(self.findings)}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._text)}</pre>"


class Audit:
    """How a mesh compares with its geometry. It prints as `regionc audit` shows it, and is true if the mesh is faithful."""

    def __init__(self, verdict: Verdict, text: str, findings: list[Finding]) -> None:
        self.verdict: Literal["faithful", "undecided", "unfaithful"] = (
            "faithful" if verdict == "proved" else "undecided" if verdict == "undecided" else "unfaithful"
        )
        self.findings = findings
        self._text = text

    def __bool__(self) -> bool:
        return self.verdict == "faithful"

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<regionc.Audit: {self.verdict}, findings: {len(self.findings)}>"


class Volume(NamedTuple):
    """The volume of one region or material. `error` is a bound, unless it `is_estimate`."""

    number: int
    name: str
    value: float
    error: float

    @property
    def is_estimate(self) -> bool:
        """Whether a part of it comes from samples. `error` is then five standard deviations."""
        return isinstance(self, _SampledVolume)


class _SampledVolume(Volume):
    """A class and not a field, so that every volume unpacks into four values."""

    __slots__ = ()


def measured(number: int, name: str, value: float, error: float, is_estimate: bool) -> Volume:
    """Makes a volume from a row of the native module."""
    return (_SampledVolume if is_estimate else Volume)(number, name, value, error)


class Volumes(NamedTuple):
    """The volumes of the regions and of the materials, by name."""

    regions: dict[str, Volume]
    materials: dict[str, Volume]
