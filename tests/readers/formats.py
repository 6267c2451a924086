"""Reads each mesh format into one `Mesh`, without any code of regionc's."""

import io
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import gmsh
import meshio
import netCDF4
import numpy as np
from cells import sides

SOLIDS = {"tetra", "pyramid", "wedge", "hexahedron"}
# By the count of nodes: where AVS, GMV and FEHM, which list a cell's top first, have each corner.
TOP_FIRST = {4: [0, 1, 3, 2], 5: [1, 2, 3, 4, 0], 6: [3, 4, 5, 0, 1, 2], 8: [4, 5, 6, 7, 0, 1, 2, 3]}


@dataclass
class Mesh:
    """Nodes count from 0, and are in the order of Gmsh within each cell."""

    points: np.ndarray
    zones: dict = field(default_factory=lambda: defaultdict(list))  # Name: cells.
    surfaces: dict = field(default_factory=lambda: defaultdict(list))  # Name: faces.
    node_fields: dict = field(default_factory=dict)

    @property
    def cells(self):
        return [cell for cells in self.zones.values() for cell in cells]


def from_top_first(numbers):
    return [int(numbers[place]) - 1 for place in TOP_FIRST[len(numbers)]]


def from_meshio(file, zone_field, zone_names, surface_names=None, face_names=None):
    mesh = Mesh(file.points)
    for index, block in enumerate(file.cells):
        name, names, groups = (zone_field, zone_names, mesh.zones) if block.type in SOLIDS else ("surface", surface_names, mesh.surfaces)
        for cell, number in zip(block.data, file.cell_data[name][index].ravel(), strict=True):
            groups[names[number]].append(cell)
        if face_names:
            for cell, number in zip(block.data, file.cell_data["face"][index].ravel(), strict=True):
                if number:
                    mesh.surfaces[face_names[number]].append(cell)
    return mesh


def from_vtk(file, legend):
    """`legend` has entries such as `region:granite`, with their numbers."""
    names = defaultdict(dict)
    for entry, number in legend.items():
        kind, name = entry.split(":", 1)
        names[kind][number] = name
    kind = "region" if "region" in names else "itetclr"
    return from_meshio(file, kind, names[kind], names["surface"], names["face"])


def read_vtu(path):
    file = meshio.read(path)
    return from_vtk(file, {name: value.item() for name, value in file.field_data.items()})


def read_vtk(path):
    # meshio passes over the field data of the whole set.
    with path.open("rb") as file:
        *_, count = [file.readline() for _ in range(5)][-1].split()
        legend = {}
        for _ in range(int(count)):
            name, *shape = file.readline().decode().split()
            assert shape == ["1", "1", "int"]
            legend[name] = int.from_bytes(file.read(5)[:4], "big")
    return from_vtk(meshio.read(path), legend)


def read_avs(path, names):
    # meshio fails on data for cells of several kinds, so it is told that there is none.
    text = re.sub(r"(?m)^(\d+ \d+ \d+) \d+ 0$", r"\1 0 0", path.read_text(), count=1)
    file = meshio.read(io.StringIO(text), "avsucd")
    return replace(from_meshio(file, "avsucd:material", names), node_fields=file.point_data)


def read_gmsh(path):
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.logger.start()
        gmsh.open(str(path))
        assert [line for line in gmsh.logger.get() if line.startswith(("Warning", "Error"))] == []
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        assert sorted(tags) == list(range(1, len(tags) + 1))
        mesh = Mesh(coordinates.reshape(-1, 3)[np.argsort(tags)])
        for dimension, group in gmsh.model.getPhysicalGroups():
            members = {2: mesh.surfaces, 3: mesh.zones}[dimension]
            name = gmsh.model.getPhysicalName(dimension, group)
            for entity in gmsh.model.getEntitiesForPhysicalGroup(dimension, group):
                for _, elements, nodes in zip(*gmsh.model.mesh.getElements(dimension, entity)):
                    assert min(gmsh.model.mesh.getElementQualities(elements, "minDetJac")) > 0
                    members[name].extend(nodes.astype(int).reshape(len(elements), -1) - 1)
        return mesh
    finally:
        gmsh.logger.stop()
        gmsh.finalize()


def exodus_names(file, variable):
    rows = file[variable][:] if variable in file.variables else []
    return [bytes(row).rstrip(b"\0").decode() for row in np.ma.getdata(rows)]


def read_exodus(path):
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        mesh = Mesh(np.column_stack([file[f"coord{axis}"][:] for axis in "xyz"]))
        cells = []
        ids = file["eb_prop1"][:]
        assert min(ids) > 0 and len(set(ids)) == len(ids)
        for number, name in enumerate(exodus_names(file, "eb_names"), 1):
            block = file[f"connect{number}"]
            kind = {4: "TETRA", 5: "PYRAMID", 6: "WEDGE", 8: "HEX8"}[block.shape[1]]
            assert block.elem_type == kind
            mesh.zones[name.removesuffix(f"_{kind}")].extend(block[:] - 1)
            cells.extend(block[:] - 1)
        assert len(cells) == len(file.dimensions["num_elem"])
        for number, name in enumerate(exodus_names(file, "ss_names"), 1):
            pairs = zip(file[f"elem_ss{number}"][:], file[f"side_ss{number}"][:])
            mesh.surfaces[name] = [sides(cells[cell - 1])[side - 1] for cell, side in pairs]
        return mesh


