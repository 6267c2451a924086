"""gmsh_shapes.py DECK OPTIONS...: build a deck of `tests/cases/shapes` in Gmsh, mesh it, and say what that took.

Gmsh gets the same size, and as many edges round a circle as the accuracy needs. A swept deck is extruded.
"""

import argparse
import math
import os
import re
import sys
import time
from pathlib import Path

import gmsh
import meshio
import numpy as np
from scipy.optimize import linprog
from scipy.spatial import HalfspaceIntersection

Surface = tuple[str, list[str]]
Entity = tuple[int, int]
occ, geo = gmsh.model.occ, gmsh.model.geo


def read(deck: Path) -> tuple[dict[str, Surface], list[str]]:
    """The kind and the fields of each surface, and the regions' expressions."""
    rows = [re.split(r"\s*[/,]\s*", row) for row in re.sub(r"&\s+", "", deck.read_text()).splitlines()]
    surfaces = {row[1]: (row[3], row[4:]) for row in rows if row[0] == "surface"}
    return surfaces, [row[2] for row in rows if row[0] == "region"]


def solid(kind: str, numbers: np.ndarray) -> Entity:
    start, rest = numbers[:3], numbers[3:]
    if kind == "box":
        return 3, occ.addBox(*start, *(rest - start))
    if kind == "cylinder":
        return 3, occ.addCylinder(*start, *(rest[:3] - start), rest[3])
    ball = 3, occ.addSphere(*start, rest[0] if kind == "sphere" else 1)
    if kind == "ellipse":
        occ.dilate([ball], *start, *rest[6:])
    return ball


def build_solids(surfaces: list[Surface]) -> None:
    box, *bodies = [solid(kind, np.array(fields, float)) for kind, fields in surfaces]
    _, pieces = occ.fragment([box], bodies)
    occ.remove([piece for piece in occ.getEntities(3) if piece not in pieces[0]], recursive=True)


def build_swept(surfaces: list[Surface], size: float) -> None:
    (low, high), *pins = [(numbers[:3], numbers[3:]) for numbers in (np.array(fields, float) for _, fields in surfaces)]
    discs = [(2, occ.addDisk(*start[:2], low[2], rest[3], rest[3])) for start, rest in pins]
    plan, _ = occ.fragment([(2, occ.addRectangle(*low, *(high - low)[:2]))], discs)
    occ.extrude(plan, 0, 0, high[2] - low[2], [math.ceil((high[2] - low[2]) / size)])


def build_section(surfaces: list[Surface], bounds: np.ndarray) -> None:
    """A plane and a cylinder, across y."""
    bed, tunnel = [np.array(fields, float) for _, fields in surfaces]
    line = occ.addLine(*(occ.addPoint(x, z, 0) for x, _, z in bed.reshape(3, 3)[:2]))
    frame = occ.addRectangle(bounds[0], bounds[2], 0, bounds[3] - bounds[0], bounds[5] - bounds[2])
    occ.fragment([(2, frame)], [(1, line), (2, occ.addDisk(tunnel[0], tunnel[2], 0, tunnel[6], tunnel[6]))])


def build_body(sheet: Path, box: Surface | None) -> None:
    """A closed sheet is cut into patches at its creases, and remeshed."""
    file = meshio.read(sheet)
    patch = gmsh.model.addDiscreteEntity(2)
    gmsh.model.mesh.addNodes(2, patch, range(1, len(file.points) + 1), file.points.ravel())
    gmsh.model.mesh.addElementsByType(patch, 2, [], file.cells[0].data.ravel() + 1)
    gmsh.model.mesh.classifySurfaces(math.radians(40), True, True, math.radians(140))
    gmsh.model.mesh.createGeometry()
    skin = geo.addSurfaceLoop([tag for _, tag in gmsh.model.getEntities(2)])
    geo.addVolume([skin])
    if box:
        geo.addVolume([Polyhedra().add(box_planes(box)), skin])


def box_planes(box: Surface) -> list[np.ndarray]:
    """Rows of a normal and an offset, which are negative inside."""
    low, high = np.array(box[1], float).reshape(2, 3)
    return [row for k, way in enumerate(np.eye(3)) for row in (np.r_[-way, low[k]], np.r_[way, -high[k]])]


