"""What the numbers of a surface mean, by the equations in the manuals of OpenMC and MCNP."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from exact import AXES, ORIGIN, Frame, Number, Vector, add, as_doubles, cross, dot, scale, square_root, subtract, vector

# The powers in the first six terms of a GQ: xx, yy, zz, xy, yz, zx.
PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0))


@dataclass(frozen=True)
class Quadric:
    """A polynomial of degree two at most, with its ten terms in the order of a GQ."""

    terms: Vector

    @cached_property
    def second_order(self) -> list[tuple[Fraction, int, int]]:
        return [(term, i, j) for term, (i, j) in zip(self.terms, PAIRS) if term]

    @cached_property
    def curvature(self) -> float:
        """A bound of the second-order part on unit vectors."""
        return float(max(map(abs, self.terms[:3])) + sum(map(abs, self.terms[3:6])))

    def value(self, point: Vector) -> Fraction:
        return sum((term * point[i] * point[j] for term, i, j in self.second_order), dot(self.terms[6:9], point) + self.terms[9])

    def gradient(self, point: Vector) -> list[float]:
        slopes = list(self.terms[6:9])
        for term, i, j in self.second_order:
            slopes[i] += term * point[j]
            slopes[j] += term * point[i]
        return [float(slope) for slope in slopes]

    def clearance(self, point: Vector) -> float:
        """A distance within which the sign cannot change, by Taylor's formula. It has the sign of the exact value."""
        value = float(self.value(point))
        slope = math.hypot(*self.gradient(point))
        return value and 2 * value / (slope + math.sqrt(slope**2 + 4 * self.curvature * abs(value)))

    def foot(self, point: Vector) -> Vector:
        """A point that Newton's method brings to the surface, if it converges."""
        for _ in range(8 if self.second_order else 1):
            gradient = self.gradient(point)
            step = float(self.value(point)) / (math.hypot(*gradient) ** 2 or 1)
            point = as_doubles(subtract(point, vector(*(step * slope for slope in gradient))))
        return point


def quadric(centre: Vector, squares: Iterable[tuple[Number, Vector]] = (), linear: Vector = ORIGIN, constant: Number = 0) -> Quadric:
    """Expands sum(weight (direction . d)^2) + linear . d + constant, where d is the point less the centre."""
    second = [Fraction(0)] * 6
    constant -= dot(linear, centre)
    for weight, direction in squares:
        offset = dot(direction, centre)
        second = [term + weight * direction[i] * direction[j] * (1 if i == j else 2) for term, (i, j) in zip(second, PAIRS)]
        linear = subtract(linear, scale(2 * weight * offset, direction))
        constant += weight * offset**2
    return Quadric(vector(*second, *linear, constant))


def slab(corner: Vector, edge: Vector) -> list[Quadric]:
    """The planes square to an edge, at its end and at its start."""
    return [quadric(add(corner, edge), linear=edge), quadric(corner, linear=scale(-1, edge))]


def round_side(base: Vector, axis: Vector, radius: Fraction, end_radius: Fraction) -> Quadric:
    """The cylinder or cone whose radius goes from one value to the other along an axis."""
    along = scale(1 / dot(axis, axis), axis)
    growth = end_radius - radius
    squares = [*((Fraction(1), unit) for unit in AXES), (-dot(axis, axis) - growth**2, along)]
    return quadric(base, squares, scale(-2 * radius * growth, along), -(radius**2))


def facets_of(kind: str, values: Vector) -> list[Quadric]:
    """The polynomials that are all negative on the negative side of a surface, which is named by its MCNP mnemonic."""
    first, second, third, fourth = (values[start : start + 3] for start in (0, 3, 6, 9))
    match kind:
        case "px" | "py" | "pz":
            return [quadric(ORIGIN, linear=AXES["xyz".index(kind[1])], constant=-values[0])]
        case "p":
            return [quadric(ORIGIN, linear=first, constant=-values[3])]
        case "s" | "sph":
            return [quadric(first, [(1, unit) for unit in AXES], constant=-(values[3] ** 2))]
        case "c/x" | "c/y" | "c/z":
            axis = "xyz".index(kind[2])
            centre = vector(*values[:axis], 0, *values[axis:2])
            return [quadric(centre, [(1, unit) for unit in AXES if not unit[axis]], constant=-(values[2] ** 2))]
        case "k/x" | "k/y" | "k/z":
            return [quadric(first, [(-values[3] if unit["xyz".index(kind[2])] else 1, unit) for unit in AXES])]
        case "sq":
            return [quadric(values[7:], zip(first, AXES), scale(2, second), values[6])]
        case "gq":
            return [Quadric(values)]
        case "rpp":
            return [face for low, high, unit in zip(values[::2], values[1::2], AXES) for face in slab(scale(low, unit), scale(high - low, unit))]
        case "box":
            return [face for edge in (second, third, fourth) for face in slab(first, edge)]
        case "rcc" | "trc":
            return [round_side(first, second, values[6], values[-1]), *slab(first, second)]
        case "rec":
            squares = [(1 / dot(half, half) ** 2, half) for half in (third, fourth)]
            return [quadric(first, squares, constant=-1), *slab(first, second)]
        case "wed":
            slope = add(scale(1 / dot(second, second), second), scale(1 / dot(third, third), third))
            return [quadric(first, linear=slope, constant=-1), slab(first, second)[1], slab(first, third)[1], *slab(first, fourth)]
        case "rhp":
            normal = scale(1 / square_root(dot(second, second)), cross(second, third))
            leaning = [add(scale(Fraction(sign, 2), third), scale(square_root(Fraction(3, 4)), normal)) for sign in (1, -1)]
            return [face for half in (third, *leaning) for face in slab(subtract(first, half), scale(2, half))] + slab(first, second)
    raise ValueError(f"no surface is called {kind}")


@dataclass(eq=False)
class Surface:
    number: int
    kind: str
    values: Vector
    #: The kind of boundary as OpenMC names it, or empty for an interface.
    boundary: str = ""
    #: The number of the other face of a periodic pair.
    partner: int | None = None
    #: The TR card that the surface names, in MCNP.
    frame: Frame | None = None

    @cached_property
    def facets(self) -> list[Quadric]:
        return facets_of(self.kind, self.values)

    def local(self, point: Vector) -> Vector:
        return self.frame.inward(point) if self.frame else point

    def clearance(self, point: Vector) -> float:
        """A distance that the surface is no nearer than, with the sign of the side."""
        local = self.local(point)
        return max(facet.clearance(local) for facet in self.facets)

    def foot(self, point: Vector) -> Vector:
        """A point of the surface near the given one, or a useless one where Newton's method fails."""
        local = self.local(point)
        foot = max(self.facets, key=lambda facet: facet.clearance(local)).foot(local)
        return self.frame.outward(foot) if self.frame else foot
