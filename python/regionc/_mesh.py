"""A labelled mesh."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from . import _native
from ._findings import listed, warn
from ._options import PathLike

if TYPE_CHECKING:
    import meshio
    import numpy as np
    from numpy.typing import NDArray

# meshio's name for each kind of cell, by its number of nodes. regionc makes no quadrilaterals.
MESHIO_TYPES = {1: "vertex", 3: "triangle", 4: "tetra", 5: "pyramid", 6: "wedge", 8: "hexahedron"}

Element = TypeVar("Element", bound="np.generic")


def _frozen(array: NDArray[Element]) -> NDArray[Element]:
    array.flags.writeable = False
    return array


class Mesh:
    """Cells with their regions and materials. A Voronoi cell has one node here, which is its centre.

    Its arrays are read-only, since `write` would not see a change. `to_meshio` gives a copy to edit.
    """

    def __init__(self, native: _native.Mesh, names: set[str]) -> None:
        self._native = native
        self._names = names

    @cached_property
    def points(self) -> NDArray[np.float64]:
        """A row for each node."""
        return _frozen(self._native.coordinates().reshape(-1, 3))

    @cached_property
    def cells(self) -> NDArray[np.int32]:
        """A row of nodes for each cell, from 0. Among cells of several kinds, a shorter row ends in -1."""
        nodes, width = self._native.cells()
        return _frozen(nodes.reshape(-1, width))

    @cached_property
    def regions(self) -> NDArray[np.uint32]:
        """The region number of each cell."""
        return _frozen(self._native.regions())

    @cached_property
    def materials(self) -> NDArray[np.uint32]:
        """The material number of each cell, or 0."""
        return _frozen(self._native.materials())

    def volume(self, name: str) -> float:
        """The volume of the cells in the region `name`, or else in that material."""
        if name not in self._names:
            raise KeyError(f"there is no region or material {name!r}")
        return self._native.volume(name)

    def write(self, path: PathLike) -> str:
        """Writes the format that the extension stands for, whole or not at all, and returns a summary."""
        summary, findings = self._native.save(path)
        known = self._native.warnings()
        warn(listed(finding for finding in findings if finding not in known))
        return summary

    def to_meshio(self) -> meshio.Mesh:
        """A copy for meshio, with a block for each kind of cell, and the cell data `region` and `material`."""
        import meshio

        counts = (self.cells >= 0).sum(axis=1)
        rows = {count: counts == count for count in MESHIO_TYPES if count in counts}
        blocks = [(MESHIO_TYPES[count], self.cells[chosen, :count]) for count, chosen in rows.items()]
        labels = {"region": self.regions, "material": self.materials}
        cell_data = {name: [values[chosen] for chosen in rows.values()] for name, values in labels.items()}
        return meshio.Mesh(self.points.copy(), blocks, cell_data=cell_data)

    def __repr__(self) -> str:
        return f"<regionc.Mesh: {len(self.regions)} cells, {len(self.points)} nodes>"
