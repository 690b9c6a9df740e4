"""The largest problems that are taken."""

from .errors import InputError

MAX_VERTICES = 20_000_000
MAX_EDGES = 400_000_000
MAX_TOTAL = 2**61  # of the supplies, and of the demands
UNLIMITED = 2**63 - 1  # as an integer capacity


def max_cost(vertices: int) -> int:
    """The largest |cost|. K is then below 2**62, and no sum in a kernel leaves 64 bits."""
    return 2**60 // (vertices + 2)


def check_size(vertices: int, edges: int, nouns: str = "sources and sinks") -> None:
    """Call this before anything of that size is allocated."""
    if vertices > MAX_VERTICES:
        raise InputError(f"{vertices:,} {nouns} are past the limit of {MAX_VERTICES:,}")
    if edges > MAX_EDGES:
        raise InputError(f"{edges:,} edges are past the limit of {MAX_EDGES:,}")
