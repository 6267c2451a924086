"""One model at map coordinates, made by each command and written in each format.

It is a block of 4 by 2 by 3, with a floor at z = 1 and, above that, a fault at x = 1.
"""

from collections import Counter
from itertools import product

import formats
import meshio
import netCDF4
import numpy as np
import pytest
from cells import enclosed, fan, sides, vector_area, volume

ORIGIN = np.array([552000.25, 4121000.5, 900])
REGIONS = {"base": ((0, 0, 0), (4, 2, 1)), "west": ((0, 0, 1), (1, 2, 3)), "east": ((1, 0, 1), (4, 2, 3))}
MATERIALS = {"sand": ((0, 0, 1), (4, 2, 3)), "granite": REGIONS["base"]}
AREAS = {"block": 52, "floor": 8, "fault": 4}
# The axis and the place of each face of the block.
FACES = {
    f"block_{name}{end}": (axis, place) for axis, (name, length) in enumerate(zip("xyz", (4, 2, 3))) for end, place in (("min", 0), ("max", length))
}
# The counts of nodes, and of cells by their nodes, where the command leaves no choice.
COUNTS = {
    "grid-hex": (60, {8: 24}),
    "grid-tet": (60, {4: 144}),
    "label-hex": (60, {8: 24}),
    "label-wedges": (60, {8: 18, 6: 12}),
    "label-pyramids": (66, {8: 12, 6: 12, 5: 36}),
    "dump-hex": (60, {8: 24}),
}
TAGGED = ["mesh", "sweep-x", "sweep-z", "prisms-y", "grid-hex", "grid-tet"]
SOURCES = ["mesh", "sweep-z", "prisms-y", *COUNTS, "dump-tet"]


def at(*points):
    return " / &\n".join(",".join(map(str, ORIGIN + point)) for point in points)


DECK = f"""
surface / block / reflect / box / {at((0, 0, 0), (4, 2, 3))}
surface / floor / intrface / plane / {at((0, 0, 1), (1, 0, 1), (0, 1, 1))}
surface / fault / intrface / plane / {at((1, 0, 0), (1, 1, 0), (1, 0, 1))}
region / base / le block and lt floor
region / west / le block and ge floor and lt fault
region / east / le block and ge floor and ge fault
mregion / sand / le block and ge floor
mregion / granite / le block and lt floor
"""


def workflow(kind, dumps):
    """A deck that fills the block with `hex` or `tet` cells."""
    lattice = f"xyz / 5,3,4 / {at((0, 0, 0), (4, 2, 3))} / 1,1,1"
    fill = {"hex": f"createpts / brick / {lattice}\nsetpts", "tet": f"createpts / {lattice}\nsetpts\nconnect / noadd"}
    # `settets` gives each material a copy of each interface node, and these are merged again.
    colour = "settets / geometry\nresetpts / parent\nrmpoint / compress"
    return f"cmo / create / rock / / / {kind}{DECK}{fill[kind]}\n{colour}\n{dumps}\nfinish\n"


def mixed_cells(kinds):
    """The block in cubes. One slice may be cut into wedges, and then another into pyramids."""
    points = list(product(range(5), range(3), range(4)))
    cells = {"hexahedron": [], "wedge": [], "pyramid": []}
    for x, y, z in product(range(4), range(2), range(3)):
        ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
        cube = np.array([points.index((x + i, y + j, z + k)) for k in (0, 1) for i, j in ring])
        if x == 1 and kinds != "hex":
            cells["wedge"] += [cube[[0, 1, 2, 4, 5, 6]], cube[[0, 2, 3, 4, 6, 7]]]
        elif x == 2 and kinds == "pyramids":
            cells["pyramid"] += [[*side[::-1], len(points)] for side in sides(cube)]
            points.append((x + 0.5, y + 0.5, z + 0.5))
        else:
            cells["hexahedron"].append(cube)
    points = np.array(points, float)
    blocks = [(kind, np.array(members)) for kind, members in cells.items() if members]
    return meshio.Mesh(ORIGIN + points, blocks, point_data={"head": points[:, 0] / 3})


