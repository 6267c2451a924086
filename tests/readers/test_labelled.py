"""What `label` keeps of files that Gmsh, VTK and meshio wrote, as those programs read it back."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import formats
import gmsh
import meshio
import netCDF4
import numpy as np
import pytest
from cells import vector_area, volume
from vtkmodules import vtkCommonCore as core
from vtkmodules import vtkCommonDataModel as model
from vtkmodules import vtkIOLegacy as legacy
from vtkmodules import vtkIOXML as xml
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkFiltersSources import vtkCellTypeSource
from vtkmodules.vtkIOExodus import vtkExodusIIReader

HALVES = "surface/p/intrface/plane/1.01,0,0/1.01,1,0/1.01,0,1\nregion/left/le p\nregion/right/gt p\n"
WEDGE = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]], float)


class Labelled(NamedTuple):
    path: Path
    stderr: str


@pytest.fixture
def label(regionc, tmp_path):
    """A function that labels a file, and returns the output's path and the warnings."""
    (tmp_path / "a.lgi").write_text(HALVES)

    def label(source, output, status=0):
        return Labelled(tmp_path / output, regionc(tmp_path, "label", "a.lgi", source, "-o", output, status=status).stderr)

    return label


@pytest.fixture
def session():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield
    gmsh.finalize()


