"""Builds a LaGriT deck of many separate specimens, and keeps the true volume of each region."""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from exact import Vector, add, texts


@dataclass(frozen=True)
class Truth:
    volume: Fraction
    #: The largest error that may be stated.
    largest_error: Fraction | None = None


@dataclass
class Deck:
    folder: Path
    surfaces: list[str] = field(default_factory=list)
    regions: list[str] = field(default_factory=list)
    #: The truth of each region, by its number.
    truths: dict[int, Truth] = field(default_factory=dict)

    def declare(self, definition: str, inner: bool) -> str:
        name = f"s{len(self.surfaces) + 1}"
        self.surfaces.append(f"surface / {name} / {'intrface' if inner else 'reflect'} / {definition}")
        return name

    def surface(self, shape: str, *arguments: Vector | Fraction, inner: bool = False) -> str:
        fields = [texts(argument if isinstance(argument, tuple) else [argument], ", ") for argument in arguments]
        return self.declare(" / ".join([shape, *fields]), inner)

    def plane(self, point: Vector, first: Vector, second: Vector) -> str:
        """An interface whose normal is the cross product of two directions in it."""
        return self.surface("plane", point, add(point, first), add(point, second), inner=True)

    def sheet(self, nodes: list[Vector], triangles: list[tuple[int, int, int]], inner: bool = False) -> str:
        """A sheet in an AVS file. Triangles count their nodes from 0."""
        lines = [f"{len(nodes)} {len(triangles)} 0 0 0"]
        lines += [f"{number} {texts(node)}" for number, node in enumerate(nodes, 1)]
        lines += [f"{number} 1 tri {texts(corner + 1 for corner in corners)}" for number, corners in enumerate(triangles, 1)]
        name = f"sheet{len(self.surfaces) + 1}.inp"
        (self.folder / name).write_text("\n".join(lines) + "\n")
        return self.declare(f'sheet / "{name}"', inner)

    def region(self, expression: str, volume: Fraction, largest_error: Fraction | None = None) -> None:
        number = len(self.regions) + 1
        self.regions.append(f"region / r{number} / {expression}")
        self.truths[number] = Truth(volume, largest_error)

    def divided(self, body: str, whole: Fraction, cut: str, part: Fraction) -> None:
        """The two regions of a body: `part` of it lies on the `lt` side of the cut."""
        self.region(f"le {body} and le {cut}", part)
        self.region(f"le {body} and gt {cut}", whole - part)

    def write(self) -> Path:
        path = self.folder / "specimens.lgi"
        path.write_text("\n".join([*self.surfaces, *self.regions, ""]))
        return path
