"""A model of cells and universes, in exactly the numbers of its file, and the cell that holds a point."""

import math
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from itertools import count

from exact import Frame, Vector, subtract, vector
from surfaces import Surface


class Language(Enum):
    OPENMC = "xml"
    MCNP = "mcnp"


@dataclass(frozen=True)
class Side:
    surface: Surface
    negative: bool

    def opposite(self) -> "Side":
        return Side(self.surface, not self.negative)


@dataclass(frozen=True)
class Outside:
    """What is not on all of these sides."""

    sides: tuple[Side, ...]


@dataclass(frozen=True)
class NotCell:
    """MCNP's `#n`. The cell that it is part of has no TRCL."""

    cell: "Cell"


#: A region is the intersection of its terms.
Region = list[Side | Outside | NotCell]


def below(surface: Surface) -> Side:
    return Side(surface, True)


def above(surface: Surface) -> Side:
    return Side(surface, False)


@dataclass(eq=False)
class Cell:
    number: int
    region: Region
    fill: "Universe | Lattice | None" = None
    #: Where the fill lies.
    frame: Frame | None = None
    #: Where the cell lies, and its fill if that has no frame.
    trcl: Frame | None = None
    #: Whether its importance is 0.
    graveyard: bool = False


@dataclass(eq=False)
class Universe:
    number: int
    cells: list[Cell] = field(default_factory=list)


@dataclass(eq=False)
class Lattice:
    """Rectangular tiles that are endless along z. Tile (0, 0) is centred on the origin."""

    number: int
    pitch: Vector
    columns: range
    rows: range
    tiles: dict[tuple[int, int], Universe]

    def centre(self, column: int, row: int) -> Vector:
        return vector(column * self.pitch[0], row * self.pitch[1], 0)


@dataclass
class Location:
    """What the text says of a point."""

    #: The innermost cell, where the first of overlapping ones wins; 0 for none.
    label: int = 0
    #: Two cells of one universe hold the point.
    overlap: bool = False
    #: Some universe or lattice that holds the point has nothing there.
    void: bool = False
    graveyard: bool = False
    #: No surface that was consulted is nearer than this.
    clearance: float = math.inf

    @property
    def live(self) -> bool:
        return self.label != 0 and not self.graveyard


class RegionEvaluator:
    """Judges regions at one point, and remembers how near their surfaces came."""

    def __init__(self, point: Vector, place: Location) -> None:
        self.point = point
        self.place = place
        self.clearances: dict[Surface, float] = {}

    def hold(self, region: Region) -> bool:
        return all(self.holds(term) for term in region)

    def holds(self, term: Side | Outside | NotCell) -> bool:
        if isinstance(term, Outside):
            return not self.hold(list(term.sides))
        if isinstance(term, NotCell):
            return not self.in_cell(term.cell)
        if term.surface not in self.clearances:
            self.clearances[term.surface] = term.surface.clearance(self.point)
            self.place.clearance = min(self.place.clearance, abs(self.clearances[term.surface]))
        return (self.clearances[term.surface] < 0) == term.negative

    def in_cell(self, cell: Cell) -> bool:
        return (RegionEvaluator(cell.trcl.inward(self.point), self.place) if cell.trcl else self).hold(cell.region)


def descend(fill: Universe | Lattice, point: Vector, place: Location) -> int:
    """The label of a point within a fill. Faults on the way are noted in `place`, those in cells that lose an overlap too."""
    if isinstance(fill, Lattice):
        column, row = (math.floor(part / pitch + Fraction(1, 2)) for part, pitch in zip(point, fill.pitch))
        local = subtract(point, fill.centre(column, row))
        place.clearance = min(place.clearance, *(float(pitch / 2 - abs(part)) for part, pitch in zip(local, fill.pitch)))
        place.void |= (column, row) not in fill.tiles
        return descend(fill.tiles[column, row], local, place) if (column, row) in fill.tiles else 0
    evaluator = RegionEvaluator(point, place)
    holders = [cell for cell in fill.cells if evaluator.in_cell(cell)]
    place.overlap |= len(holders) > 1
    place.void |= not holders
    place.graveyard |= any(cell.graveyard for cell in holders)
    labels = []
    for cell in holders:
        frame = cell.frame or cell.trcl
        labels.append(descend(cell.fill, frame.inward(point) if frame else point, place) if cell.fill else cell.number)
    return labels[0] if labels else 0


class Model:
    def __init__(self, language: Language) -> None:
        self.language = language
        self.root = Universe(0)
        self.universes = [self.root]
        self.lattices: list[Lattice] = []
        self.surfaces: list[Surface] = []
        #: Where a particle may be, so that a point in no cell is a fault.
        self.world: Region = []
        #: One series numbers everything, so that a message is never ambiguous.
        self.numbers = count(1)

    def surface(self, kind: str, *values: Fraction | int, boundary: str = "", frame: Frame | None = None) -> Surface:
        self.surfaces.append(Surface(next(self.numbers), kind, vector(*values), boundary, frame=frame))
        return self.surfaces[-1]

    def universe(self) -> Universe:
        self.universes.append(Universe(next(self.numbers)))
        return self.universes[-1]

    def cell(self, universe: Universe, region: Region, fill: Universe | Lattice | None = None, frame: Frame | None = None) -> Cell:
        universe.cells.append(Cell(next(self.numbers), list(region), fill, frame))
        return universe.cells[-1]

    def locate(self, point: Vector) -> Location:
        place = Location()
        place.label = descend(self.root, point, place)
        return place

    def is_fault(self, point: Vector, place: Location) -> bool:
        return place.overlap or (place.void and RegionEvaluator(point, place).hold(self.world))
