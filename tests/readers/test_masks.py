"""Masks, against the same shapes worked out with numpy."""

import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS
from PIL import Image

SHAPES = "circle(11,8,5.5);box(27,15,7,3);-circle(12,8,1.2)"
Y, X = np.mgrid[1:21, 1:38]


def expected(x, y):
    circle, box = np.hypot(x - 11, y - 8) < 5.5, (abs(x - 27) < 3.5) & (abs(y - 15) < 1.5)
    return np.select([np.hypot(x - 12, y - 8) < 1.2, circle, box], [0, 1, 2])


def read_fits(path):
    with fits.open(path, memmap=False) as file:
        file.verify("exception")
        assert path.stat().st_size % 2880 == 0
        return file[0].data


def read_png(path):
    with Image.open(path) as image:
        return np.flipud(image)


READERS = {"fits": read_fits, "npy": np.load, "png": read_png}


@pytest.mark.parametrize("extension", READERS)
def test_pixels_hold_their_region(regionc, tmp_path, extension):
    regionc(tmp_path, "mask", "--size", "37x20", SHAPES, "-o", f"mask.{extension}")
    np.testing.assert_array_equal(READERS[extension](tmp_path / f"mask.{extension}"), expected(X, Y))


@pytest.mark.parametrize("extension", READERS)
def test_numbers_beyond_a_byte(regionc, tmp_path, extension):
    shapes = ";".join(f"point({x},{y})" for x, y in zip(X.flat, Y.flat))
    regionc(tmp_path, "mask", "--size", "37x20", shapes, "-o", f"mask.{extension}")
    np.testing.assert_array_equal(READERS[extension](tmp_path / f"mask.{extension}"), X + 37 * (Y - 1))


def test_the_list_has_each_pixel_of_each_region(regionc, tmp_path):
    regionc(tmp_path, "mask", "--size", "37x20", SHAPES, "-o", "mask.csv")
    listed, mask = np.loadtxt(tmp_path / "mask.csv", int, delimiter=",", skiprows=1), expected(X, Y)
    np.testing.assert_array_equal(listed, np.stack([mask, X, Y], axis=-1)[mask > 0])


SKY = {
    **{"CTYPE1": "RA---TAN-SIP", "CTYPE2": "DEC--TAN-SIP", "RADESYS": "FK5", "EQUINOX": 2000.0},
    **{"CRVAL1": 83.63308333333, "CRVAL2": 22.0145, "CRPIX1": 18.5, "CRPIX2": 9.25},
    **{"CD1_1": -1.3e-4, "CD1_2": 2e-5, "CD2_1": 2e-5, "CD2_2": 1.3e-4},
    **{"A_ORDER": 2, "B_ORDER": 2, "A_2_0": 1e-4, "B_1_1": -2e-4},
}
PHYSICAL = {"LTM1_1": 2.0, "LTM2_2": 2.0, "LTV1": -12.25, "LTV2": -9.5}
CONTAINERS = {
    "primary.fits": lambda data, header: [fits.PrimaryHDU(data, header)],
    "zipped.fits.gz": lambda data, header: [fits.PrimaryHDU(data, header)],
    "tiled.fits": lambda data, header: [fits.PrimaryHDU(), fits.CompImageHDU(data, header)],
    "after-a-table.fits": lambda data, header: [
        fits.PrimaryHDU(),
        fits.BinTableHDU.from_columns([fits.Column("time", "D", array=np.arange(500))]),
        fits.ImageHDU(data, header),
    ],
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_like_takes_the_size_and_both_coordinate_systems(regionc, tmp_path, name):
    header = fits.Header({**SKY, **PHYSICAL, "BUNIT": "count", "PSF": 1.5})
    fits.HDUList(CONTAINERS[name](np.zeros(X.shape, "u2"), header)).writeto(tmp_path / name)
    for system, mask in [("image", expected(X, Y)), ("physical", expected((X + 12.25) / 2, (Y + 9.5) / 2))]:
        regionc(tmp_path, "mask", "--like", name, f"{system};{SHAPES}", "-o", "mask.fits")
        np.testing.assert_array_equal(read_fits(tmp_path / "mask.fits"), mask)
    written = fits.getheader(tmp_path / "mask.fits")
    assert dict(written) == {"SIMPLE": True, "BITPIX": 8, "NAXIS": 2, "NAXIS1": 37, "NAXIS2": 20, **SKY, **PHYSICAL}
    np.testing.assert_array_equal(WCS(written).all_pix2world(X, Y, 1), WCS(header).all_pix2world(X, Y, 1))
