"""The kinds of model that are tried. Each function builds a sound model in its draft, or one with a single fault."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from draft import MACROBODIES, PRISM_KINDS, SHARED_KINDS, Draft, Zone
from exact import AXES, ORIGIN, Frame, Vector, add, combine, dot, rounded, scale, subtract, vector
from model import NotCell, Region, Side, above, below
from surfaces import Surface, quadric


def ball_world(draft: Draft, centre: Vector, radius: Fraction) -> Region:
    return draft.enclose([below(draft.model.surface("s", *centre, radius, boundary="vacuum"))])


def box_sides(draft: Draft, centre: Vector, reach: Fraction) -> list[Side]:
    return [side for axis, middle in enumerate(centre) for side in draft.slab(axis, middle - reach, middle + reach, draft.boundary())]


def pair(draft: Draft, region: Region, inner: Surface, outer: Surface, starts: list[Vector]) -> None:
    """Two cells of the root: one below `inner`, and one above `outer`."""
    draft.model.cell(draft.model.root, [*region, below(inner)])
    draft.model.cell(draft.model.root, [*region, above(outer)])
    draft.probe(starts + draft.between(inner, outer, starts[:6]))


def nested(draft: Draft) -> None:
    """Planes and quadrics in turned universes, at an everyday size."""
    size = draft.dice.magnitude(-1, 2)
    centre = draft.dice.near(ORIGIN, 3 * size, 1)
    world = draft.enclose(box_sides(draft, centre, size)) if draft.dice.chance(0.5) else ball_world(draft, centre, 2 * size)
    draft.divide(draft.root_zone(world, centre, size), 2, 2)
    draft.plant()


def huge_world(draft: Draft) -> None:
    """A small part in a sphere or a box that reaches up to 1e20."""
    dice = draft.dice
    reach = dice.magnitude(5, 20)
    size = dice.magnitude(0, 1)
    world = ball_world(draft, ORIGIN, reach) if dice.chance(0.7) else draft.enclose(box_sides(draft, ORIGIN, reach))
    part = draft.model.surface("s", *ORIGIN, 2 * size)
    draft.model.cell(draft.model.root, [*world, above(part)])
    draft.divide(draft.root_zone([below(part)], ORIGIN, size))
    draft.probe(draft.scatter(ORIGIN, reach / 2, 3))
    draft.trackable = False
    draft.plant()


def far_zone(draft: Draft) -> Zone:
    """What can be seen of a universe that was moved by 1e5 to 1e9."""
    dice = draft.dice
    size = dice.magnitude(0, 1)
    centre = scale(dice.magnitude(5, 9), dice.choice((dice.choice(AXES), dice.direction())))
    draft.trackable = False
    zone = draft.root_zone(ball_world(draft, centre, 2 * size), centre, size)
    return draft.fill(zone, Frame(centre, dice.choice((AXES, AXES, dice.exact_turn()))))


def far_move(draft: Draft) -> None:
    draft.divide(far_zone(draft))
    draft.plant()


def far_layer(draft: Draft) -> None:
    """In a far universe, a layer between two like surfaces holds another universe, where any fault lies."""
    dice = draft.dice
    zone = far_zone(draft)
    radius = zone.size * dice.decimal(0.5, 1.5)
    thickness = zone.size * dice.decimal(0.01, 0.2)
    kind = dice.choice(("s", "c/z"))
    centre = ORIGIN if kind == "s" else ORIGIN[:2]
    offset = scale(dice.choice((0, dice.sign())) * thickness, dice.choice(AXES[:2]))
    outer = draft.model.surface(kind, *centre, radius)
    inner = draft.model.surface(kind, *add(centre, offset), radius - thickness)
    draft.model.cell(zone.universe, [above(outer)])
    draft.model.cell(zone.universe, [below(inner)])
    draft.probe(zone.points, zone.frames)
    layer = replace(zone, region=[below(outer), above(inner)], points=draft.between(outer, inner, zone.points[:8]))
    draft.divide(draft.fill(layer, Frame(ORIGIN)), 1, 0)
    draft.plant()


def rounded_turn(draft: Draft) -> None:
    """A drum that is turned by a matrix of 3 to 6 digits, and has a fill as wide as itself or nearly so.

    Rows that are longer than 1 shrink the fill in OpenMC, and leave a gap. MCNP scales them to 1.
    """
    dice = draft.dice
    model = draft.model
    axis = dice.randrange(3)
    radius = dice.magnitude(0, 2) * dice.randint(1, 9)
    frame = Frame(ORIGIN, dice.rounded_turn(axis, dice.randint(3, 6)), normalised=draft.is_mcnp)
    stretch = max(dot(row, row) for row in frame.axes)
    shrinks = not draft.is_mcnp and stretch > 1
    if draft.faulty:
        width = radius if shrinks else radius * (1 - dice.magnitude(-3, -2))
    else:
        width = radius * stretch if shrinks else radius
    world = ball_world(draft, ORIGIN, 2 * radius)
    drum, rim = (model.surface("c/" + "xyz"[axis], 0, 0, reach) for reach in (radius, width))
    model.cell(model.root, [*world, above(drum)])
    zone = draft.fill(draft.root_zone([*world, below(drum)], ORIGIN, radius / 2), frame)
    draft.divide(replace(zone, region=[below(rim)]), 1, 0)
    feet = [drum.foot(start) for start in draft.scatter(ORIGIN, radius, 4)]
    draft.probe([combine([Fraction(1, 2)] * 2, (foot, frame.outward(rim.foot(frame.inward(foot))))) for foot in feet])


def rounded_quadric(draft: Draft) -> None:
    """A tilted cylinder or cone as CAD exports it. The fault is that its two cells have it to different digits."""
    dice = draft.dice
    size = dice.magnitude(0, 1)
    centre = dice.near(ORIGIN, 3 * size)
    axis = dice.direction()
    weight = -(1 + dice.choice((0, dice.decimal(0.1, 1)))) / dot(axis, axis)
    constant = -((size * dice.decimal(0.3, 0.9)) ** 2) if weight * dot(axis, axis) == -1 else 0
    terms = quadric(centre, [*((1, unit) for unit in AXES), (weight, axis)], constant=constant).terms

    def written(digits: int) -> Surface:
        return draft.model.surface("gq", *(rounded(term, digits) for term in terms))

    inner = written(dice.randint(4, 7) if draft.faulty else dice.randint(4, 16))
    outer = written(dice.randint(10, 16)) if draft.faulty else inner
    pair(draft, ball_world(draft, centre, 2 * size), inner, outer, draft.scatter(centre, size))


def small_quadric(draft: Draft) -> None:
    """A pipe or a speck far from the origin, whose radius shows only in the last digits of its GQ. Its cell may be missing."""
    dice = draft.dice
    model = draft.model
    radius = dice.magnitude(-3, -2) * dice.randint(1, 9)
    centre = dice.near(ORIGIN, dice.magnitude(1, 4), 1)
    is_pipe = dice.chance(0.5)
    general = model.surface("gq", *quadric(centre, [(1, unit) for unit in AXES[: 3 - is_pipe]], constant=-(radius**2)).terms)
    world = ball_world(draft, centre, radius * dice.choice((4, 20, 1000)))
    model.cell(model.root, [*world, above(general)])
    if not draft.faulty:
        plain = model.surface("c/z", *centre[:2], radius) if is_pipe else model.surface("s", *centre, radius)
        model.cell(model.root, [*world, below(dice.choice((general, plain)))])
    draft.probe(draft.scatter(centre, radius))
    draft.trackable = False


def flat_quadric(draft: Draft) -> None:
    """A quadric that only a term of 1e-7 to 1e-17 parts from a plane or a cylinder, in a world so large that the term counts."""
    dice = draft.dice
    model = draft.model
    reach = dice.magnitude(3, 7)
    bend = dice.sign() * dice.magnitude(-3, -1) / reach**2
    if dice.chance(0.5):
        plain = model.surface("pz", 0)
        weights = vector(bend, dice.choice((0, bend)), 0)
        linear = AXES[2]
        constant = 0
        starts = [vector(*dice.near(ORIGIN, reach / 2)[:2], dice.decimal(-0.1, 0.1, 4)) for _ in range(12)]
    else:
        plain = model.surface("c/z", 0, 0, 1)
        weights = vector(1, 1, bend)
        linear = ORIGIN
        constant = -1
        starts = [vector(*dice.near(ORIGIN, 1)[:2], reach * dice.decimal(-0.9, 0.9)) for _ in range(12)]
    if draft.is_mcnp and dice.chance(0.5):
        bent = model.surface("sq", *weights, *scale(Fraction(1, 2), linear), constant, *ORIGIN)
    else:
        bent = model.surface("gq", *quadric(ORIGIN, zip(weights, AXES), linear, constant).terms)
    pair(draft, ball_world(draft, ORIGIN, reach), bent, plain if draft.faulty else bent, starts)
    draft.probe(draft.between(bent, plain, starts[:4]))
    draft.trackable = False


def endless_prism(draft: Draft) -> None:
    """A 2D model, which nothing ends along z."""
    size = draft.dice.magnitude(0, 2)
    centre = draft.dice.near(ORIGIN, 5 * size, 1)
    if draft.dice.chance(0.5):
        sides = [side for axis in (0, 1) for side in draft.slab(axis, centre[axis] - size, centre[axis] + size, draft.boundary())]
    else:
        sides = [below(draft.model.surface("c/z", *centre[:2], 2 * size, boundary=draft.boundary()))]
    draft.divide(replace(draft.root_zone(draft.enclose(sides), centre, size), kinds=PRISM_KINDS))
    draft.plant()


def wedge(draft: Draft) -> None:
    """A 2D triangle whose planes all pass near the origin, and whose tip is up to 1e4 times as far. The tip's cell may be missing."""
    dice = draft.dice
    model = draft.model
    width = dice.decimal(1, 10, 1)
    slope = dice.magnitude(0, 3) * dice.randint(3, 9)
    share = dice.decimal(0.5, 0.9, 1)
    turn = dice.choice((AXES, dice.exact_turn(2)))

    def line(x: Fraction | int, y: int, offset: Fraction | int, boundary: str = "") -> Surface:
        return model.surface("p", *combine((x, y), turn), offset, boundary=boundary)

    walls = [line(0, -1, 0, draft.boundary()), line(-slope, 1, 0, draft.boundary()), line(1, 0, width, draft.boundary())]
    world = draft.enclose([below(wall) for wall in walls])
    # The cut meets the long side at `share` of the way to the tip.
    cut = line(-slope / 2, 1, slope * width * share / 2)
    model.cell(model.root, [*world, below(cut)])
    if not draft.faulty:
        model.cell(model.root, [*world, above(cut)])
    for _ in range(20):
        x = width * dice.decimal(0.5, 0.999, 3)
        draft.probe([combine((x, x * slope * dice.decimal(0.5, 0.999, 3), dice.decimal(-5, 5)), turn)])