@pytest.fixture
def write(regionc, tmp_path):
    """A function that has a source write the model, and returns the file's path."""

    def write(source, extension, status=0):
        command, _, kind = source.partition("-")
        out = f"out.{extension}"
        (tmp_path / "model.lgi").write_text(workflow(kind, f"dump / {out} / rock") if command == "dump" else DECK)
        if command == "label":
            meshio.write(tmp_path / "in.vtu", mixed_cells(kind))
        arguments = {
            "mesh": ["mesh", "model.lgi", "--size", "0.9", "-o", out],
            "grid": ["mesh", "model.lgi", "--size", "1", "--grid", kind, "-o", out],
            "sweep": ["mesh", "model.lgi", "--size", "0.9", "--sweep", kind, "-o", out],
            "prisms": ["mesh", "model.lgi", "--size", "0.9", "--sweep", kind, "--prisms", "-o", out],
            "label": ["label", "model.lgi", "in.vtu", "-o", out],
            "dump": ["run", "model.lgi"],
        }
        regionc(tmp_path, *arguments[command], status=status)
        return tmp_path / out

    return write


def regions_of(source):
    """What LaGriT writes has materials only."""
    return MATERIALS if source.startswith("dump") else REGIONS


def key(face):
    return tuple(sorted(face))


def assert_fills(mesh, boxes, source):
    """Positive cells fill each zone's box, and meet face to face."""
    assert set(mesh.zones) == set(boxes)
    points = mesh.points - ORIGIN
    for name, (least, most) in boxes.items():
        volumes = [volume(points, cell) for cell in mesh.zones[name]]
        assert min(volumes) > 0
        assert sum(volumes) == pytest.approx(np.prod(np.subtract(most, least)), abs=1e-7)
        corners = points[np.concatenate(mesh.zones[name])]
        np.testing.assert_allclose([corners.min(axis=0), corners.max(axis=0)], [least, most], atol=1e-8)
    faces = [side for cell in mesh.cells for side in sides(cell)]
    uses = Counter(map(key, faces))
    outer = [vector_area(points, face) for face in faces if uses[key(face)] == 1]
    assert max(uses.values()) == 2
    assert np.linalg.norm(outer, axis=1).sum() == pytest.approx(AREAS["block"])
    if source in COUNTS:
        assert (len(points), Counter(map(len, mesh.cells))) == COUNTS[source]


def nodes_on(points, surface):
    x, y, z = np.round(points - ORIGIN, 8).T
    on = {
        "block": np.isin(x, (0, 4)) | np.isin(y, (0, 2)) | np.isin(z, (0, 3)),
        "floor": z == 1,
        "fault": (x == 1) & (z >= 1),
    }
    on |= {name: (x, y, z)[axis] == place for name, (axis, place) in FACES.items()}
    return list(np.flatnonzero(on[surface]))


READERS = {
    "vtu": (formats.read_vtu, regions_of),
    "vtk": (formats.read_vtk, regions_of),
    "msh": (formats.read_gmsh, regions_of),
    "exo": (formats.read_exodus, regions_of),
    "ugi": (formats.read_pflotran, lambda _: MATERIALS),
    "gmv": (formats.read_gmv, lambda _: MATERIALS),
    "inp": (lambda path: formats.read_avs(path, dict(enumerate(MATERIALS, 1))), lambda _: MATERIALS),
}


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("extension", READERS)
def test_cells_fill_their_named_zones(write, source, extension):
    read, zones = READERS[extension]
    assert_fills(read(write(source, extension)), zones(source), source)


