"""What regionc proves must run in OpenMC and lose no particle, and its labels must be OpenMC's cells."""

import math

import pytest
from cases import Case, draw_case
from exact import Vector
from families import IN_OPENMC, cost, nested, open_face, rounded_turn
from model import Language, Location
from model_file import write_model
from openmc_runs import OpenMC, write_inputs
from programs import program
from series import seeds, share

MODELS = 12 * len(IN_OPENMC)
# The share of models that may go without particles because they are undecided or have the warning `solver`.
MOST_EXCUSED = 0.2


@pytest.fixture
def openmc() -> OpenMC:
    return OpenMC(program("OPENMC"))


def clear_probes(case: Case, tolerance: float) -> list[tuple[Vector, Location]]:
    """Probes whose side neither the tolerance nor OpenMC's doubles can change. The terms of a quadric grow as the square of the distance."""
    has_quadric = any(surface.kind == "gq" for surface in case.model.surfaces)

    def rounding(point: Vector) -> float:
        distance = math.hypot(*point)
        return 1e-9 + 1e-14 * distance + (1e-12 * min(distance, 2e4) ** 2 if has_quadric else 0)

    # OpenMC may try overlapping cells in any order, and exits at a point that is beyond a lattice.
    settled = [(point, place) for point, place in case.probes if not place.overlap and not (place.void and case.model.lattices)]
    return [(point, place) for point, place in settled if place.clearance > 4 * tolerance + rounding(point)]


def sources(case: Case) -> list[Vector]:
    return [point for point, place in case.probes if place.live and not place.overlap and place.clearance > 1e-6]


@pytest.mark.parametrize("family", IN_OPENMC, ids=lambda family: family.__name__)
def test_openmc(regionc, openmc, series, family):
    def trial(seed, folder):
        case = draw_case(family, Language.OPENMC, seed)
        path = write_model(case.model, folder)
        write_inputs(folder, sources(case) or [case.probes[0][0]], seed)
        report = regionc.check(path)
        # The warning about a rounded rotation says that the model was read as OpenMC reads it, so it excuses nothing.
        is_disputed = report.has("solver") and family is not rounded_turn
        if report.verdict == "violated":
            series.counts["violated"] += 1
        elif report.verdict == "undecided" or is_disputed:
            series.counts["excused"] += 1
        elif case.trackable:
            complaint = openmc.complaint(folder)
            assert not complaint, f"the model is proved, but OpenMC says: {complaint}"
            series.counts["proved and tracked"] += 1
        if is_disputed or report.has("boundary"):
            return
        probes = clear_probes(case, regionc.tolerance(path))
        points = [point for point, _ in probes]
        assert points, "every probe is too near a surface"
        for (point, place), label, cell in zip(probes, regionc.labels(path, points), openmc.cells(folder, points)):
            where = tuple(map(float, point))
            assert place.label == cell, f"the trial is at fault: by its reading of the text {where} has {place}, but OpenMC finds the cell {cell}"
            assert label == cell, f"{where} is labelled {label}, but OpenMC finds the cell {cell}"
        series.counts["labels"] += len(points)

    models = share(MODELS, len(IN_OPENMC) * cost(family))
    for seed in seeds(models):
        series.attempt(seed, trial)
    series.conclude()
    series.cap("excused", models, MOST_EXCUSED)


@pytest.mark.parametrize(("family", "seed"), [(open_face, 1), (nested, 1), (nested, 3)])
def test_openmc_complains_of_a_planted_fault(openmc, tmp_path, family, seed):
    case = draw_case(family, Language.OPENMC, seed)
    write_model(case.model, tmp_path)
    write_inputs(tmp_path, sources(case), seed)
    complaint = openmc.complaint(tmp_path)
    assert complaint and not complaint.startswith("status"), complaint
