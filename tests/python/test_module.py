"""The Python package's interface, and the program that its wheel installs."""

import pickle
import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import meshio
import numpy as np
import pytest
import regionc

BEDS = """define / TOP / .25
surface / rock / reflect / box / 0,0,0 / 1,1,1
surface / bed / intrface / plane / 0,0,TOP / 1,0,TOP / 0,1,TOP
region / granite / le rock and lt bed
region / shale / le rock and ge bed
mregion / stone / le rock
"""


def test_the_wheel_has_the_program():
    program = Path(sysconfig.get_path("scripts"), "regionc")
    for deck, status in [("sliced-ball.lgi", 0), ("crossing-beds.lgi", 1), ("absent.lgi", 2)]:
        assert subprocess.run([program, "check", f"decks/{deck}"], capture_output=True).returncode == status
    assert regionc.__version__ in subprocess.check_output([program, "--version"], text=True)


def test_the_first_example_of_the_manual_runs(examples):
    exec(examples[0], {})
    assert "tetra" in meshio.read("ball.vtu").cells_dict


def test_a_fault_comes_with_its_place():
    deck = regionc.open(Path("decks/crossing-beds.lgi"))
    report = deck.check()
    fault = report.findings[0]
    assert (report.verdict, fault.rule, fault.line, fault.regions) == ("violated", "overlap", 10, ["granite", "clay"])
    assert deck.regions[int(deck.region_labels(fault.witness))] == "clay"
    assert "wins over `granite`" in deck.explain(fault.witness)
    with pytest.raises(regionc.UnsoundError) as raised:
        deck.mesh()
    assert raised.value.findings[0] == fault
    assert regionc.open("decks/crossing-beds.lgi", allow="overlap").check().verdict == "proved"


def test_errors_carry_their_diagnostic_also_through_a_pickle():
    with pytest.raises(regionc.InputError, match="rokc") as raised:
        regionc.parse(BEDS.replace("le rock and ge", "le rokc and ge"))
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.findings[0].line, str(copy)) == (5, str(raised.value))
    with pytest.raises(TypeError, match="tolerence"):
        regionc.parse(BEDS, tolerence=1)
    with pytest.raises(ValueError, match="sweep"):
        regionc.parse(BEDS).mesh(sweep="w")
    with pytest.raises(ValueError, match="last axis"):
        regionc.parse(BEDS).region_labels(np.zeros((3, 2)))


@pytest.mark.parametrize(
    "form", [np.asarray, np.asfortranarray, np.float32, lambda array: array.astype(">f8"), lambda array: array[::-2], lambda array: array[:0]]
)
def test_any_array_of_points_is_labelled(form):
    points = form(np.random.default_rng(1).uniform(-0.2, 1.2, (40, 50, 3)))
    inside = ((points >= 0) & (points <= 1)).all(axis=-1)
    deck = regionc.parse(BEDS, define={"TOP": 0.5})
    np.testing.assert_array_equal(deck.region_labels(points), inside * np.where(points[..., 2] < 0.5, 1, 2))
    np.testing.assert_array_equal(deck.material_labels(points), inside)


@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ({}, "tetra"),
        ({"sizes": {"granite": 0.1}, "accuracy": 1}, "tetra"),
        ({"sweep": "z", "prisms": True}, "wedge"),
        ({"grid": "hex"}, "hexahedron"),
    ],
)
def test_a_mesh_in_memory_is_the_one_that_is_written(options, kind):
    mesh = regionc.parse(BEDS).mesh(0.25, **options)
    mesh.write("beds.msh")
    in_memory, written = mesh.to_meshio(), meshio.read("beds.msh")
    corners = [np.sort(form.points[form.cells_dict[kind]].reshape(len(mesh.cells), -1), axis=0) for form in (in_memory, written)]
    np.testing.assert_array_equal(*corners)
    np.testing.assert_array_equal(in_memory.cell_data["region"][0], 1 + (mesh.points[mesh.cells][..., 2].mean(axis=1) > 0.25))
    assert mesh.volume("granite") == pytest.approx(0.25)


def test_voronoi_cells_sections_and_volumes():
    assert regionc.parse(BEDS).mesh(0.25, voronoi=True).volume("shale") == pytest.approx(0.75)
    assert regionc.parse(BEDS, bounds=[0, 0.5, 0, 1, 0.5, 1]).mesh(0.25).cells.shape[1] == 3
    fuel = regionc.open("decks/pin-lattice.xml").volumes().regions["fuel"]
    assert (fuel.number, fuel.value) == (1, pytest.approx(16 * np.pi * 0.41**2, rel=1e-3))