@pytest.mark.parametrize("source", TAGGED)
@pytest.mark.parametrize("extension", ["vtu", "vtk", "msh", "exo", "ugi"])
def test_faces_cover_their_named_surfaces(write, source, extension):
    mesh = READERS[extension][0](write(source, extension))
    known = {key(side) for cell in mesh.cells for side in sides(cell)}
    # An interface faces out of the lower-numbered region.
    totals = {"block": [0, 0, 0], "floor": [0, 0, 8], "fault": [4, 0, 0]}
    totals |= {name: np.eye(3)[axis] * (6, 12, 8)[axis] * (1 if place else -1) for name, (axis, place) in FACES.items()}
    if extension == "ugi":
        # PFLOTRAN stops on a side set with inner faces.
        del totals["floor"], totals["fault"]
    assert set(mesh.surfaces) == set(totals)
    for name, faces in mesh.surfaces.items():
        assert set(map(key, faces)) <= known
        assert list(np.unique(np.concatenate(faces))) == nodes_on(mesh.points, name)
        areas = np.array([vector_area(mesh.points, face) for face in faces])
        assert np.linalg.norm(areas, axis=1).sum() == pytest.approx(AREAS.get(name, np.linalg.norm(totals[name])))
        np.testing.assert_allclose(areas.sum(axis=0), totals[name], atol=1e-7)
    skin = [triangle for face in mesh.surfaces["block"] for triangle in fan(face)]
    assert enclosed(mesh.points[np.array(skin)]) == pytest.approx(24)


@pytest.mark.parametrize("extension", ["inp", "gmv"])
def test_formats_without_facets_flag_the_nodes_of_each_face(write, extension):
    mesh = READERS[extension][0](write("mesh", extension))
    for name in FACES:
        assert list(np.flatnonzero(mesh.node_fields[name])) == nodes_on(mesh.points, name)


@pytest.mark.parametrize("extension", ["vtu", "msh", "exo"])
def test_a_section_has_tagged_edges(regionc, tmp_path, extension):
    (tmp_path / "model.lgi").write_text(DECK)
    bounds = ",".join(map(str, [*ORIGIN + (-1, 0.7, -1), *ORIGIN + (5, 0.7, 4)]))
    path = tmp_path / f"out.{extension}"
    regionc(tmp_path, "mesh", "model.lgi", "--size", "0.5", "--bounds", bounds, "-o", path.name)
    file = meshio.read(path)
    triangles = np.concatenate([block.data for block in file.cells if block.type == "triangle"])
    assert sum(vector_area(file.points, triangle)[1] for triangle in triangles) == pytest.approx(12)
    if extension == "exo":
        with netCDF4.Dataset(path) as exodus:
            number = formats.exodus_names(exodus, "ss_names").index("fault") + 1
            # In space, a triangle's edges are its sides 3 to 5.
            pairs = zip(exodus[f"elem_ss{number}"][:], exodus[f"side_ss{number}"][:])
            edges = np.array([np.roll(triangles[cell - 1], 3 - side)[:2] for cell, side in pairs])
    elif extension == "msh":
        edges = file.cells_dict["line"][file.cell_sets_dict["fault"]["line"]]
    else:
        edges = file.cells_dict["line"][file.cell_data_dict["surface"]["line"].ravel() == 3]
    assert list(np.unique(edges)) == nodes_on(file.points, "fault")
    assert np.linalg.norm(np.diff(file.points[edges], axis=1), axis=2).sum() == pytest.approx(2)


def test_exodus_has_a_node_set_for_each_surface(write):
    path = write("mesh", "exo")
    file = meshio.read(path)
    assert {name: list(nodes) for name, nodes in file.point_sets.items()} == {name: nodes_on(file.points, name) for name in AREAS | FACES}
    with netCDF4.Dataset(path) as file:
        # The numbers 4 to 9 are kept for the walls of `--bounds`.
        sets = [1, 2, 3, *range(10, 16)]
        assert [list(file[f"{kind}_prop1"][:]) for kind in ("eb", "ss", "ns")] == [[1, 2, 3], sets, sets]


