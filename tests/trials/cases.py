"""Draws a model for a seed, and confirms by exact arithmetic that it is sound or faulty as intended."""

from dataclasses import dataclass

from dice import Dice
from draft import Draft
from exact import Vector
from families import Family
from model import Language, Location, Model


@dataclass(frozen=True)
class Fault:
    witness: Vector
    #: The fault holds a ball of this radius round the witness.
    clearance: float


@dataclass(frozen=True)
class Case:
    model: Model
    probes: list[tuple[Vector, Location]]
    fault: Fault | None
    trackable: bool


def faults_of(draft: Draft, probes: list[tuple[Vector, Location]]) -> list[Fault]:
    faults = [Fault(point, place.clearance) for point, place in probes if draft.model.is_fault(point, place)]
    for start, end in draft.crossings:
        before, after = draft.model.locate(start), draft.model.locate(end)
        if before.live and not after.live:
            faults.append(Fault(end, min(before.clearance, after.clearance)))
    # A probe on a surface, to within rounding, shows no volume.
    return [fault for fault in faults if fault.clearance > 1e-12]


def draw_case(family: Family, language: Language, seed: int) -> Case:
    """An odd seed gives a faulty model. It is drawn again until a probe lies in its fault."""
    dice = Dice(f"{family.__name__} {language.value} {seed}")
    for _ in range(100):
        draft = Draft(dice, Model(language), faulty=seed % 2 == 1)
        family(draft)
        probes = [(point, draft.model.locate(point)) for point in draft.probes]
        fault = max(faults_of(draft, probes), key=lambda fault: fault.clearance, default=None)
        assert draft.faulty or not fault, f"{family.__name__} made an unsound model for the seed {seed}"
        if fault or not draft.faulty:
            return Case(draft.model, probes, fault, draft.trackable)
    raise AssertionError(f"{family.__name__} planted no fault for the seed {seed}")
