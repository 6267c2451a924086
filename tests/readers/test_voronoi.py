"""Voronoi meshes, read as PFLOTRAN and FEHM read them, and solved with two-point fluxes."""

import formats
import numpy as np
import pytest
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve

BEDS = """
surface/block/reflect/box/0,0,0/8,6,5
surface/floor/intrface/plane/0,0,2.13/1,0,2.13/0,1,2.13
region/low/le block and lt floor
region/high/le block and ge floor
"""
BALL = """
surface/block/reflect/box/0,0,0/8,6,5
surface/ball/intrface/sphere/4,3,2.4/1.7
region/ball/le ball
region/rest/le block and gt ball
"""
METHODS = [[], ["--sweep", "z"]]


class ExplicitGrid:
    """PFLOTRAN's explicit unstructured grid: a `.uge` file, with the materials and the boundary faces beside it."""

    def __init__(self, path):
        (word, count), *lines = formats.rows(path)
        cells, (second, links), lines = lines[: int(count)], lines[int(count)], lines[int(count) + 1 :]
        assert (word, second) == ("CELLS", "CONNECTIONS")
        cells, lines = np.array(cells, float), np.array(lines[: int(links)], float)
        assert list(cells[:, 0]) == list(range(1, int(count) + 1))
        self.centres, self.volumes = cells[:, 1:4], cells[:, 4]
        self.pairs, self.places, self.areas = lines[:, :2].astype(int) - 1, lines[:, 2:5], lines[:, 5]
        self.materials = formats.read_pflotran_materials(path, int(count))
        self.walls = {}
        for file in path.parent.glob("*.ex"):
            rows = np.array(formats.rows(file)[1:], float)
            self.walls[file.stem.split("_", 2)[2]] = rows[:, 0].astype(int) - 1, rows[:, 1:4], rows[:, 4]


@pytest.fixture
def mesh(regionc, tmp_path):
    def mesh(deck, options, name="out.uge"):
        (tmp_path / "a.lgi").write_text(deck)
        regionc(tmp_path, "mesh", "a.lgi", "--size", "0.8", "--voronoi", *options, "-o", name)
        return tmp_path / name

    return mesh


@pytest.mark.parametrize("options", METHODS)
def test_flow_through_two_beds_is_exact(mesh, options):
    grid = ExplicitGrid(mesh(BEDS, options))
    conductivity = np.array([0, 1.0, 30.0])[grid.materials]
    count = len(grid.volumes)
    resistance = sum(np.linalg.norm(grid.centres[cells] - grid.places, axis=1) / conductivity[cells] for cells in grid.pairs.T)
    first, second = grid.pairs.T
    flow = grid.areas / resistance
    entries = [(flow, first, first), (flow, second, second), (-flow, first, second), (-flow, second, first)]
    load = np.zeros(count)
    for name, head in [("block_zmin", 0), ("block_zmax", 1)]:
        cells, places, areas = grid.walls[name]
        flow = areas * conductivity[cells] / np.linalg.norm(grid.centres[cells] - places, axis=1)
        entries.append((flow, cells, cells))
        np.add.at(load, cells, flow * head)
    values, rows, columns = map(np.concatenate, zip(*entries))
    heads = spsolve(coo_matrix((values, (rows, columns))).tocsr(), load)
    exact = np.interp(grid.centres[:, 2], [0, 2.13, 5], np.array([0, 2.13, 2.13 + 2.87 / 30]) / (2.13 + 2.87 / 30))
    np.testing.assert_allclose(heads, exact, atol=1e-7)


def test_a_narrow_well_and_its_thin_casing_have_their_volumes(mesh):
    tubes = "".join(f"surface/{name}/intrface/cylinder/4.03,3,-1/4.03,3,6/{radius}\n" for name, radius in [("bore", 0.1), ("pipe", 0.108)])
    regions = "region/well/le block and le bore\nregion/casing/le block and gt bore and le pipe\nregion/rock/le block and gt pipe\n"
    grid = ExplicitGrid(mesh("surface/block/reflect/box/0,0,0/8,6,5\n" + tubes + regions, []))
    np.testing.assert_allclose(np.bincount(grid.materials, grid.volumes)[1:3], 5 * np.pi * np.array([0.1**2, 0.108**2 - 0.1**2]), rtol=0.05)


def test_cells_round_a_ball_are_closed_and_hold_its_volume(mesh):
    grid = ExplicitGrid(mesh(BALL, ["--accuracy", "3"]))
    assert min(grid.volumes) > 0 and min(grid.areas) > 0
    assert grid.volumes.sum() == pytest.approx(240)
    assert grid.volumes[grid.materials == 1].sum() == pytest.approx(4 / 3 * np.pi * 1.7**3, rel=0.03)
    gaps = np.zeros_like(grid.centres)
    for cells, places, areas in [*((ends, grid.places, grid.areas) for ends in grid.pairs.T), grid.walls["block"]]:
        ways = places - grid.centres[cells]
        np.add.at(gaps, cells, ways * (areas / np.linalg.norm(ways, axis=1))[:, None])
    assert abs(gaps).max() < 1e-6


def test_an_interface_has_no_outer_faces(mesh):
    halves = BEDS.replace("box/0,0,0/8,6,5", "sphere/0,0,2/4")
    assert set(ExplicitGrid(mesh(halves, [])).walls) == {"block"}


@pytest.mark.parametrize("options", METHODS)
def test_fehm_gets_the_volumes_of_its_zones(mesh, options):
    path = mesh(BEDS, options, "out.fehmn")
    _, _, header, *lines = formats.rows(path.with_suffix(".stor"))
    volumes = np.array([word for line in lines for word in line][: int(header[1])], float)
    zones = formats.read_fehm_zones(path.with_name("out_material.zone"))
    assert [volumes[nodes].sum() for nodes in zones.values()] == pytest.approx([48 * 2.13, 48 * 2.87])