@pytest.mark.parametrize("source", ["mesh", "grid-hex", "label-hex"])
@pytest.mark.parametrize("extension", ["vtu", "vtk", "inp", "msh", "exo"])
def test_meshio_finds_both_numbers_on_each_cell(write, source, extension):
    file = meshio.read(write(source, extension), "avsucd" if extension == "inp" else None)
    for kind, boxes in [("region", REGIONS), ("material", MATERIALS)]:
        assert_fills(formats.from_meshio(solids(file), kind, dict(enumerate(boxes, 1))), boxes, source)


def solids(file):
    kept = [index for index, block in enumerate(file.cells) if block.type in formats.SOLIDS]
    data = {name: [blocks[index] for index in kept] for name, blocks in file.cell_data.items()}
    return meshio.Mesh(file.points, [file.cells[index] for index in kept], cell_data=data)


@pytest.mark.parametrize("extension", ["vtu", "vtk", "inp", "msh", "exo"])
def test_label_keeps_the_data_on_nodes_and_adds_regions(write, extension):
    file = meshio.read(write("label-hex", extension), "avsucd" if extension == "inp" else None)
    x, _, z = (file.points - ORIGIN).T
    assert list(file.point_data["head"].ravel()) == list(x / 3)
    assert list(file.point_data["region"].ravel()) == list(np.select([z < 1, x < 1], [1, 2], 3))


@pytest.mark.parametrize("source", [source for source in SOURCES if source != "label-pyramids"])
def test_fehm_puts_each_node_in_one_material(write, source):
    path = write(source, "fehmn")
    mesh = formats.read_fehm(path)
    assert_fills(mesh, {None: ((0, 0, 0), (4, 2, 3))}, source)
    zones = formats.read_fehm_zones(path.with_name("out_material.zone"))
    assert list(zones) == [(1, "sand"), (2, "granite")]
    sand, granite = zones.values()
    assert sorted(sand + granite) == list(range(len(mesh.points)))
    heights = np.round(mesh.points[:, 2] - ORIGIN[2], 8)
    assert heights[sand].min() >= 1 >= heights[granite].max()


def test_fehm_has_a_zone_for_each_surface(write):
    path = write("mesh", "fehmn")
    points = formats.read_fehm(path).points
    expected = {(number, name): nodes_on(points, name) for number, name in enumerate(AREAS, 1)}
    assert formats.read_fehm_zones(path.with_name("out_surface.zone")) == expected
    expected = {(number, name): nodes_on(points, name) for number, name in enumerate(FACES, 10)}
    assert formats.read_fehm_zones(path.with_name("out_face.zone")) == expected


def test_a_surfaces_own_zone_file_has_all_its_nodes(write):
    path = write("mesh", "fehmn")
    zones = formats.read_fehm_zones(path.with_name("out_2_floor.zone"))
    assert zones == {(2, "floor"): nodes_on(formats.read_fehm(path).points, "floor")}


def test_the_summary_tells_what_pflotran_needs(regionc, tmp_path):
    (tmp_path / "model.lgi").write_text(DECK)
    summary = regionc(tmp_path, "mesh", "model.lgi", "--size", "0.7", "-o", "out.ugi").stdout
    most = np.bincount(np.ravel(formats.read_pflotran(tmp_path / "out.ugi").cells)).max()
    assert f"MAX_CELLS_SHARING_A_VERTEX {most}`" in summary
    assert "coefficients are negative" in summary and "--voronoi" in summary


def test_exodus_names_differ_in_more_than_case(regionc, tmp_path):
    (tmp_path / "model.lgi").write_text(DECK.replace("west", "Base"))
    regionc(tmp_path, "mesh", "model.lgi", "--size", "2", "-o", "out.exo")
    assert len({name.lower() for name in formats.read_exodus(tmp_path / "out.exo").zones}) == 3


def test_fehm_refuses_pyramids(write):
    assert not write("label-pyramids", "fehmn", status=2).exists()


