"""A geometry that has been read, and running a deck.

NumPy is imported only where it is needed, so that the `regionc` program starts without it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, SupportsFloat

from . import _native
from ._findings import Error, Finding, UnsoundError, listed, warn
from ._mesh import Mesh
from ._options import Options, PathLike, completed
from ._report import Audit, Report, Volumes, measured

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray
    from typing_extensions import Unpack

# These options are already applied in a compiled geometry, so they are reset when one is read.
STORED: dict[str, Any] = {"define": [], "geometry": None, "pie_zero": None, "dialect": None}
# A section may well miss a region, or cut a part into pieces.
ALLOWED_IN_SECTIONS = ["empty-region", "disconnected", "weak-joint"]


class Count(NamedTuple):
    """A row of `regionc count`. `area` is in square arcseconds, if the data lie on the sky."""

    number: int
    name: str
    counts: float
    pixels: int
    area: float | None
    background: float
    background_error: float
    net_counts: float
    error: float
    surface_brightness: float
    surface_error: float


class Deck:
    """A geometry in any of the languages. `open` and `parse` make one. It can be pickled."""

    def __init__(self, native: _native.Deck, reading: Mapping[str, Any], carried: Sequence[Finding] = ()) -> None:
        self._native = native
        self._reading = reading
        self._carried = carried

    @cached_property
    def regions(self) -> dict[int, str]:
        """The names of the regions, by their numbers."""
        return dict(self._native.regions())

    @cached_property
    def materials(self) -> dict[int, str]:
        """The names of the materials, by their numbers."""
        return dict(self._native.materials())

    @property
    def warnings(self) -> list[Finding]:
        """What is amiss in the text."""
        denied = self._reading["deny"]

        def escalated(finding: Finding) -> Finding:
            is_denied = finding.rule in denied or (finding.severity == "warning" and "warnings" in denied)
            return replace(finding, severity="error") if is_denied else finding

        return [*self._carried, *map(escalated, listed(self._native.warnings()))]

    @cached_property
    def _checked(self) -> _native.Report:
        return self._native.check()

    def check(self) -> Report:
        """Proves the rules, or finds their faults."""
        return Report(self._checked, self._carried)

    def region_labels(self, points: ArrayLike) -> NDArray[np.uint32]:
        """The number of the region that wins each point, or 0. The last axis has x, y and z. A NaN or a mask gives 0."""
        return self._labels(points, of_materials=False)

    def material_labels(self, points: ArrayLike) -> NDArray[np.uint32]:
        """The number of the material that wins each point, or 0. The points are as for `region_labels`."""
        return self._labels(points, of_materials=True)

    def _labels(self, points: ArrayLike, of_materials: bool) -> NDArray[np.uint32]:
        import numpy as np

        if isinstance(points, np.ma.MaskedArray):
            points = np.ma.filled(points.astype(np.float64), np.nan)
        array = np.require(points, np.float64, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])
        if array.shape[-1:] != (3,):
            raise ValueError(f"the last axis of the points must have x, y and z, but their shape is {array.shape}")
        return self._native.labels(array.reshape(-1), of_materials).reshape(array.shape[:-1])

    def explain(self, point: Iterable[SupportsFloat]) -> str:
        """Why a point has its region."""
        return self._native.explain([float(coordinate) for coordinate in point])

    def label_file(self, source: PathLike, output: PathLike, *, inside: bool = False) -> str:
        """Labels a mesh, points or events, as `regionc label` does, and returns a summary."""
        summary, findings = self._native.label_file(source, output, inside)
        warn(listed(findings))
        return summary

    def volumes(self, accuracy: float = 0.1) -> Volumes:
        """Measures the geometry itself, to `accuracy` percent."""
        kinds, findings = self._checked.volumes(accuracy)
        warn(listed([*self._checked.findings(), *findings]))
        return Volumes(*({name: measured(number, name, value, error, sampled) for number, name, value, error, sampled in rows} for rows in kinds))

    def mesh(
        self,
        size: float | None = None,
        *,
        sizes: Mapping[str, float] | None = None,
        accuracy: float | None = None,
        sweep: Literal["x", "y", "z"] | None = None,
        prisms: bool = False,
        voronoi: bool = False,
        grid: Literal["hex", "tet"] | None = None,
    ) -> Mesh:
        """Checks the geometry and meshes it, as `regionc mesh` does. `sizes` are by name."""
        deck = self._for_meshes()
        report = deck.check()
        if report.verdict == "violated":
            raise UnsoundError(f"{report}\nTo mesh it as it is, open it with `allow` for those rules.", report.findings)
        choices = {"accuracy": accuracy, "sweep": sweep, "prisms": bool(prisms), "voronoi": bool(voronoi), "grid": grid}
        native = deck._checked.mesh({"size": size, "sizes": list((sizes or {}).items()), **choices})
        warn([*report.findings, *listed(native.warnings())])
        return Mesh(native, {*self.regions.values(), *self.materials.values()})

    def audit(self, mesh: PathLike, *, field: str | None = None, accuracy: float = 5.0) -> Audit:
        """Compares the mesh in a file with the geometry, as `regionc audit` does. `field` holds its regions."""
        checked = self._for_meshes()._checked
        verdict, text, findings = checked.audit(mesh, field, accuracy)
        warn(listed(checked.findings()))
        return Audit(verdict, text, listed(findings))

    def _for_meshes(self) -> Deck:
        """The deck itself or, if its bounds have no thickness, one that allows for what a section does."""
        bounds = self._reading["bounds"]
        if bounds and any(low == high for low, high in zip(bounds, bounds[3:])):
            return restore(self._native.to_ron(), {**self._reading, "allow": [*self._reading["allow"], *ALLOWED_IN_SECTIONS]}, self.warnings)
        return self

    def mask(self) -> NDArray[np.uint32]:
        """The region of each pixel, as `[y - 1, x - 1]`, on the image of the option `size` or `like`."""
        labels, width = self._native.mask()
        return labels.reshape(-1, width)

    def write_mask(self, path: PathLike) -> None:
        """Writes the `mask` as `.fits`, `.png`, `.npy` or `.csv`."""
        self._native.write_mask(path)

    def count(self, background: Deck | None = None) -> list[Count]:
        """The counts of each region, in the image or events of the option `like`."""
        rows, findings = self._native.count(background._native if background else None)
        warn(listed(findings))
        return [Count(*row) for row in rows]

    def view(self, path: PathLike, *, slice: str | None = None, stretch: float | None = None) -> None:
        """Draws the regions and faults: a section such as `z=0.5` as `.png` or `.svg`, or a page as `.html`."""
        self._native.view(path, slice, stretch)

    def compile(self, path: PathLike) -> None:
        """Stores the geometry in a `.ron` file that can stand in for its source."""
        _, findings = self._native.compile(path)
        warn(listed(findings))

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (self._native.to_ron(), self._reading, self.warnings)

    def __repr__(self) -> str:
        return f"<regionc.Deck: regions: {len(self.regions)}, materials: {len(self.materials)}>"

    def _repr_png_(self) -> bytes | None:
        from tempfile import TemporaryDirectory

        with TemporaryDirectory() as folder:
            try:
                self.view(Path(folder, "section.png"))
            except Error:
                return None
            return Path(folder, "section.png").read_bytes()


def restore(text: str, reading: Mapping[str, Any], carried: Sequence[Finding]) -> Deck:
    """Rebuilds a deck from its compiled text. The file of `like` is needed for masks only, and may be on another machine."""
    like = reading["like"] if reading["like"] and Path(reading["like"].split("[")[0]).exists() else None
    reading = {**reading, **STORED, "like": like}
    return Deck(_native.Deck.parse(text, reading), reading, carried)


def open(path: PathLike, **options: Unpack[Options]) -> Deck:
    """Reads a LaGriT deck, OpenMC or MCNP geometry, a region file or a compiled `.ron` file."""
    reading = completed(options)
    deck = Deck(_native.Deck.open(path, reading), reading)
    warn(deck.warnings)
    return deck


def parse(text: str, **options: Unpack[Options]) -> Deck:
    """Like `open`, for text. Files that it names are looked for in the working folder."""
    reading = completed(options)
    deck = Deck(_native.Deck.parse(text, reading), reading)
    warn(deck.warnings)
    return deck


def run(path: PathLike, *, strict: bool = False, keep_going: bool = False, **options: Unpack[Options]) -> str:
    """Runs a deck as LaGriT would, writes the files that it names, and returns what its commands print.

    The errors that `keep_going` goes on past become warnings.
    """
    text, findings = _native.run(path, completed(options), strict, keep_going)
    warn(listed(findings))
    return text