class Polyhedra:
    """Convex cells that share their corners, edges and faces."""

    def __init__(self) -> None:
        self.corners: dict[tuple[float, ...], int] = {}
        self.edges: dict[tuple[int, int], int] = {}
        self.faces: dict[frozenset[int], int] = {}

    def corner(self, point: np.ndarray) -> int:
        key = tuple(point.round(9) + 0.0)
        return self.corners.get(key) or self.corners.setdefault(key, geo.addPoint(*point))

    def edge(self, start: int, end: int) -> int:
        if start > end:
            return -self.edge(end, start)
        return self.edges.get((start, end)) or self.edges.setdefault((start, end), geo.addLine(start, end))

    def add(self, planes: list[np.ndarray]) -> int:
        rows = np.array(planes)
        inner = linprog([0, 0, 0, -1], np.c_[rows[:, :3], np.ones(len(rows))], -rows[:, 3], bounds=(None, None)).x
        points = HalfspaceIntersection(rows, inner[:3]).intersections
        faces = []
        for row in rows:
            corners = points[abs(points @ row[:3] + row[3]) < 1e-10]
            if len(corners) < 3:
                continue
            ways = corners - corners.mean(axis=0)
            turns = np.arctan2(np.cross(ways[0], ways) @ row[:3], ways @ ways[0])
            ring = [self.corner(point) for point in corners[np.argsort(turns)]]
            if frozenset(ring) not in self.faces:
                loop = geo.addCurveLoop([self.edge(ring[k - 1], ring[k]) for k in range(len(ring))])
                self.faces[frozenset(ring)] = geo.addPlaneSurface([loop])
            faces.append(self.faces[frozenset(ring)])
        return int(geo.addSurfaceLoop(faces))


def build_grains(surfaces: dict[str, Surface], regions: list[str]) -> None:
    grains = Polyhedra()
    for region in regions:
        planes = box_planes(surfaces["outer"])
        for relation, name in re.findall(r"([lg])[et]\s+(p\S+)", region):
            a, b, c = np.array(surfaces[name][1], float).reshape(3, 3)
            normal = np.cross(b - a, c - a) * (1 if relation == "l" else -1)
            planes.append(np.r_[normal, -normal @ a] / np.linalg.norm(normal))
        geo.addVolume([grains.add(planes)])


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("deck", type=Path)
    parser.add_argument("--size", type=float)
    parser.add_argument("--accuracy", type=float, default=5)
    parser.add_argument("--sweep")
    parser.add_argument("--bounds")
    given, _ = parser.parse_known_args()
    named, regions = read(given.deck)
    surfaces = list(named.values())
    sheets = [given.deck.with_name(fields[0].strip('"')) for kind, fields in surfaces if kind == "sheet"]
    if len(sheets) > 1:
        sys.exit("not tried, as it cannot cut a box by open sheets")

    gmsh.initialize()
    options = {
        "General.Terminal": 0,
        "General.NumThreads": os.cpu_count(),
        "Mesh.Algorithm3D": 1,
        "Mesh.MeshSizeMax": given.size,
        "Mesh.MeshSizeFromCurvature": max(16, math.ceil(math.tau / math.sqrt(0.06 * given.accuracy))),
        "Mesh.MeshSizeExtendFromBoundary": 1,
    }
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
    start = time.perf_counter()
    if given.bounds:
        build_section(surfaces, np.array(given.bounds.split(","), float))
    elif given.sweep:
        build_swept(surfaces, given.size)
    elif sheets:
        build_body(sheets[0], named.get("outer"))
    elif surfaces[-1][0] == "plane":
        build_grains(named, regions)
    else:
        build_solids(surfaces)
    occ.synchronize()
    geo.synchronize()
    dimension = 2 if given.bounds else 3
    gmsh.model.mesh.generate(dimension)
    seconds = time.perf_counter() - start

    volumes = []
    for _, tag in gmsh.model.getEntities(dimension):
        _, cells, _ = gmsh.model.mesh.getElements(dimension, tag)
        volumes.append(sum(gmsh.model.mesh.getElementQualities(block, "volume").sum() for block in cells))
    if not all(volumes):
        sys.exit("it left a region without cells")
    cells = sum(map(len, gmsh.model.mesh.getElements(dimension)[1]))
    exact = np.array(" ".join(re.findall(r"# volumes: (.*)", given.deck.read_text())).split(), float)
    # Its pieces are the regions only if they are as many.
    error = abs(np.sort(volumes) / np.sort(exact) - 1).max() if len(volumes) == len(exact) else None
    print(f"{cells} cells, {seconds:.2f} s" + ("" if error is None else f", volumes within {error:.1%}"))


main()
