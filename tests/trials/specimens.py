"""Solids whose volumes have closed forms. Each adds its regions to a deck, within 2 sizes of a centre."""

from collections.abc import Callable
from fractions import Fraction
from itertools import product

import polytopes
from deck import Deck
from dice import Dice
from exact import AXES, ORIGIN, PI, Matrix, Vector, add, combine, cross, dot, scale, subtract, vector

Specimen = Callable[[Deck, Dice, Vector, Fraction], None]

# The relative error that may be stated where all faces are flat.
FLAT_ERROR = Fraction(1, 10**9)


def ball_volume(radius: Fraction) -> Fraction:
    return 4 * PI * radius**3 / 3


def cap_volume(radius: Fraction, height: Fraction) -> Fraction:
    return PI * height**2 * (3 * radius - height) / 3


def any_turn(dice: Dice) -> Matrix:
    """Mostly skew, since a method may fail either on what follows the axes or on what does not."""
    return dice.choice((AXES, dice.exact_turn(dice.randrange(3)), dice.exact_turn(), dice.exact_turn()))


def cube(deck: Deck, centre: Vector, size: Fraction) -> str:
    return deck.surface("box", subtract(centre, vector(size, size, size)), add(centre, vector(size, size, size)))


def rod(deck: Deck, centre: Vector, half: Vector, radius: Fraction, inner: bool = False) -> str:
    return deck.surface("cylinder", subtract(centre, half), add(centre, half), radius, inner=inner)