def test_masks_and_counts():
    y, x = np.mgrid[1:31, 1:41]
    inside = np.hypot(x - 11, y - 9) < 5.5
    deck = regionc.parse("circle(11,9,5.5)", size=(40, 30))
    np.testing.assert_array_equal(deck.mask(), inside)
    deck.write_mask("ones.fits")
    (ring,) = regionc.parse("annulus(11,9,3.5,8.5)", like="ones.fits").count()
    assert ring.counts == (inside & (np.hypot(x - 11, y - 9) > 3.5)).sum()


def test_run_writes_the_files_of_a_deck():
    Path("a.lgi").write_text("cmo/create/a///hex\ncreatepts/brick/xyz/N,2,2/0,0,0/1,1,1/1,1,1\ndump/avs/a.inp/a\nfinish\n")
    regionc.run("a.lgi", define={"N": 3})
    assert Path("a.inp").read_text().split()[:2] == ["12", "2"]


def test_what_falls_short_is_a_warning():
    with pytest.warns(regionc.RegionWarning, match="spare"):
        regionc.parse(BEDS + "surface / spare / intrface / sphere / 0,0,0 / 1\n").mesh(0.5)


@pytest.mark.parametrize("name", ["folded-bed.lgi", "crossing-beds.lgi", "pin-lattice.mcnp", "sources.reg"])
def test_a_pickled_deck_needs_no_files(name, monkeypatch):
    deck = regionc.open(f"decks/{name}")
    monkeypatch.chdir("..")
    copy = pickle.loads(pickle.dumps(deck))
    random = np.random.default_rng(1)
    points = random.uniform(-1, 1, (20000, 3)) * 10 ** random.uniform(0, 2, (20000, 1))
    assert deck.region_labels(points).any()
    np.testing.assert_array_equal(copy.region_labels(points), deck.region_labels(points))
    places = [[(finding.rule, finding.line) for finding in checked.check().findings] for checked in (copy, deck)]
    assert (copy.regions, copy.check().verdict, places[0]) == (deck.regions, deck.check().verdict, places[1])


def test_a_copy_keeps_the_verdict_of_denied_warnings():
    with pytest.warns(regionc.RegionWarning, match="redefined"):
        deck = regionc.parse(BEDS + "mregion / stone / lt rock\n", deny="warnings", bounds=np.array([[0, 0.5, 0], [1, 0.5, 1]]))
    copy = pickle.loads(pickle.dumps(deck))
    assert (deck.check().verdict, copy.check().verdict, bool(copy.check())) == ("violated", "violated", False)
    with pytest.raises(regionc.UnsoundError):
        deck.mesh()


def test_slips_do_not_pass_in_silence():
    deck = regionc.parse(BEDS)
    mesh = deck.mesh(0.5)
    assert mesh.volume("stone") == pytest.approx(1)
    with pytest.raises(KeyError, match="granit"):
        mesh.volume("granit")
    with pytest.raises(ValueError, match="read-only"):
        mesh.points[0] = 1
    with pytest.raises(ValueError, match="threads must be"):
        regionc.parse(BEDS, threads=-1)
    assert deck.region_labels(np.ma.masked_equal([[0.5, 0.5, 0.1], [0.5, 0.5, 0.9]], 0.1)).tolist() == [0, 2]


def test_a_notebook_shows_a_section_and_findings():
    deck = regionc.open("decks/crossing-beds.lgi")
    assert deck._repr_png_().startswith(b"\x89PNG")
    assert "--&gt; decks" in deck.check()._repr_html_()


def test_another_thread_runs_during_long_work_and_can_interrupt_it():
    """The accuracy is so fine that the work would go on for minutes, and the timer needs the interpreter's lock."""
    deck = regionc.open("decks/basin-well.lgi")
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        deck.mesh(accuracy=0.05)
    assert deck.check().verdict == "proved"


def test_the_program_starts_without_numpy():
    subprocess.run([sys.executable, "-c", "import regionc.__main__, sys; assert 'numpy' not in sys.modules"], check=True)


def test_a_mesh_is_audited_against_its_deck(tmp_path):
    regionc.parse(BEDS).mesh(0.25).write(tmp_path / "beds.vtu")
    assert regionc.parse(BEDS).audit(tmp_path / "beds.vtu").verdict == "faithful"
    audit = regionc.parse(BEDS, define={"TOP": 0.3}).audit(tmp_path / "beds.vtu", field="region", accuracy=2)
    assert not audit
    assert {finding.rule for finding in audit.findings} == {"unfaithful", "inaccurate"}
    assert audit.findings[0].witness[2] == pytest.approx(0.25)