def dish(draft: Draft) -> None:
    """A bowl and its lining under a lid: two paraboloids that cross much further out than any length in the file. Any fault lies beyond that."""
    dice = draft.dice
    model = draft.model
    focus = dice.magnitude(2, 5) * dice.randint(1, 9)
    lift = dice.decimal(0.1, 1, 1)
    lid = lift * dice.randint(7, 12)

    def paraboloid(opening: Fraction, height: Fraction, boundary: str = "") -> Surface:
        if draft.is_mcnp:
            return model.surface("sq", 1, 1, 0, 0, 0, -opening / 2, 0, 0, 0, height)
        return model.surface("gq", 1, 1, 0, 0, 0, 0, 0, 0, -opening, opening * height, boundary=boundary)

    # They cross at the height 5 * lift.
    bowl = paraboloid(focus, Fraction(0))
    lining = paraboloid(focus * Fraction(5, 4), lift)
    rim = paraboloid(focus * 2, -lift, "vacuum")
    world = draft.enclose([below(rim), below(model.surface("pz", lid, boundary="vacuum"))])
    model.cell(model.root, [*world, below(lining)])
    model.cell(model.root, [*world, below(bowl), above(lining)])
    model.cell(model.root, [*world, above(bowl)] if draft.faulty else [*world, above(bowl), above(lining)])
    for _ in range(20):
        height = lid * dice.decimal(0.05, 0.99)
        angle = dice.uniform(0, math.tau)
        radius = math.sqrt(focus * height) * dice.uniform(0.8, 1.06)
        draft.probe([vector(radius * math.cos(angle), radius * math.sin(angle), height)])