def cut_box(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """A box, or a turned one, in all the pieces that up to three planes make of it."""
    turn = dice.choice((AXES, AXES, dice.exact_turn()))
    edges = tuple(scale(size * dice.decimal(1, 2, 1), axis) for axis in turn)
    corner = subtract(centre, combine([Fraction(1, 2)] * 3, edges))
    if turn == AXES:
        box = deck.surface("box", corner, add(corner, combine((1, 1, 1), edges)))
    else:
        box = deck.surface("parallel", corner, *(add(corner, edge) for edge in edges))
    pieces = {f"le {box}": polytopes.kuhn_triangulation(corner, edges)}
    for _ in range(dice.choice((1, 1, 2, 2, 3))):
        point = dice.near(centre, size / 2, 1)
        first = ORIGIN
        second = ORIGIN
        while cross(first, second) == ORIGIN:
            first, second = dice.near(ORIGIN, size, 1), dice.near(ORIGIN, size, 1)
        plane = deck.plane(point, first, second)
        halves = {expression: polytopes.split(tetrahedra, point, cross(first, second)) for expression, tetrahedra in pieces.items()}
        pieces = {f"{expression} and {side} {plane}": half for expression in halves for side, half in zip(("le", "gt"), halves[expression]) if half}
    # Reading a decimal moves a face by half a unit in the last place, which no method can undo.
    reading = max(map(abs, centre)) * size**2 / 10**13
    for expression, tetrahedra in pieces.items():
        volume = polytopes.volume(tetrahedra)
        deck.region(expression, volume, FLAT_ERROR * max(volume, size**3 / 100) + reading)


def cap(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    radius = size * dice.decimal(0.5, 1.5)
    height = radius * dice.choice((dice.decimal(0.05, 1.95), dice.magnitude(-4, -1)))
    x, y, z = any_turn(dice)
    plane = deck.plane(add(centre, scale(height - radius, z)), scale(size, x), scale(size, y))
    deck.divided(deck.surface("sphere", centre, radius), ball_volume(radius), plane, cap_volume(radius, height))


def lens(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """What two balls share, and the rest of the first."""
    first, second = size * dice.decimal(0.4, 0.6), size * dice.decimal(0.4, 0.6)
    distance = (first + second) * (1 - dice.choice((dice.decimal(0.05, 0.7), dice.magnitude(-4, -2))))
    to_rim = (distance**2 + first**2 - second**2) / (2 * distance)
    other = deck.surface("sphere", add(centre, scale(distance, any_turn(dice)[0])), second, inner=True)
    shared = cap_volume(first, first - to_rim) + cap_volume(second, second - distance + to_rim)
    deck.divided(deck.surface("sphere", centre, first), ball_volume(first), other, shared)


def shell(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """A ball in another, perhaps off its centre."""
    outer = size * dice.decimal(0.8, 1.5)
    inner = outer * dice.decimal(0.2, 0.9)
    offset = scale((outer - inner) * dice.choice((0, dice.decimal(0, 0.95))), any_turn(dice)[0])
    core = deck.surface("sphere", add(centre, offset), inner, inner=True)
    deck.divided(deck.surface("sphere", centre, outer), ball_volume(outer), core, ball_volume(inner))


def thin_coat(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """A coat of 1e-2 to 1e-5 of the radius, on a ball or a rod."""
    radius = size * dice.decimal(0.5, 1)
    coated = radius * (1 + dice.magnitude(-5, -2))
    if dice.chance(0.5):
        core = deck.surface("sphere", centre, radius, inner=True)
        deck.divided(deck.surface("sphere", centre, coated), ball_volume(coated), core, ball_volume(radius))
    else:
        half = scale(size, any_turn(dice)[0])
        core = rod(deck, centre, scale(Fraction(3, 2), half), radius, inner=True)
        deck.divided(rod(deck, centre, half, coated), 2 * PI * size * coated**2, core, 2 * PI * size * radius**2)


def tilted_cylinder(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """A rod or a wire, which a slanting plane parts clear of its ends."""
    radius = size * dice.choice((dice.decimal(0.1, 0.5), dice.magnitude(-3, -2)))
    x, y, z = any_turn(dice)
    along = size * dice.decimal(-0.4, 0.4)
    plane = deck.plane(add(centre, scale(along, z)), combine((size, size * dice.decimal(-1, 1)), (x, z)), scale(size, y))
    deck.divided(rod(deck, centre, scale(size, z), radius), 2 * PI * radius**2 * size, plane, PI * radius**2 * (size + along))


def cone(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """A cone's tip, and the frustum that is left."""
    radius = size * dice.decimal(0.1, 1)
    height = size * dice.decimal(0.3, 1.5)
    share = dice.decimal(0.05, 0.95)
    x, y, z = any_turn(dice)
    whole = PI * radius**2 * height / 3
    plane = deck.plane(add(centre, scale(share * height, z)), scale(size, x), scale(size, y))
    deck.divided(deck.surface("cone", centre, add(centre, scale(height, z)), radius), whole, plane, whole * share**3)


def ellipsoid(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """An ellipsoid, perhaps a flat one, which a plane cuts square to an axis."""
    halves = scale(size, vector(dice.decimal(0.3, 1.5), dice.decimal(0.3, 1.5), dice.choice((dice.decimal(0.3, 1.5), dice.magnitude(-2, -1)))))
    x, y, z = any_turn(dice)
    height = dice.decimal(0.1, 1.9)
    stretch = halves[0] * halves[1] * halves[2]
    body = deck.surface("ellipse", centre, add(centre, scale(size, x)), add(centre, scale(size, y)), halves)
    plane = deck.plane(add(centre, scale((height - 1) * halves[0], x)), scale(size, y), scale(size, z))
    deck.divided(body, stretch * ball_volume(Fraction(1)), plane, stretch * cap_volume(Fraction(1), height))


def steinmetz(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """What two equal cylinders share when their axes cross at right angles, and the rest of the first."""
    radius = size * dice.decimal(0.2, 0.9)
    x, y, _ = any_turn(dice)
    crossing = rod(deck, centre, scale(size, y), radius, inner=True)
    deck.divided(rod(deck, centre, scale(size, x), radius), 2 * PI * radius**2 * size, crossing, 16 * radius**3 / 3)


def speck(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """A ball of 1e-2 to 1e-5 of the cube that holds it."""
    radius = size * dice.magnitude(-5, -2)
    ball = deck.surface("sphere", dice.near(centre, size * Fraction(9, 10)), radius, inner=True)
    deck.divided(cube(deck, centre, size), 8 * size**3, ball, ball_volume(radius))


def terrain(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """A cube below and above a triangulated height field, which reaches one square beyond it."""
    squares = dice.choice((2, 4, 5))
    relief = size * dice.choice((Fraction(1, 2), Fraction(1, 10), Fraction(1, 1000)))
    step = 2 * size / squares
    span = range(-1, squares + 2)
    heights = {place: relief * dice.decimal(-1, 1) for place in product(span, span)}
    index = {place: number for number, place in enumerate(heights)}
    triangles = []
    below = 4 * size**3
    for i, j in product(span[:-1], span[:-1]):
        for corners in (((i, j), (i + 1, j), (i + 1, j + 1)), ((i, j), (i + 1, j + 1), (i, j + 1))):
            triangles.append((index[corners[0]], index[corners[1]], index[corners[2]]))
            if 0 <= i < squares and 0 <= j < squares:
                below += step**2 * sum(heights[corner] for corner in corners) / 6
    nodes = [add(centre, vector(i * step - size, j * step - size, height)) for (i, j), height in heights.items()]
    deck.divided(cube(deck, centre, size), 8 * size**3, deck.sheet(nodes, triangles, inner=True), below)


def closed_sheet(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """An uneven octahedron in a cube."""
    spokes = [scale(sign * size * dice.decimal(0.1, 0.9), axis) for axis in any_turn(dice) for sign in (1, -1)]
    triangles = []
    enclosed = Fraction(0)
    for a, b, c in product((0, 1), (2, 3), (4, 5)):
        determinant = dot(spokes[a], cross(spokes[b], spokes[c]))
        triangles.append((a, b, c) if determinant > 0 else (a, c, b))
        enclosed += abs(determinant) / 6
    sheet = deck.sheet([add(centre, spoke) for spoke in spokes], triangles, inner=True)
    deck.divided(cube(deck, centre, size), 8 * size**3, sheet, enclosed)


def section(deck: Deck, dice: Dice, centre: Vector, size: Fraction) -> None:
    """Areas in the level plane of the centre: a square, parted by a ball, a leaning cylinder or a plane."""
    radius = size * dice.decimal(0.05, 0.5)
    match dice.randrange(3):
        case 0:
            height = radius * dice.decimal(-0.99, 0.99)
            cut = deck.surface("sphere", add(centre, vector(0, 0, height)), radius, inner=True)
            area = PI * (radius**2 - height**2)
        case 1:
            axis = dice.choice((AXES[2], vector(Fraction(3, 5), 0, Fraction(4, 5)), vector(0, Fraction(4, 5), Fraction(3, 5))))
            cut = rod(deck, centre, scale(size, axis), radius, inner=True)
            area = PI * radius**2 / axis[2]
        case _:
            slope = dice.decimal(-0.4, 0.4)
            lean = dice.decimal(-1, 1)
            cut = deck.plane(add(centre, vector(radius, 0, 0)), scale(size, vector(slope, 1, 0)), scale(size, vector(lean, 0, 1)))
            area = 2 * size * (size + radius)
    deck.divided(cube(deck, centre, size), 4 * size**2, cut, area)


SPECIMENS: list[Specimen] = [cut_box, cap, lens, shell, thin_coat, tilted_cylinder, cone, ellipsoid, steinmetz, speck, terrain, closed_sheet, section]