def test_dump_fehm_lists_the_six_walls(regionc, tmp_path):
    (tmp_path / "model.lgi").write_text(workflow("tet", "resetpts / itp\ndump / fehm / out / rock"))
    regionc(tmp_path, "run", "model.lgi")
    points = formats.read_fehm(tmp_path / "out.fehmn").points - ORIGIN
    walls = [("top", 2, 3), ("bottom", 2, 0), ("left_w", 0, 0), ("front_s", 1, 0), ("right_e", 0, 4), ("back_n", 1, 2)]
    assert formats.read_fehm_zones(tmp_path / "out_outside.zone") == {
        (number, name): list(np.flatnonzero(points[:, axis] == place)) for number, (name, axis, place) in enumerate(walls, 1)
    }


@pytest.mark.parametrize("encoding", ["ascii", "binary"])
def test_dump_gmv_in_either_encoding(regionc, tmp_path, encoding):
    (tmp_path / "model.lgi").write_text(workflow("hex", f"dump / gmv / out.gmv / rock / {encoding}"))
    regionc(tmp_path, "run", "model.lgi")
    assert (tmp_path / "out.gmv").read_bytes().isascii() == (encoding == "ascii")
    assert_fills(formats.read_gmv(tmp_path / "out.gmv"), MATERIALS, "dump-hex")


@pytest.mark.parametrize("source", SOURCES)
def test_stl_skins_are_closed_and_face_outward(write, source):
    skins, boxes = formats.read_stl(write(source, "stl")), regions_of(source)
    assert list(skins) == list(boxes)
    for (normals, triangles), (least, most) in zip(skins.values(), boxes.values()):
        edges = Counter((*corners[k - 1], *corners[k]) for corners in triangles for k in range(3))
        assert all(count == edges[edge[3:] + edge[:3]] == 1 for edge, count in edges.items())
        assert enclosed(triangles) == pytest.approx(np.prod(np.subtract(most, least)))
        turns = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        np.testing.assert_allclose(normals, turns / np.linalg.norm(turns, axis=1)[:, None], atol=1e-7)


@pytest.mark.parametrize("extension", ["vtu", "vtk", "msh", "exo"])
def test_odd_names_are_kept(regionc, tmp_path, extension):
    (tmp_path / "model.lgi").write_text(DECK.replace("west", '"grès<&>"').replace("fault", "a.b-c"), "utf-8")
    regionc(tmp_path, "mesh", "model.lgi", "--size", "2", "-o", f"out.{extension}")
    mesh = READERS[extension][0](tmp_path / f"out.{extension}")
    assert (set(mesh.zones), set(mesh.surfaces)) == ({"base", "grès<&>", "east"}, {"block", "floor", "a.b-c", *FACES})


def test_a_decks_sets_reach_exodus(regionc, tmp_path):
    (tmp_path / "a.lgi").write_text("""
cmo/create/h///hex
createpts/brick/xyz/3,2,2/0,0,0/2,1,1/1,1,1
cmo/setatt/h/itetclr/1,1,1/2
pset/east/attribute/xic/1,0,0/eq 2.
eltset/first/itetclr/eq 2
extract/surfmesh/pset,get,east/s/h
loop/foreach/NAME/itetclr0 itetclr1 idelem0 idface0 facecol/loop_end/cmo/delatt/s/NAME
dump/avs/end.faceset/s/0 0 0 2
dump/exo/o.exo/h/psets/eltsets/facesets end.faceset
""")
    regionc(tmp_path, "run", "a.lgi")
    mesh = formats.read_exodus(tmp_path / "o.exo")
    [side] = mesh.surfaces["end"]
    assert set(mesh.points[side][:, 0]) == {2}
    with netCDF4.Dataset(tmp_path / "o.exo") as file:
        assert formats.exodus_names(file, "ns_names") == ["east"]
        assert sorted(file["node_ns1"][:] - 1) == sorted(side)
        # The blocks are in order of colour, so the first cell comes last.
        assert list(file["elem_els1"][:]) == [2]