def rows(path):
    return [line.split() for line in path.read_text().splitlines()]


def read_fehm(path):
    lines = rows(path)
    count = int(lines[1][0])
    nodes, (end, macro, (width, length), *cells, blank, stop) = lines[2:][:count], lines[2 + count :]
    assert [lines[0], end, macro, blank, stop] == [["coor"], ["0"], ["elem"], [], ["stop"]]
    assert [int(node[0]) for node in nodes] == list(range(1, count + 1))
    assert [int(cell[0]) for cell in cells] == list(range(1, int(length) + 1))
    assert {len(cell) for cell in cells} == {int(width) + 1}
    cells = [from_top_first([node for node in cell[1:] if node != "0"]) for cell in cells]
    return Mesh(np.array(nodes, float)[:, 1:], {None: cells})


def read_fehm_zones(path):
    """The nodes of each zone, by its number and any words after that."""
    lines = iter(rows(path))
    zones = {}
    assert next(lines) == ["zone"]
    while heading := next(lines):
        assert next(lines) == ["nnum"]
        (count,) = next(lines)
        nodes = []
        while len(nodes) < int(count):
            nodes += [int(node) - 1 for node in next(lines)]
        assert len(nodes) == int(count)
        zones[(int(heading[0]), *heading[1:])] = nodes
    assert list(lines) == [["stop"]]
    return zones


def read_pflotran_materials(path, count):
    """PFLOTRAN takes a row for each cell: its number, and then its material."""
    numbers, materials = np.loadtxt(path.with_suffix(".mat"), int, ndmin=2).T
    assert list(numbers) == list(range(1, count + 1))
    return materials


def read_pflotran(path):
    (cell_count, node_count), *lines = rows(path)
    cells, nodes = lines[: int(cell_count)], lines[int(cell_count) :]
    assert len(nodes) == int(node_count)
    assert all(len(cell) - 1 == {"T": 4, "P": 5, "W": 6, "H": 8}[cell[0]] for cell in cells)
    mesh = Mesh(np.array(nodes, float))
    ids = read_pflotran_materials(path, len(cells))
    for region in path.parent.glob(f"{path.stem}_*.txt"):
        _, number, name = region.stem.split("_", 2)
        members = np.loadtxt(region, int) - 1
        assert list(members) == list(np.flatnonzero(ids == int(number)))
        mesh.zones[name] = [np.array(cells[cell][1:], int) - 1 for cell in members]
    for side_set in path.parent.glob(f"{path.stem}_*.ss"):
        (count,), *faces = rows(side_set)
        assert len(faces) == int(count)
        assert all(len(face) - 1 == {"T": 3, "Q": 4}[face[0]] for face in faces)
        name = side_set.stem.split("_", 2)[2]
        mesh.surfaces[name] = [np.array(face[1:], int) - 1 for face in faces]
    return mesh


def read_gmv(path):
    with path.open("rb") as file:
        assert file.read(8) == b"gmvinput"
        if is_binary := file.read(8) == b"ieee    ":

            def word():
                return file.read(8).decode().strip()

            def numbers(count, kind="i4"):
                return np.frombuffer(file.read(4 * count), kind)
        else:
            encoding, *words = path.read_text().split()[1:]
            assert encoding == "ascii"
            word = iter(words).__next__

            def numbers(count, kind="i4"):
                return np.array([word() for _ in range(count)], kind[0] + "8")

        def classes(sizes):
            count, place = numbers(2)
            names = [word() for _ in range(count)]
            return [names[number - 1] for number in numbers(sizes[place])]

        assert word() == "nodes"
        mesh = Mesh(numbers(3 * numbers(1)[0], "f4").reshape(3, -1).T.astype(float))
        cells = []
        assert word() == "cells"
        for _ in range(numbers(1)[0]):
            kind, nodes = word(), numbers(numbers(1)[0])
            assert kind == {4: "tet", 5: "pyramid", 6: "prism", 8: "hex"}[len(nodes)]
            cells.append(list(nodes - 1) if is_binary else from_top_first(nodes))
        sizes = [len(cells), len(mesh.points)]
        while (keyword := word()) != "endgmv":
            if keyword == "variable":
                while (name := word()) != "endvars":
                    (on_nodes,) = numbers(1)
                    values = numbers(sizes[on_nodes], "f4")
                    if on_nodes:
                        mesh.node_fields[name] = values
            elif keyword == "flags":
                while word() != "endflag":
                    classes(sizes)
            else:
                assert keyword == "material"
                for cell, name in zip(cells, classes(sizes), strict=True):
                    mesh.zones[name].append(cell)
        return mesh


def read_stl(path):
    """The normals and the triangles of each solid, by name."""
    solids = {}
    for keyword, *rest in rows(path):
        if keyword == "solid":
            normals, corners = solids[rest[0]] = [], []
        elif keyword in ("facet", "vertex"):
            (normals if keyword == "facet" else corners).append(rest[-3:])
    return {name: (np.array(normals, float), np.array(corners, float).reshape(-1, 3, 3)) for name, (normals, corners) in solids.items()}
