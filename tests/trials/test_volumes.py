"""`volume` against exact values: each must lie within the error that is stated for it."""

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import Any

import pytest
from assemblies import ASSEMBLIES, tori
from deck import Deck, Truth
from dice import Dice
from draft import Draft
from exact import ORIGIN, add, scale, texts, vector
from model import Language, Model
from model_file import write_model
from series import Series, first_seed, share
from specimens import SPECIMENS, Specimen, section, thin_coat

KINDS = len(SPECIMENS) + len(ASSEMBLIES)
VOLUMES = 80 * KINDS
REGIONS_IN_A_DECK = 20
# A volume is printed as a double, which an error of 0 cannot allow for.
LAST_PLACE = Fraction(1, 2**52)
# An error of more than so many times the accuracy that was asked for is honest, but of little use.
LOOSE = 2
MOST_LOOSE = 0.1


def write_specimens(specimen: Specimen, dice: Dice, seed: int, folder: Path) -> tuple[Deck, list[str]]:
    """A deck of specimens on a level grid, and its options. By turns it is of an everyday size, at map coordinates, or tiny."""
    origin, size = [
        (ORIGIN, dice.magnitude(-1, 2)),
        (dice.near(vector(500_000, 4_200_000, 1500), 1000), dice.magnitude(1, 2)),
        (ORIGIN, dice.magnitude(-7, -4)),
    ][seed % 3]
    deck = Deck(folder)
    for slot in count():
        if len(deck.truths) >= REGIONS_IN_A_DECK:
            break
        specimen(deck, dice, add(origin, scale(5 * size, vector(slot % 4, slot // 4, 0))), size)
    corners = [*add(origin, scale(size, vector(-2, -2, 0))), *add(origin, scale(size, vector(20, 5 * slot, 0)))]
    return deck, [f"--bounds={texts(corners, ',')}"] if specimen is section else []


def judge(series: Series, truths: dict[int, Truth], regions: list[dict[str, Any]], percent: str) -> None:
    measured = {region["number"]: region for region in regions}
    misses = []
    for number, truth in truths.items():
        assert number in measured, f"region {number} is not measured"
        volume = Fraction(measured[number]["volume"])
        error = Fraction(measured[number]["error"])
        stated = f"region {number} is {float(volume)!r} ± {float(error):.2g}"
        if abs(volume - truth.volume) > error + LAST_PLACE * truth.volume:
            series.counts["beyond their errors"] += 1
            misses.append(f"{stated}, but truly {float(truth.volume)!r}")
        elif truth.largest_error is not None and error > truth.largest_error:
            series.counts["flat but inexact"] += 1
            misses.append(f"{stated}, though its faces are flat")
        series.counts["loose"] += error > LOOSE * Fraction(percent) / 100 * truth.volume
    assert not misses, f"with --accuracy {percent}, {'; '.join(misses[:3])}"


def measure_until_enough(series: Series, trial: Callable[[int, Path], None]) -> None:
    wanted = share(VOLUMES, KINDS)
    for seed in count(first_seed()):
        before = series.counts["volumes"]
        series.attempt(seed, trial)
        # A trial that fails before it has any volumes must not be repeated for ever.
        if series.counts["volumes"] >= wanted or series.counts["volumes"] == before:
            break
    series.conclude()
    series.cap("loose", series.counts["volumes"], MOST_LOOSE)


def any_accuracy(dice: Dice, costly: bool) -> str:
    return dice.choice(("1", "5") if costly else ("0.1", "1", "1", "5"))


@pytest.mark.parametrize("specimen", SPECIMENS, ids=lambda specimen: specimen.__name__)
def test_volumes_of_decks(regionc, series, specimen):
    def trial(seed, folder):
        dice = Dice(f"{specimen.__name__} {seed}")
        deck, options = write_specimens(specimen, dice, seed, folder)
        series.counts["volumes"] += len(deck.truths)
        percent = any_accuracy(dice, costly=specimen is thin_coat)
        judge(series, deck.truths, regionc.volumes(deck.write(), "--accuracy", percent, *options), percent)

    measure_until_enough(series, trial)


@pytest.mark.parametrize("assembly", ASSEMBLIES, ids=lambda assembly: assembly.__name__)
def test_volumes_of_cells(regionc, series, assembly):
    def trial(seed, folder):
        draft = Draft(Dice(f"{assembly.__name__} {seed}"), Model(list(Language)[seed % 2]), faulty=False)
        truths = {number: Truth(volume) for number, volume in assembly(draft).items()}
        series.counts["volumes"] += len(truths)
        percent = any_accuracy(draft.dice, costly=assembly is tori)
        judge(series, truths, regionc.volumes(write_model(draft.model, folder), "--accuracy", percent), percent)

    measure_until_enough(series, trial)
