"""One sloping plane in each format that a sheet may come in. The volume below it is known."""

import meshio
import numpy as np
import pytest
from PIL import Image, TiffImagePlugin

WEST, SOUTH, STEP, COLUMNS, ROWS = 500000, 4000000, 10, 9, 7
X, Y = np.meshgrid(WEST + STEP * (np.arange(COLUMNS) + 0.5), SOUTH + STEP * (np.arange(ROWS)[::-1] + 0.5))
Z = 20 + (X - WEST) / 4 + (Y - SOUTH) / 8
POINTS = np.column_stack([X.ravel(), Y.ravel(), Z.ravel()])
QUADS = np.array([[k + COLUMNS, k + COLUMNS + 1, k + 1, k] for k in range(Z.size - COLUMNS) if (k + 1) % COLUMNS])
WITH_HOLE = np.where((X == X.min()) & (Y == Y.max()), -9999, Z)


def esri(path):
    header = f"NCOLS {COLUMNS}\nnrows {ROWS}\nxllcorner {WEST}\nyllcorner {SOUTH}\ncellsize {STEP}\nNODATA_value -9999"
    np.savetxt(path, WITH_HOLE, header=header, comments="")


def geotiff(path, keys=(1, 1, 0, 1, 1024, 0, 1, 1), values=WITH_HOLE, none="-9999", metadata="<GDALMetadata/>"):
    tags = TiffImagePlugin.ImageFileDirectory_v2()
    entries = [
        (33550, 12, (STEP, STEP, 0)),
        (33922, 12, (0, 0, 0, WEST, SOUTH + STEP * ROWS, 0)),
        (34735, 3, keys),
        (42113, 2, none),
        (42112, 2, metadata),
    ]
    for tag, kind, value in entries:
        tags.tagtype[tag] = kind
        tags[tag] = value
    Image.fromarray(values.astype("f4")).save(path, tiffinfo=tags)


def obj(path):
    lines = [f"v {x} {y} {z}" for x, y, z in POINTS] + [f"f {a} {b} {c} {d}" for a, b, c, d in QUADS + 1]
    path.write_text("\n".join([*lines, "l 1 2 3"]))


def vtp(path):
    def array(kind, attribute, values):
        return f'<DataArray type="{kind}" {attribute} format="ascii">{" ".join(map(str, np.ravel(values)))}</DataArray>'

    points = array("Float64", 'NumberOfComponents="3"', POINTS)
    polygons = array("Int64", 'Name="connectivity"', QUADS) + array("Int64", 'Name="offsets"', 4 * np.arange(1, len(QUADS) + 1))
    piece = f'<Piece NumberOfPoints="{len(POINTS)}" NumberOfPolys="{len(QUADS)}"><Points>{points}</Points><Polys>{polygons}</Polys></Piece>'
    path.write_text(f'<VTKFile type="PolyData" version="1.0" byte_order="LittleEndian"><PolyData>{piece}</PolyData></VTKFile>')


WRITERS = {
    "top.asc": esri,
    "top.tif": geotiff,
    "scaled.tif": lambda path: geotiff(path, values=4 * (Z - 7), metadata='<Item name="OFFSET">7</Item><Item name="SCALE" sample="0">0.25</Item>'),
    "least.tif": lambda path: geotiff(path, values=np.where(WITH_HOLE < 0, np.finfo("f4").min, Z), none="-3.40282e+38"),
    "top.xyz": lambda path: np.savetxt(path, POINTS[::-1]),
    "text.ply": lambda path: meshio.Mesh(POINTS, [("quad", QUADS.astype("i4"))]).write(path, binary=False),
    "binary.ply": lambda path: meshio.Mesh(POINTS, [("quad", QUADS.astype("i4"))]).write(path),
    "top.obj": obj,
    "top.vtp": vtp,
}


def write_deck(folder, sheet):
    (folder / "a.lgi").write_text(f"""
surface/block/reflect/box/{WEST + 20},{SOUTH + 10},0/{WEST + 80},{SOUTH + 50},100
surface/top/intrface/sheet/"{sheet}"
region/ground/le block and le top
region/air/le block and gt top
""")


@pytest.mark.parametrize("name", WRITERS)
def test_the_ground_has_its_volume(regionc, tmp_path, name):
    WRITERS[name](tmp_path / name)
    write_deck(tmp_path, name)
    rows = regionc(tmp_path, "mesh", "a.lgi", "--size", "20", "-o", "out.vtu").stdout.splitlines()
    [volume] = [float(row.split()[3]) for row in rows if row.startswith("1 ground")]
    assert volume == pytest.approx(60 * 40 * (20 + 50 / 4 + 30 / 8), rel=1e-5)


@pytest.mark.parametrize("name", ["top.asc", "top.tif"])
def test_a_cell_without_data_has_no_node(regionc, tmp_path, name):
    WRITERS[name](tmp_path / name)
    write_deck(tmp_path, name)
    regionc(tmp_path, "label", "a.lgi", name, "-o", "out.vtu")
    np.testing.assert_array_equal(meshio.read(tmp_path / "out.vtu").points, POINTS[1:])


def test_degrees_are_refused(regionc, tmp_path):
    geotiff(tmp_path / "top.tif", keys=(1, 1, 0, 1, 1024, 0, 1, 2))
    write_deck(tmp_path, "top.tif")
    assert "degrees" in regionc(tmp_path, "check", "a.lgi", status=2).stdout
