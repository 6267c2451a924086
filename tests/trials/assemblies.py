"""OpenMC and MCNP models whose cells have volumes in closed form. Each returns those by the numbers of the cells."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise, product

from draft import Draft
from exact import AXES, ORIGIN, PI, Frame, dot, vector
from model import Lattice, Side, above, below

Assembly = Callable[[Draft], dict[int, Fraction]]


def tori(draft: Draft) -> dict[int, Fraction]:
    """A stack of tori of round or elliptic section, some hollow, in a drum. Their volumes are by Pappus's theorem."""
    dice = draft.dice
    model = draft.model
    axis = dice.randrange(3)
    size = dice.magnitude(-1, 2)
    count = 5
    drum = below(model.surface("c/" + "xyz"[axis], 0, 0, 4 * size, boundary="vacuum"))
    world = draft.enclose([drum, *draft.slab(axis, -size, (2 * count - 1) * size, "vacuum")])
    volumes: dict[int, Fraction] = {}
    outside: list[Side] = []
    for level in range(count):
        centre = [2 * level * size * part for part in AXES[axis]]
        major = size * dice.decimal(1, 3)
        tall = size * dice.decimal(0.1, 0.9)
        wide = dice.choice((tall, size * dice.decimal(0.1, 0.9)))
        bore = dice.decimal(0.3, 0.98)
        wall, core = (model.surface("t" + "xyz"[axis], *centre, major, share * tall, share * wide) for share in (1, bore))
        whole = 2 * PI**2 * major * tall * wide
        volumes[model.cell(model.root, [below(core)]).number] = whole * bore**2
        volumes[model.cell(model.root, [below(wall), above(core)]).number] = whole * (1 - bore**2)
        outside.append(above(wall))
    return volumes | {model.cell(model.root, world + outside).number: 32 * count * PI * size**3 - sum(volumes.values())}


def pins(draft: Draft) -> dict[int, Fraction]:
    """A turned lattice of several kinds of clad pin. One in eight has thousands of copies of cells."""
    dice = draft.dice
    model = draft.model
    pitch = vector(dice.decimal(1.2, 1.6), dice.decimal(1.2, 1.6))
    height = dice.magnitude(0, 2) * dice.randint(1, 4)
    columns, rows = (range(-1, dice.randint(*span)) for span in [(30, 40) if dice.chance(1 / 8) else (2, 5)] * 2)
    universes = [model.universe() for _ in range(4)]
    places = list(product(columns, rows))
    tiles = dict(zip(places, universes + dice.choices(universes, k=len(places))))
    volumes = {}
    for universe, copies in Counter(tiles.values()).items():
        fuel = dice.decimal(0.2, 0.45, 3)
        radii = [fuel, fuel + dice.decimal(0.002, 0.02, 3), fuel + dice.decimal(0.05, 0.1, 3)]
        walls = [model.surface("c/z", 0, 0, radius) for radius in radii]
        regions = [[below(walls[0])], *([above(inner), below(outer)] for inner, outer in pairwise(walls)), [above(walls[-1])]]
        enclosed = [Fraction(0), *(PI * radius**2 for radius in radii), pitch[0] * pitch[1]]
        for region, (inner_area, outer_area) in zip(regions, pairwise(enclosed)):
            volumes[model.cell(universe, [*region]).number] = copies * height * (outer_area - inner_area)
    lattice = Lattice(next(model.numbers), pitch, columns, rows, tiles)
    model.lattices.append(lattice)
    frame = Frame(dice.near(ORIGIN, 100, 2), dice.choice((AXES, dice.exact_turn(2))))
    sides = draft.slab(2, Fraction(0), height, "vacuum")
    for normal, step, indices in zip(frame.rows, pitch, (columns, rows)):
        for side, index in ((above, indices.start), (below, indices.stop)):
            sides.append(side(model.surface("p", *normal, (index - Fraction(1, 2)) * step + dot(normal, frame.origin), boundary="reflective")))
    model.cell(model.root, draft.enclose(sides), lattice, frame)
    return volumes


ASSEMBLIES: list[Assembly] = [tori, pins]