def write_block(path, version=4.1, order=1, parametric=0):
    """Writes a block of 2 by 1 by 1, periodic along x, with groups that overlap and groups of lines."""
    gmsh.model.occ.addBox(0, 0, 0, 2, 1, 1)
    gmsh.model.occ.synchronize()
    groups = [(3, [1], "rock"), (3, [1], "all"), (2, [1], "inlet"), (2, [1, 2], "ends"), (1, [1], "rim")]
    for number, (dimension, entities, name) in enumerate(groups, 1):
        gmsh.model.addPhysicalGroup(dimension, entities, number, name)
    gmsh.model.mesh.setPeriodic(2, [2], [1], [1, 0, 0, 2, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
    for name, value in [("MshFileVersion", version), ("ElementOrder", order), ("SaveParametric", parametric), ("MeshSizeMin", 0.5)]:
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(3)
    gmsh.write(str(path))


def places(coordinates):
    return sorted(map(tuple, np.reshape(coordinates, (-1, 3)).round(9).tolist()))


def gmsh_contents(path=None):
    """The places in each named group, and the count of periodic nodes, of a file or the current model."""
    if path:
        gmsh.clear()
        gmsh.open(str(path))
    groups = {
        (group[0], gmsh.model.getPhysicalName(*group)): places(gmsh.model.mesh.getNodesForPhysicalGroup(*group)[1])
        for group in gmsh.model.getPhysicalGroups()
    }
    return groups, len(gmsh.model.mesh.getPeriodicNodes(2, 2)[1])


@pytest.mark.parametrize("options", [{}, {"version": 2.2}, {"order": 2}, {"version": 2.2, "parametric": 1}])
def test_gmsh_keeps_its_groups_and_periodic_links(label, session, tmp_path, options):
    write_block(tmp_path / "in.msh", **options)
    groups, links = gmsh_contents()
    kept, kept_links = gmsh_contents(label("in.msh", "out.msh").path)
    assert len(groups) == 5 and links > 0
    assert ({name: kept[name] for name in groups}, kept_links) == (groups, links)


def test_boundary_triangles_are_facets_to_the_solvers(label, session, tmp_path):
    write_block(tmp_path / "in.msh")
    for read, name in [(formats.read_exodus, "out.exo"), (formats.read_pflotran, "out.ugi")]:
        path, warnings = label("in.msh", name)
        mesh = read(path)
        assert sum(volume(mesh.points, cell) for cell in mesh.cells) == pytest.approx(2)
        areas = {name: sum(np.linalg.norm(vector_area(mesh.points, face)) for face in faces) for name, faces in mesh.surfaces.items()}
        assert areas == pytest.approx({"inlet": 1, "ends": 2})
        assert "periodic" in warnings
    assert {len(cell) for cell in formats.read_fehm(label("in.msh", "out.fehmn").path).cells} == {4}


def test_an_input_is_not_replaced_by_less(label, session, tmp_path):
    write_block(tmp_path / "in.msh", parametric=1, version=2.2)
    before = (tmp_path / "in.msh").read_bytes()
    path, error = label("in.msh", "in.msh", status=2)
    assert "would lose" in error and path.read_bytes() == before


def test_an_array_that_its_labels_replace_gets_a_warning(label, tmp_path):
    np.save(tmp_path / "in.npy", WEDGE)
    assert "warning" in label("in.npy", "in.npy").stderr


def test_a_material_field_outlives_a_deck_without_materials(label, tmp_path):
    meshio.Mesh(WEDGE, [("tetra", [[0, 1, 2, 3]])], cell_data={"material": [[7]]}).write(tmp_path / "in.vtk")
    assert meshio.read(label("in.vtk", "out.vtu").path).cell_data["material"][0].item() == 7


def test_nodes_in_no_cell_of_a_fehm_grid_get_a_warning(label, tmp_path):
    meshio.Mesh(WEDGE, [("tetra", [[0, 1, 2, 3]])]).write(tmp_path / "in.vtu")
    assert "2 nodes in no cell" in label("in.vtu", "out.fehmn").stderr


@pytest.mark.parametrize("nodes", [[0, 1, 2, 3, 4, 5], [0, 2, 1, 3, 5, 4]])
def test_prisms_of_either_hand_come_out_positive(label, tmp_path, nodes):
    meshio.Mesh(WEDGE, [("wedge", [nodes])]).write(tmp_path / "in.vtu")
    mesh = formats.read_exodus(label("in.vtu", "out.exo").path)
    assert volume(mesh.points, mesh.cells[0]) == pytest.approx(0.5)
    before, after = (meshio.read(path).cells[0].data for path in [tmp_path / "in.vtu", label("in.vtu", "out.vtu").path])
    np.testing.assert_array_equal(after, before)


@pytest.mark.parametrize("container", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4"])
def test_exodus_keeps_its_side_sets(label, session, tmp_path, container):
    write_block(tmp_path / "in.msh")
    first = label("in.msh", "first.exo").path
    with netCDF4.Dataset(first) as source, netCDF4.Dataset(tmp_path / "in.exo", "w", format=container) as copy:
        source.set_auto_mask(False)
        copy.setncatts(source.__dict__)
        for name, dimension in source.dimensions.items():
            copy.createDimension(name, None if dimension.isunlimited() else len(dimension))
        for name, variable in source.variables.items():
            copy.createVariable(name, variable.dtype, variable.dimensions).setncatts(variable.__dict__)
            copy[name][:] = variable[:]
    before, after = map(formats.read_exodus, [first, label("in.exo", "out.exo").path])
    np.testing.assert_equal([after.points, after.cells], [before.points, before.cells])
    first, second = ({name: sorted(map(tuple, faces)) for name, faces in mesh.surfaces.items()} for mesh in (before, after))
    assert first == second and len(first) == 2

    assert "node set" not in label("in.exo", "out.vtu").stderr
    label("in.exo", "in.exo")
    with netCDF4.Dataset(tmp_path / "in.exo", "a") as file:
        file.createDimension("num_att_in_blk1", 1)
    assert "would lose the attributes" in label("in.exo", "in.exo", status=2).stderr


def put_into(file, name, dimensions, values, kind="f8"):
    if kind == "S1":
        values = np.array(values, "S33")[..., None].view("S1")
    for dimension, length in zip(dimensions.split(), np.shape(values)):
        if dimension not in file.dimensions:
            file.createDimension(dimension, length)
    file.createVariable(name, kind, dimensions.split())[:] = values


@pytest.mark.parametrize("kind, axes, side", [("QUAD4", 2, 1), ("QUAD4", 3, 1), ("SHELL4", 3, 3)])
def test_the_side_of_a_flat_cell_beside_a_beam_stays_the_same_edge(label, tmp_path, kind, axes, side):
    with netCDF4.Dataset(tmp_path / "in.exo", "w") as file:
        put = partial(put_into, file)
        put("coord", "num_dim num_nodes", [[2, 3, 3, 2], [0, 0, 1, 1], [0] * 4][:axes])
        put("eb_prop1", "num_el_blk", [1, 2], "i4")
        for block, name, nodes in [(1, kind, [1, 2, 3, 4]), (2, "BEAM2", [1, 3])]:
            put(f"connect{block}", f"num_el_in_blk{block} num_nod_per_el{block}", [nodes], "i4")
            file[f"connect{block}"].elem_type = name
        for name, dimension, value in [("ss_prop1", "num_side_sets", 5), ("elem_ss1", "num_side_ss1", 1), ("side_ss1", "num_side_ss1", side)]:
            put(name, dimension, [value], "i4")
    reader = vtkExodusIIReader()
    reader.SetFileName(str(label("in.exo", "out.exo").path))
    reader.UpdateInformation()
    reader.SetSideSetArrayStatus(reader.GetSideSetArrayName(0), 1)
    reader.Update()
    edge = reader.GetOutput().GetBlock(4).GetBlock(0)
    assert (reader.GetDimensionality(), reader.GetOutput().GetBlock(0).GetNumberOfBlocks()) == (axes, 2)
    assert sorted(vtk_to_numpy(edge.GetPoints().GetData()).tolist()) == [[2, 0, 0], [3, 0, 0]]
    with netCDF4.Dataset(tmp_path / "out.exo") as file:
        assert list(file["elem_num_map"][:]) == [2, 1]


def test_exodus_keeps_its_times_numbers_and_records(label, tmp_path):
    """The first cell is on the right, so the new blocks swap the two."""
    points = np.vstack([WEDGE[:4] + [2, 0, 0], WEDGE[:4]])
    heads, flows, times = np.arange(24.0).reshape(3, 8), np.arange(6.0).reshape(3, 2), [0.5, 1, 4]
    with netCDF4.Dataset(tmp_path / "in.exo", "w") as file:
        file.title = "a user's own"

        put = partial(put_into, file)
        put("coord", "num_dim num_nodes", points.T)
        put("eb_prop1", "num_el_blk", [1], "i4")
        put("connect1", "num_el_in_blk1 num_nod_per_el1", np.arange(1, 9).reshape(2, 4), "i4")
        file["connect1"].elem_type = "TETRA"
        put("time_whole", "time_step", times)
        put("node_num_map", "num_nodes", np.arange(8) * 10 + 3, "i4")
        put("elem_num_map", "num_elem", [70, 50], "i4")
        put("qa_records", "num_qa_rec four len_string", [["mesher", "1.0", "today", "noon"]], "S1")
        for place, name in [("nod", "head"), ("elem", "flow"), ("glo", "mass")]:
            put(f"name_{place}_var", f"num_{place}_var len_string", [name], "S1")
        put("vals_nod_var1", "time_step num_nodes", heads)
        put("vals_elem_var1eb1", "time_step num_el_in_blk1", flows)
        put("vals_glo_var", "time_step num_glo_var", [[7], [8], [9]])

    assert "all but the last time" in label("in.exo", "out.vtu").stderr
    assert label("in.exo", "in.exo").stderr == ""
    with netCDF4.Dataset(tmp_path / "in.exo") as file:
        file.set_auto_mask(False)

        def series(place, name, end=""):
            return file[f"vals_{place}_var{list(netCDF4.chartostring(file[f'name_{place}_var'][:])).index(name) + 1}{end}"][:]

        assert (file.title, netCDF4.chartostring(file["qa_records"][:]).tolist()) == ("a user's own", [["mesher", "1.0", "today", "noon"]])
        np.testing.assert_equal([file[name][:] for name in ["time_whole", "elem_num_map", "vals_glo_var"]], [times, [50, 70], [[7], [8], [9]]])
        np.testing.assert_equal(
            [series("nod", "head"), series("elem", "flow", "eb1"), series("elem", "flow", "eb2")], [heads, flows[:, 1:], flows[:, :1]]
        )
        np.testing.assert_equal([series("elem", "region", "eb2"), file["node_num_map"][:]], [[[2]] * 3, np.arange(8) * 10 + 3])


@pytest.mark.parametrize("kind", [model.VTK_QUADRATIC_TETRA, model.VTK_QUADRATIC_HEXAHEDRON, model.VTK_TRIQUADRATIC_HEXAHEDRON])
def test_exodus_holds_cells_of_second_order_as_vtk_reads_them(label, tmp_path, kind):
    def corners(grid):
        return [tuple(vtk_to_numpy(grid.GetCell(k).GetPoints().GetData()).round(5).ravel().tolist()) for k in range(grid.GetNumberOfCells())]

    writer = xml.vtkXMLUnstructuredGridWriter()
    writer.SetFileName(str(tmp_path / "in.vtu"))
    writer.SetInputData(source := grid_of(kind))
    writer.Write()
    reader = vtkExodusIIReader()
    reader.SetFileName(str(label("in.vtu", "out.exo").path))
    reader.Update()
    blocks = reader.GetOutput().GetBlock(0)
    assert sorted(cell for k in range(blocks.GetNumberOfBlocks()) for cell in corners(blocks.GetBlock(k))) == sorted(corners(source))


def grid_of(cell_type):
    source = vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetBlocksDimensions(2, 1, 1)
    source.Update()
    return source.GetOutput()


def save(writer, data, path):
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    assert writer.Write()


def load(path):
    reader = xml.vtkXMLUnstructuredGridReader() if path.suffix == ".vtu" else legacy.vtkUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def cells_of(data):
    """Each cell's type and places."""
    indices = range(data.GetNumberOfCells())
    return [(data.GetCellType(cell), places(vtk_to_numpy(data.GetCell(cell).GetPoints().GetData()))) for cell in indices]


def assert_labelled(data):
    expected = [1 + (np.mean(nodes, axis=0)[0] > 1.01) for _, nodes in cells_of(data)]
    assert list(vtk_to_numpy(data.GetCellData().GetArray("region"))) == expected


WRITERS = {"vtu": xml.vtkXMLUnstructuredGridWriter, "vtk": legacy.vtkUnstructuredGridWriter}


@pytest.mark.parametrize("extension", WRITERS)
@pytest.mark.parametrize("cell_type", [model.VTK_QUADRATIC_TETRA, model.VTK_QUADRATIC_HEXAHEDRON, model.VTK_POLYHEDRON])
def test_vtk_keeps_its_cells_texts_and_time(label, tmp_path, extension, cell_type):
    grid = grid_of(cell_type)
    units = core.vtkStringArray()
    time = numpy_to_vtk(np.array([2.5]), deep=True)
    texts = [f"bed {index} <&>" for index in range(grid.GetNumberOfCells())]
    for text in texts:
        units.InsertNextValue(text)
    units.SetName("unit")
    time.SetName("TimeValue")
    grid.GetCellData().AddArray(units)
    grid.GetFieldData().AddArray(time)
    save(WRITERS[extension](), grid, tmp_path / f"in.{extension}")

    kept = load(label(f"in.{extension}", f"out.{extension}").path)
    assert cells_of(kept) == cells_of(grid)
    assert [kept.GetCellData().GetAbstractArray("unit").GetValue(index) for index in range(len(texts))] == texts
    assert kept.GetFieldData().GetArray("TimeValue").GetValue(0) == 2.5
    assert_labelled(kept)
    warnings = label(f"in.{extension}", "out.inp").stderr
    assert "`TimeValue`" in warnings and "`unit`" in warnings


@pytest.mark.parametrize(("writer", "name"), [(xml.vtkXMLRectilinearGridWriter, "in.vtr"), (legacy.vtkRectilinearGridWriter, "in.vtk")])
def test_a_rectilinear_grid_becomes_hexahedra(label, tmp_path, writer, name):
    grid = model.vtkRectilinearGrid()
    grid.SetDimensions(4, 3, 2)
    for put, ticks in [(grid.SetXCoordinates, [0, 1, 3, 7]), (grid.SetYCoordinates, [0, 2, 3]), (grid.SetZCoordinates, [-1, 5])]:
        put(numpy_to_vtk(np.array(ticks, float), deep=True))
    save(writer(), grid, tmp_path / name)
    kept = load(label(name, "out.vtu").path)
    assert cells_of(kept) == [(model.VTK_HEXAHEDRON, nodes) for _, nodes in cells_of(grid)]
    assert_labelled(kept)


def test_the_pieces_of_a_parallel_file_are_all_read(label, tmp_path):
    pieces = [grid_of(model.VTK_TETRA), grid_of(model.VTK_HEXAHEDRON)]
    for index, piece in enumerate(pieces):
        save(WRITERS["vtu"](), piece, tmp_path / f"in_{index}.vtu")
    sources = '<Piece Source="in_0.vtu"/><Piece Source="in_1.vtu"/>'
    (tmp_path / "in.pvtu").write_text(f'<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>{sources}</PUnstructuredGrid></VTKFile>')
    kept = load(label("in.pvtu", "out.vtu").path)
    assert cells_of(kept) == cells_of(pieces[0]) + cells_of(pieces[1])
    assert_labelled(kept)
    assert "a piece of the input" in label("in.pvtu", "in_0.vtu", status=2).stderr


def test_gmsh_keeps_its_numbers_and_its_groups_without_cells(label, session, tmp_path):
    write_block(tmp_path / "in.msh")
    gmsh.model.addPhysicalGroup(2, [gmsh.model.addDiscreteEntity(2)], 9, "spare")
    nodes, tets = gmsh.model.mesh.getNodes()[0], gmsh.model.mesh.getElementsByType(4)[0]
    gmsh.model.mesh.renumberNodes(nodes, 7 * nodes[::-1])
    gmsh.model.mesh.renumberElements(tets, 5000 + 3 * tets)
    gmsh.write(str(tmp_path / "in.msh"))

    def numbered(path):
        groups, _ = gmsh_contents(path)
        tags, corners = gmsh.model.mesh.getElementsByType(4)
        return dict(zip(tags, corners.reshape(-1, 4).tolist())), (2, "spare") in groups

    before = numbered(tmp_path / "in.msh")
    assert before[1] and numbered(label("in.msh", "out.msh").path) == before


@pytest.mark.parametrize("source", WRITERS)
@pytest.mark.parametrize("extension", WRITERS)
def test_vtk_keeps_its_active_fields_and_large_numbers(label, tmp_path, source, extension):
    grid = grid_of(model.VTK_HEXAHEDRON)
    flow, keys = numpy_to_vtk(np.ones((grid.GetNumberOfPoints(), 3)), deep=True), numpy_to_vtk(np.array([2**60 + 1, 5]), deep=True)
    flow.SetName("dark flow")
    keys.SetName("key")
    grid.GetPointData().SetVectors(flow)
    grid.GetCellData().SetScalars(keys)
    save(WRITERS[source](), grid, tmp_path / f"in.{source}")

    kept = load(label(f"in.{source}", f"out.{extension}").path)
    assert kept.GetPointData().GetVectors().GetName() == "dark flow"
    assert list(vtk_to_numpy(kept.GetCellData().GetScalars())) == [2**60 + 1, 5]
    assert "the last digits of `key`" in label(f"in.{source}", "out.exo").stderr
