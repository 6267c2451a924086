"""Counting and labelling FITS data, against numpy, and against funtools where it is installed."""

import csv
import shutil
import subprocess

import numpy as np
import pytest
from astropy.io import fits

RINGS = "annulus(50.3,48.6,0,30,n=3);-circle(60.2,50.1,4.3)"
BLANK_SKY = "box(15.2,85.3,20,12)"
needs_funtools = pytest.mark.skipif(not shutil.which("funcnts"), reason="funtools is not installed")


def rings(x, y):
    ring = (np.hypot(x - 50.3, y - 48.6) // 10 + 1).astype(int)
    return np.where((ring <= 3) & (np.hypot(x - 60.2, y - 50.1) >= 4.3), ring, 0)


def events(form="E", limits=(0.5, 100.5), rows=20_000, more=(), **keywords):
    x, y = np.random.default_rng(1).uniform(limits[0] - 4, limits[1] + 4, (2, rows))
    if form in "IJK":
        x, y = x.round(), y.round()
    columns = [fits.Column("time", "D", array=np.arange(rows))]
    columns += [fits.Column("x", form, array=x), fits.Column("y", form, array=y), *more]
    table = fits.BinTableHDU.from_columns(columns, name="EVENTS")
    for n, axis, step in [(2, "RA---TAN", -0.001), (3, "DEC--TAN", 0.001)]:
        defaults = {"TLMIN": limits[0], "TLMAX": limits[1], "TCTYP": axis, "TCRVL": 30.0, "TCRPX": 50.0, "TCDLT": step}
        table.header.update({f"{stem}{n}": value for stem, value in (defaults | keywords).items()})
    return table


def count(regionc, folder, *arguments):
    regionc(folder, "count", *arguments, "-o", "counts.csv")
    with open(folder / "counts.csv") as file:
        rows = list(csv.DictReader(file))
    return {title: np.array([float(row[title]) for row in rows]) for title in rows[0] if title != "name"}


@pytest.mark.parametrize("form, limits, step", [("E", (0.5, 100.5), 1), ("J", (1, 100), 1), ("D", (-20.5, 99.5), 2), ("I", (-9, 110), 4)])
def test_an_event_counts_for_the_region_of_its_pixel(regionc, tmp_path, form, limits, step):
    table = events(form, limits, TDBIN=step)
    table.writeto(tmp_path / "events.fits")
    low = limits[0] - 0.5 * (form in "IJ")
    edges = np.arange(low, limits[1] + 1, step)
    image = np.histogram2d(table.data["y"], table.data["x"], [edges, edges])[0]
    labels = rings(*np.meshgrid(*[edges[:-1] + step / 2] * 2)).ravel()
    counted = count(regionc, tmp_path, RINGS, "events.fits")
    np.testing.assert_array_equal(counted["counts"], np.bincount(labels, image.ravel())[1:])
    np.testing.assert_array_equal(counted["pixels"], np.bincount(labels)[1:])
    np.testing.assert_allclose(counted["area"], counted["pixels"] * (3.6 * step) ** 2)


@pytest.mark.parametrize("kind", ["u1", "u2", "i4", "i8", "f4", "f8", "scaled"])
def test_an_image_is_summed_without_its_blanks(regionc, tmp_path, kind):
    y, x = np.mgrid[1:91, 1:101]
    image = fits.ImageHDU(np.random.default_rng(2).poisson(9, x.shape).astype(kind.replace("scaled", "i2")))
    if kind == "scaled":
        image.header.update(BSCALE=0.25, BZERO=3.0, BLANK=9)
    elif kind[0] == "f":
        image.data[45:50, 45:50] = np.nan
    fits.HDUList([fits.PrimaryHDU(), image]).writeto(tmp_path / "image.fits.gz")
    values = np.nan_to_num(fits.getdata(tmp_path / "image.fits.gz").astype(float))
    counted = count(regionc, tmp_path, RINGS, "image.fits.gz")
    np.testing.assert_array_equal(counted["counts"], np.bincount(rings(x, y).ravel(), values.ravel())[1:])
    assert "area" not in counted


@pytest.mark.parametrize("name", ["labelled.fits", "labelled.fits.gz"])
@pytest.mark.parametrize("options", [[], ["--inside"]])
def test_label_keeps_every_column_and_extension(regionc, tmp_path, name, options):
    rows = 3000
    more = [
        fits.Column("status", "11X", array=np.arange(rows * 11).reshape(rows, 11) % 3 == 0),
        fits.Column("pulses", "PJ()", array=np.array([np.arange(k % 5) + k for k in range(rows)], object)),
        fits.Column("pi", "I", bzero=32768, array=np.arange(rows, dtype="u2") + 40_000),
    ]
    table = events(rows=rows, more=more)
    table.header["OBJECT"] = "a name that goes on / and on, " * 6 + "to its end"
    times = fits.BinTableHDU.from_columns([fits.Column("start", "D", array=[1.0, 2.0])], name="GTI")
    parts = [fits.PrimaryHDU(np.arange(12).reshape(3, 4)), times, table, times.copy()]
    fits.HDUList(parts).writeto(tmp_path / "events.fits", checksum=True)
    regionc(tmp_path, "label", "--dialect", "ds9", region_file(tmp_path, RINGS), "events.fits", "-o", name, *options)

    labels = rings(table.data["x"].astype(float), table.data["y"].astype(float))
    kept = labels > 0 if options else labels >= 0
    with fits.open(tmp_path / name) as new, fits.open(tmp_path / "events.fits") as old:
        new.verify("exception")
        assert [part.verify_checksum() for part in new] == [1, 1, 2, 1]
        assert new[2].header["OBJECT"] == table.header["OBJECT"]
        np.testing.assert_array_equal(new[2].data["region"], labels[kept])
        for column in old[2].columns.names:
            assert all(map(np.array_equal, new[2].data[column], old[2].data[column][kept])), column


def region_file(folder, text):
    (folder / "shapes.reg").write_text(text)
    return "shapes.reg"


def test_scaled_and_missing_positions_and_a_second_labelling(regionc, tmp_path):
    stored = {"X": [100, -1, 300], "Y": [100, 100, 100]}
    table = fits.BinTableHDU.from_columns([fits.Column(name, "J", array=values) for name, values in stored.items()])
    table.header.update(TSCAL1=0.1, TZERO1=5.0, TNULL1=-1)
    table.writeto(tmp_path / "events.fits")
    for text, labels in [("circle(15,100,12)", [1, 0, 0]), ("circle(35,100,1);field()", [2, 0, 1])]:
        done = regionc(tmp_path, "label", region_file(tmp_path, text), "events.fits", "-o", "events.fits")
        data = fits.getdata(tmp_path / "events.fits", memmap=False)
        assert (data.names, list(data["region"])) == (["X", "Y", "region"], labels)
        assert "1 row without a position" in done.stderr


SHAPES = [RINGS, 'fk5;ellipse(30.004,29.993,70.1",31.3",40);circle(02:00:04.1,+30:01:02,25.5")']


@needs_funtools
@pytest.mark.parametrize("shapes", SHAPES)
@pytest.mark.parametrize("data", ["float", "whole", "image"])
def test_count_equals_funcnts(regionc, tmp_path, data, shapes):
    (events("J", (1, 100)) if data == "whole" else events()).writeto(tmp_path / "data.fits")
    if data == "image":
        subprocess.run(["funimage", "data.fits", "image.fits"], cwd=tmp_path, check=True)
    name = "image.fits" if data == "image" else "data.fits"
    text = subprocess.check_output(["funcnts", "-G", name, shapes, BLANK_SKY], cwd=tmp_path, text=True)
    rows = [line.split() for line in text.splitlines() if line.split() and line.split()[0].isdigit()]
    net, raw = (np.array([row[1:] for row in rows if len(row) == width], float).T for width in (8, 3))
    counted = count(regionc, tmp_path, shapes, name, "--background", BLANK_SKY)
    titles = "counts pixels net_counts error background background_error area surface_brightness surface_error"
    np.testing.assert_allclose([counted[title] for title in titles.split()], [*raw, *net], rtol=1e-9)


@needs_funtools
@pytest.mark.parametrize("shapes", SHAPES)
@pytest.mark.parametrize("form, limits", [("E", (0.5, 100.5)), ("J", (1, 100))])
def test_inside_picks_the_rows_of_funtable(regionc, tmp_path, form, limits, shapes):
    events(form, limits).writeto(tmp_path / "events.fits")
    subprocess.run(["funtable", f"events.fits[{shapes}]", "theirs.fits"], cwd=tmp_path, check=True)
    regionc(tmp_path, "label", region_file(tmp_path, shapes), "events.fits", "--inside", "-o", "ours.fits")
    ours, theirs = (fits.getdata(tmp_path / name, 1)["time"] for name in ("ours.fits", "theirs.fits"))
    assert len(ours) > 500
    np.testing.assert_array_equal(ours, theirs)


def test_a_name_that_looks_like_a_formula_stays_text(regionc, tmp_path):
    fits.PrimaryHDU(np.ones((30, 30), np.int16)).writeto(tmp_path / "image.fits")
    (tmp_path / "named.reg").write_text("image\ncircle(8,8,3) # text={=1+2}\ncircle(20,20,3) # text={@A1}\ncircle(8,20,3) # text={a=b}\n")
    regionc(tmp_path, "count", "named.reg", "image.fits", "-o", "counts.csv")
    with open(tmp_path / "counts.csv") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ["'=1+2", "'@A1", "a=b"]
