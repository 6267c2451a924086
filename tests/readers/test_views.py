"""Sections as PNG and SVG, and the page in Chromium."""

import base64
import io
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright
from scipy.ndimage import binary_erosion

SVG = "{http://www.w3.org/2000/svg}"
BLUE, ORANGE, GREEN, FAULT = (86, 180, 233), (230, 159, 0), (0, 158, 115), (204, 0, 32)
NAME = "<b>&lt'@@data@@"
COMMENT = '# </script><img src="x.png" onerror="alert(1)"> <!-- @@script@@ &amp;'
# The ball pokes out of the lower half, into the upper, if its radius is over 2.
DECK = f"""{COMMENT}
surface / block / reflect / box / 0,0,0 / 10,10,10
surface / level / intrface / plane / 0,0,5 / 1,0,5 / 0,1,5
surface / round / intrface / sphere / 4,4,3 / {{radius}}
region / lower / le block and lt level and gt round
region / upper / le block and ge level
region / "{NAME}" / le round
"""


@pytest.fixture
def view(regionc, tmp_path):
    def view(radius, name, *options):
        (tmp_path / "a&b.lgi").write_text(DECK.format(radius=radius))
        regionc(tmp_path, "view", "a&b.lgi", "-o", name, *options)
        return tmp_path / name

    return view


def matches(path, colour):
    with Image.open(path) as image:
        return (np.array(image) == colour).all(axis=-1)


@pytest.mark.parametrize("plane, area, ball", [("y=4", 100, 1.5**2), ("x+y=9", 90 * 2**0.5, 1.5**2 - 0.5)])
def test_a_section_shows_true_areas(view, plane, area, ball):
    path = view(1.5, "out.png", "--slice", plane)
    counts = np.array([matches(path, colour).sum() for colour in (BLUE, ORANGE, GREEN)])
    ball = np.pi * ball / area
    np.testing.assert_allclose(counts / counts.sum(), [0.5 - ball, 0.5, ball], atol=0.003)
    assert not matches(path, FAULT).any()


def test_heights_can_be_stretched_in_a_section(view):
    ball = matches(view(1.5, "out.png", "--slice", "y=4", "--stretch", "3"), GREEN)
    rows, columns = (counts > 15 for counts in (ball.sum(axis=1), ball.sum(axis=0)))
    assert rows.sum() / columns.sum() == pytest.approx(3, rel=0.1)


def test_an_overlap_is_hatched_over_its_area(view):
    path = view(2.9, "out.png", "--slice", "y=4")
    segment = 2.9**2 * np.arccos(2 / 2.9) - 2 * np.sqrt(2.9**2 - 4)
    pixels_per_area = matches(path, ORANGE).sum() / (50 - segment)
    # Three pixels in seven are ink, and a ring and the legend add some.
    assert 0.9 < matches(path, FAULT).sum() / pixels_per_area / segment * 7 / 3 < 1.2


def test_the_walls_between_tiles_are_no_fault(regionc, tmp_path):
    """Cell 4 is a small disc that overlaps the left tile."""
    cells = "1 0 -1 fill=1\n2 0 -2 lat=1 u=1 fill=0:1 0:0 0:0 2 3\n3 0 -9 u=2\n4 0 -3 u=2\n5 0 -9 u=3"
    (tmp_path / "a").write_text(f"title\n{cells}\n\n*1 rpp -1 3 -1 1 0 1\n2 rpp -1 1 -1 1 0 0\n3 cz .1\n9 so 99\n")
    regionc(tmp_path, "view", "a", "--slice", "z=0.5", "-o", "a.png")
    hatched, right = matches(tmp_path / "a.png", FAULT), matches(tmp_path / "a.png", GREEN)
    wall = right.sum(axis=0) > right.sum(axis=0).max() / 2
    near_wall = hatched[:, wall.argmax() - 5 : wall.argmax() + 5]
    assert hatched.any() and not near_wall[right.any(axis=1)].any()


def test_a_fault_far_thinner_than_a_pixel_is_ringed_and_shown_close_up(view):
    root = ElementTree.parse(view(2.0000001, "out.svg")).getroot()
    texts = [text.text for text in root.iter(f"{SVG}text")]
    # The close-up is five times as wide as the fault is thick at its witness.
    (width,) = [float(match[1]) for text in texts if (match := re.fullmatch(r"1 close up, (.*) wide", text))]
    assert "fault" in texts and 0 < width <= 5e-7
    section = root.find(f"{SVG}image")
    left, top, width, height = (float(section.get(name)) for name in ("x", "y", "width", "height"))
    ring = root.find(f"{SVG}circle")
    assert float(ring.get("cy")) == pytest.approx(top + height / 2, abs=1)
    assert float(ring.get("cx")) == pytest.approx(left + width * 0.41, abs=0.01 * width)