def lattice(draft: Draft) -> None:
    """A moved and turned lattice in a box that fits it exactly. The fault is in one kind of tile, or the box is a little too wide."""
    dice = draft.dice
    model = draft.model
    pitch = vector(dice.decimal(1, 2), dice.decimal(1, 2))
    columns, rows = (range(start, start + dice.randint(2, 6)) for start in (dice.randint(-3, 0), dice.randint(-3, 0)))
    frame = Frame(dice.near(ORIGIN, 10, 2), dice.choice((AXES, dice.exact_turn(2))))
    excess = dice.magnitude(-4, -1) if draft.faulty and dice.chance(0.3) else 0
    sides = draft.slab(2, frame.origin[2] - 1, frame.origin[2] + 1, "vacuum")
    for normal, step, indices, extra in zip(frame.rows, pitch, (columns, rows), (excess, 0)):
        start, end = ((index - Fraction(1, 2)) * step + dot(normal, frame.origin) for index in (indices.start, indices.stop))
        boundary = draft.boundary()
        sides += [above(model.surface("p", *normal, start, boundary=boundary)), below(model.surface("p", *normal, end + extra, boundary=boundary))]
    model.cell(model.root, draft.enclose(sides), draft.lattice(pitch, columns, rows, frame), frame)
    if excess:
        draft.probe([vector((columns.stop - Fraction(1, 2)) * pitch[0] + Fraction(excess, 2), rows.start * pitch[1], 0)], (frame,))
    else:
        draft.plant()


