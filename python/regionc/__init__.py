"""Proves that regions neither overlap nor leave voids, and meshes them.

It reads LaGriT decks, OpenMC and MCNP geometry, and region files::

    deck = regionc.open("model.lgi")
    assert deck.check().verdict == "proved"
    deck.mesh(size=10).write("model.vtu")
"""

from ._deck import Count, Deck, open, parse, run
from ._findings import Error, Finding, InputError, RegionWarning, UnsoundError
from ._mesh import Mesh
from ._native import VERSION as __version__
from ._options import Options
from ._report import Audit, Report, Volume, Volumes

__all__ = [
    "Audit",
    "Count",
    "Deck",
    "Error",
    "Finding",
    "InputError",
    "Mesh",
    "Options",
    "RegionWarning",
    "Report",
    "UnsoundError",
    "Volume",
    "Volumes",
    "__version__",
    "open",
    "parse",
    "run",
]
