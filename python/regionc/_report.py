"""The result of a check."""

from __future__ import annotations

import html
from typing import NamedTuple

from . import _native
from ._findings import Finding, Verdict, listed


class Report:
    """The verdict and the findings. It prints as `regionc check` shows it."""

    def __init__(self, native: _native.Report) -> None:
        self.verdict: Verdict = native.verdict()
        self.findings: list[Finding] = listed(native.findings())
        self._text = native.text()

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<regionc.Report: {self.verdict}, findings: {len(self.findings)}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._text)}</pre>"


class Volume(NamedTuple):
    """That of one region or material. `error` is an estimate of four standard deviations."""

    number: int
    name: str
    value: float
    error: float


class Volumes(NamedTuple):
    """Each by its name."""

    regions: dict[str, Volume]
    materials: dict[str, Volume]
