"""Findings, and the exceptions and warnings that carry them."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

Verdict = Literal["proved", "undecided", "violated"]
Fields = Mapping[str, Any]


@dataclass(frozen=True)
class Finding:
    """A fault, warning or note. It prints with its source lines, as the command line shows it."""

    rule: str
    severity: Literal["error", "warning", "note"]
    message: str
    hint: str | None
    file: Path | None
    line: int | None
    regions: list[str]
    witness: tuple[float, float, float] | None
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text.rstrip()


class Error(Exception):
    """Something could not be done. `findings` say why."""

    def __init__(self, text: str, findings: list[Finding] | None = None) -> None:
        super().__init__(text)
        self.findings = findings or []


class InputError(Error):
    """A file or an option is at fault, or a file cannot be read or written."""


class UnsoundError(Error):
    """The geometry breaks a rule, or too little is known of it."""


class RegionWarning(UserWarning):
    """A result falls short. Its argument is the `Finding`."""


def listed(all_fields: Iterable[Fields]) -> list[Finding]:
    return [Finding(**fields) for fields in all_fields]


def exception(text: str, verdict: Verdict | None, all_fields: Iterable[Fields]) -> Error:
    """The compiled module raises what this makes."""
    return (InputError if verdict is None else UnsoundError)(text, listed(all_fields))


def warn(findings: Iterable[Finding]) -> None:
    """Warns the caller of the function that calls this. Notes are left out."""
    for finding in findings:
        if finding.severity != "note":
            warnings.warn(RegionWarning(finding), stacklevel=3)