def test_names_stay_text_in_svg(view):
    root = ElementTree.parse(view(2.5, "out.svg")).getroot()
    assert {element.tag.removeprefix(SVG) for element in root} == {"rect", "image", "text", "circle"}
    texts = [text.text for text in root.iter(f"{SVG}text")]
    assert texts[0].startswith("a&b.lgi: violated") and f"3 {NAME}" in texts


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture(scope="module")
def report(regionc, tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    (folder / "a&b.lgi").write_text(DECK.format(radius=2.5))
    regionc(folder, "view", "a&b.lgi", "-o", "report.html")
    return (folder / "report.html").as_uri()


@pytest.fixture
def page(browser, report):
    """The page of a violated deck. It must neither ask for anything nor complain."""
    page = browser.new_page(viewport={"width": 900, "height": 500}, offline=True)
    requests, complaints = [], []
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda message: complaints.append(str(message)))
    page.goto(report)
    yield page
    page.close()
    assert [url for url in requests if not url.startswith("data:")] == [report]
    assert complaints == []


def pixels(page):
    """The canvas, once it is drawn."""
    script = """async () => {
        for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
        return document.getElementById("view").toDataURL();
    }"""
    encoded = page.evaluate(script).partition(",")[2]
    return np.array(Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB"))


def count(page, colour):
    """Only a cut face has a region's full colour."""
    return (pixels(page) == colour).all(axis=-1).sum()


def hues(page):
    """How many pixels have each region's colour, in any shade."""

    def unit(colours):
        return colours / np.linalg.norm(colours, axis=-1, keepdims=True).clip(1)

    return (unit(pixels(page).reshape(-1, 3)) @ unit(np.array([BLUE, ORANGE, GREEN])).T > 0.9999).sum(axis=0)


def test_dragging_and_the_arrow_keys_turn_the_model(page):
    lower, upper, _ = hues(page)
    assert upper > lower > 1000
    page.mouse.move(250, 400)
    page.mouse.down()
    page.mouse.move(250, 90, steps=3)
    page.mouse.up()
    lower, upper, _ = hues(page)
    assert lower > 1000 and upper < lower / 50
    for _ in range(32):
        page.keyboard.press("ArrowDown")
    lower, upper, _ = hues(page)
    assert upper > 1000 and lower < upper / 50


def test_scrolling_zooms(page):
    before = hues(page).sum()
    page.mouse.move(250, 250)
    page.mouse.wheel(0, 400)
    page.wait_for_function("() => view.zoom < fit")
    assert hues(page).sum() < before / 2


def test_a_cut_shows_the_inside_in_true_proportion(page):
    assert count(page, GREEN) == 0
    page.select_option("#axis", "z")
    page.locator("#cut").evaluate("slider => { slider.value = 0.8 * slider.min + 0.2 * slider.max; slider.oninput() }")
    ball, rest = count(page, GREEN), count(page, BLUE)
    assert float(page.inner_text("#place")) == pytest.approx(2, abs=1e-5)
    assert ball / (ball + rest) == pytest.approx(np.pi * (2.5**2 - 1) / 100, rel=0.06)


def test_heights_can_be_stretched_in_the_page(page):
    def shape():
        image = pixels(page)
        drawn = (image != image[0, 0]).any(axis=-1)
        return drawn.any(axis=1).sum() / drawn.any(axis=0).sum()

    before = shape()
    page.fill("#stretch", "4")
    assert shape() > 2 * before


def test_the_volume_of_a_fault_shows_through_the_regions(page):
    """A ring would be hollow."""
    image = pixels(page).astype(int)
    faulty = (image[..., 0] > image[..., 2] + 30) & (image[..., 1] < 110)
    assert binary_erosion(faulty, iterations=5).sum() > 100


def test_regions_switch_off_and_on(page):
    before = pixels(page)
    assert hues(page)[2] == 0
    for name in ("lower", "upper"):
        page.get_by_label(name).uncheck()
    lower, upper, ball = hues(page)
    assert (lower, upper) == (0, 0) and ball > 1000
    for name in ("lower", "upper"):
        page.get_by_label(name).check()
    np.testing.assert_array_equal(pixels(page), before)


def test_choosing_a_finding_goes_to_its_place_and_its_lines(page):
    ring = count(page, FAULT)
    page.click("article button")
    assert page.locator("li.chosen").all_text_contents() == DECK.splitlines()[5:7]
    for line in page.locator("li.chosen").all():
        expect(line).to_be_in_viewport()
    assert count(page, GREEN) > 1000 and count(page, FAULT) > ring > 0
    witness = page.get_by_text("witness:").inner_text().split()[1].split(",")
    assert float(page.inner_text("#place")) == pytest.approx(float(witness["xyz".index(page.input_value("#axis"))]))
    assert page.locator("article img").evaluate("image => image.naturalWidth") > 0


def test_markup_in_names_and_comments_stays_text(page):
    assert page.title() == page.inner_text("h1") == "a&b.lgi: violated"
    assert page.locator("li").first.text_content() == COMMENT
    assert page.locator("#zones label").all_text_contents() == ["lower", "upper", NAME]
    assert page.locator("article button code").all_text_contents()[:2] == ["upper", NAME]
    assert [page.locator(tag).count() for tag in ("script", "img", "b")] == [2, 1, 1]