def macrobodies(draft: Draft) -> None:
    size = draft.dice.magnitude(-1, 2)
    centre = draft.dice.near(ORIGIN, 3 * size, 1)
    draft.divide(replace(draft.root_zone(ball_world(draft, centre, 2 * size), centre, size), kinds=MACROBODIES))
    draft.plant()


def trcl(draft: Draft) -> None:
    """A body that TRCL moves, with its fill. The cell round it leaves out either that cell, or a copy of its surface with a TR card."""
    dice = draft.dice
    model = draft.model
    size = dice.magnitude(0, 1)
    turn = dice.choice((AXES, dice.exact_turn(), dice.rounded_turn(dice.randrange(3), dice.randint(4, 8))))
    frame = Frame(dice.near(ORIGIN, dice.magnitude(0, 6)), turn, normalised=True)
    world = ball_world(draft, frame.origin, 8 * size)
    body = draft.random_surface(dice.choice((*MACROBODIES, "s")), ORIGIN, size)
    starts = draft.scatter(ORIGIN, size, 24)
    fill = model.universe()
    moved = model.cell(model.root, [below(body)], fill)
    moved.trcl = frame
    draft.divide(Zone(fill, [], starts, size, (frame,), SHARED_KINDS), 1, 0)
    if draft.faulty and dice.chance(0.6):
        copy = draft.twin(body, size)
        draft.probe(draft.between(body, copy, starts[:6]), (frame,))
        copy.frame = frame
        model.cell(model.root, [*world, above(copy)])
        return
    model.cell(model.root, [*world, NotCell(moved) if dice.chance(0.5) else above(model.surface(body.kind, *body.values, frame=frame))])
    draft.plant()


