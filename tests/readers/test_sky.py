"""Regions on the sky, against astropy's projections and its conversions between systems."""

import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import FK4, FK5, BarycentricMeanEcliptic
from astropy.io import fits
from astropy.wcs import WCS

pytestmark = pytest.mark.filterwarnings("ignore::astropy.wcs.FITSFixedWarning")

Y, X = np.mgrid[1:81, 1:101]
SYSTEMS = {
    "fk5": FK5(),
    "icrs": "icrs",
    "fk4": FK4(),
    "galactic": "galactic",
    "ecliptic": BarycentricMeanEcliptic(),
}
FINE = 0.2 / 3600


def header(axes, projection, centre, size, **more):
    cards = {f"CTYPE{k}": f"{name:-<5}{projection}" for k, name in enumerate(axes.split(), 1)}
    cards |= {"CRVAL1": centre[0], "CRVAL2": centre[1], "CRPIX1": 47.5, "CRPIX2": 36.0}
    cards |= {} if "EQUINOX" in more else {"RADESYS": "ICRS"}
    return fits.Header(cards | ({"CDELT1": -size, "CDELT2": size} if size else {}) | more)


HEADERS = {
    "icrs": header("RA DEC", "TAN", (83.6, 22.0), FINE),
    "crota": header("RA DEC", "TAN", (359.999, -0.001), FINE, CROTA2=33.0, EQUINOX=2000.0),
    "flipped": header("RA DEC", "SIN", (10, -72), None, CD1_1=8e-5, CD1_2=6e-5, CD2_1=-6e-5, CD2_2=8e-5),
    "old-pc": header("RA DEC", "TAN", (10, 20), FINE, PC001001=0.8, PC001002=0.6, PC002001=-0.6, PC002002=0.8),
    "swapped": header("DEC RA", "TAN", (40, 200), FINE, CROTA1=20.0),
    "fk4": header("RA DEC", "TAN", (143, 9), FINE, EQUINOX=1950.0),
    "fk5-of-1990": header("RA DEC", "TAN", (250, 60), 0.001, RADESYS="FK5", EQUINOX=1990.0),
    "lonpole": header("RA DEC", "TAN", (120, 45), FINE, LONPOLE=150.0),
    "at-the-pole": header("RA DEC", "TAN", (30, 90), 0.01),
    "arcseconds": header("RA DEC", "TAN", (36000, 7200), 0.5, CUNIT1="arcsec", CUNIT2="arcsec"),
    "car": header("GLON GLAT", "CAR", (0, 0), 0.01, CRPIX1=9000.0),
    "car-oblique": header("RA DEC", "CAR", (34, -62), 0.05),
    "car-latpole": header("RA DEC", "CAR", (34, 30), 0.05, LONPOLE=20.0, LATPOLE=-90.0),
    "ait": header("GLON GLAT", "AIT", (0, 0), 0.1, CRPIX1=900.0, CRPIX2=-300.0),
    "ait-oblique": header("RA DEC", "AIT", (266, -29), 0.1),
    "slight-sip": header("RA DEC", "TAN-SIP", (83, 22), FINE, A_ORDER=2, B_ORDER=2, A_2_0=1e-9),
}


def mask(regionc, folder, cards, text, status=0):
    fits.writeto(folder / "image.fits", np.zeros(X.shape, "u1"), cards, overwrite=True)
    (folder / "shapes.reg").write_text(text)
    done = regionc(folder, "mask", "--like", "image.fits", "shapes.reg", "-o", "mask.fits", status=status)
    return done.stderr if status else fits.getdata(folder / "mask.fits", memmap=False)


def written(position):
    return f"{position.spherical.lon.deg:.11f},{position.spherical.lat.deg:.11f}"


@pytest.mark.parametrize("name", HEADERS)
def test_positions_fall_where_astropy_puts_them(regionc, tmp_path, name):
    """Each point lies a fiftieth of a pixel inside a corner of its pixel."""
    wcs = WCS(HEADERS[name])
    lines = []
    expected = np.zeros(X.shape, int)
    for row, (system, frame) in enumerate(SYSTEMS.items()):
        lines.append(system)
        for column, way in enumerate([(1, 1), (1, -1), (-1, 1), (-1, -1)]):
            x, y = 5 + 29 * column, 4 + 17 * row
            position = wcs.pixel_to_world(x + 0.48 * way[0], y + 0.48 * way[1])
            lines.append(f"point({written(position.transform_to(frame, merge_attributes=False))})")
            expected[y, x] = 4 * row + column + 1
    np.testing.assert_array_equal(mask(regionc, tmp_path, HEADERS[name], "\n".join(lines)), expected)


@pytest.mark.parametrize("system", ["fk5", "galactic"])
@pytest.mark.parametrize("name", ["icrs", "crota", "flipped", "old-pc", "swapped", "fk4", "lonpole"])
def test_angles_run_from_west_through_north_of_the_system(regionc, tmp_path, name, system):
    wcs = WCS(HEADERS[name])
    sky, centre = (wcs.pixel_to_world(*pixel).transform_to(SYSTEMS[system], merge_attributes=False) for pixel in [(X - 1, Y - 1), (49.7, 39.3)])
    radius, angle = centre.separation(sky).arcsec, centre.position_angle(sky) + (90 - 25) * u.deg
    along, across = radius * np.cos(angle).value, radius * np.sin(angle).value
    for shape, depth in [
        ('box(_,12",4",25)', np.minimum(6 - abs(along), 2 - abs(across))),
        ('ellipse(_,6",2",25)', 1 - np.hypot(along / 6, across / 2)),
        ("pie(_,25,115)", np.minimum(along, across)),
    ]:
        labels = mask(regionc, tmp_path, HEADERS[name], f"{system};" + shape.replace("_", written(centre)))
        assert labels[depth > 0.002].all() and not labels[depth < -0.002].any(), shape


def test_a_mask_keeps_the_old_form_of_the_matrix(regionc, tmp_path):
    mask(regionc, tmp_path, HEADERS["old-pc"], "circle(5,5,3)")
    kept = WCS(fits.getheader(tmp_path / "mask.fits"))
    np.testing.assert_allclose(kept.wcs.get_pc(), [[0.8, 0.6], [-0.6, 0.8]])


@pytest.mark.parametrize(
    "projection, more, name",
    [
        ("ZEA", {}, "ZEA"),
        ("TPV", {}, "TPV"),
        ("TAN-SIP", {"A_ORDER": 2, "A_2_0": 1e-3}, "A_2_0"),
        ("TAN", {"PV1_1": 1.0, "PV2_1": 1.0, "PV2_4": 0.5}, "PV2_4"),
        ("SIN", {"PV2_2": 1.5}, "PV2_2"),
        ("CAR", {"PV1_2": 30.0}, "PV1_2"),
        ("TAN", {"CPDIS1": "Lookup"}, "CPDIS1"),
        ("TAN", {"CRVAL1": "05:34:31"}, "CRVAL1"),
    ],
)
def test_what_cannot_be_followed_is_refused_by_name(regionc, tmp_path, projection, more, name):
    cards = header("RA DEC", projection, (83, 22), 0.02, **more)
    assert name in mask(regionc, tmp_path, cards, "fk5;circle(83,22,0.1)", status=2)
    assert mask(regionc, tmp_path, cards, "image;circle(5,5,1.5)").sum() == 9