def open_face(draft: Draft) -> None:
    """A box with no cell round it. One of its faces may be no boundary."""
    dice = draft.dice
    size = draft.dice.magnitude(0, 2)
    sides = box_sides(draft, ORIGIN, size)
    for side in sides if draft.is_mcnp else ():
        side.surface.boundary = dice.choice(("reflective", "white"))
    draft.model.world = list(sides)
    draft.divide(draft.root_zone(list(sides), ORIGIN, size))
    if draft.faulty:
        face = dice.choice(sides)
        face.surface.boundary = ""
        draft.model.world.remove(face)
        draft.probe([scale(Fraction(21, 20), face.surface.foot(dice.near(ORIGIN, size / 2)))])


def join(first: Surface, second: Surface) -> None:
    first.boundary = second.boundary = "periodic"
    first.partner, second.partner = second.number, first.number


def periodic_box(draft: Draft) -> None:
    """A box with a pair of periodic faces. A leaning wall makes one face larger than the other."""
    dice = draft.dice
    model = draft.model
    size = dice.magnitude(0, 2)
    along, across = dice.sample(range(2), 2)
    ends = draft.slab(along, -size, size)
    join(ends[0].surface, ends[1].surface)
    lean = dice.sign() * dice.magnitude(-3, -1) * dice.randint(1, 4) if draft.faulty else Fraction(0)
    wall = model.surface("p", *combine((1, -lean), (AXES[across], AXES[along])), 2 * size, boundary="reflective")
    floor = model.surface("p" + "xyz"[across], -size, boundary="reflective")
    world = draft.enclose([*ends, below(wall), above(floor), *draft.slab(2, -size, size, "vacuum")])
    draft.divide(draft.root_zone(world, ORIGIN, size), 1, 0)
    inset = size * Fraction(99, 100)
    for sign in (-1, 1):
        here = combine((sign * inset, 2 * size if lean else size), (AXES[along], AXES[across]))
        draft.crossings.append((here, subtract(here, scale(2 * sign * inset, AXES[along]))))


def periodic_sector(draft: Draft) -> None:
    """A quarter of a drum, whose flat faces a rotation joins. They differ if the drum is off the axis."""
    dice = draft.dice
    model = draft.model
    radius = dice.magnitude(0, 2)
    offset = dice.sign() * radius * dice.magnitude(-3, -1) if draft.faulty else Fraction(0)
    faces = [model.surface("px", 0), model.surface("py", 0)]
    join(*faces)
    drum = model.surface("c/z", offset, 0, radius, boundary="vacuum")
    world = draft.enclose([*map(above, faces), below(drum), *draft.slab(2, -radius, radius, "vacuum")])
    draft.divide(draft.root_zone(world, vector(radius / 4, radius / 4, 0), radius / 4), 1, 0)
    reach, inset = (radius + offset / 2, abs(offset) / 4) if offset else (radius / 2, radius / 100)
    on_x, on_y = vector(reach, inset, 0), vector(inset, reach, 0)
    draft.crossings += [(on_x, on_y), (on_y, on_x)]


Family = Callable[[Draft], None]

IN_BOTH_LANGUAGES: list[Family] = [
    nested,
    huge_world,
    far_move,
    far_layer,
    rounded_turn,
    rounded_quadric,
    small_quadric,
    flat_quadric,
    endless_prism,
    wedge,
    dish,
    lattice,
    open_face,
    periodic_box,
]
IN_OPENMC: list[Family] = [*IN_BOTH_LANGUAGES, periodic_sector]
IN_MCNP: list[Family] = [*IN_BOTH_LANGUAGES, macrobodies, trcl]


def cost(family: Family) -> int:
    """How many ordinary models one of this family counts for. A hairline between two general quadrics can take seconds to describe."""
    return 4 if family is rounded_quadric else 1
