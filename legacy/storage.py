"""What stands for COMMON and DIMENSION. This is the only place where legacy/ allocates."""

from functools import cache
from typing import Annotated, TypeVar, get_type_hints

# Arrays are indexed from 1. A vertex-length array has one more place, for the super vertex.
VertexArray = Annotated[list[int], "vertex"]
EdgeArray = Annotated[list[int], "edge"]
PairArray = Annotated[list[int], "pair"]

# A counter is declared by the step that it is charged to. `c.count.name += 1` is its only use,
# and the compiler leaves that statement out.
PriceCount = Annotated[int, "price"]
RatioCount = Annotated[int, "ratio"]
UpdateCount = Annotated[int, "update"]
OtherCount = Annotated[int, "other"]

Record = TypeVar("Record")


@cache
def marks(record: type) -> dict[str, str]:
    """The length of each array of a record, or the step of each counter, in order."""
    hints = get_type_hints(record, include_extras=True).items()
    return {name: hint.__metadata__[0] for name, hint in hints if hasattr(hint, "__metadata__")}


def places(vertices: int, edges: int) -> dict[str, int]:
    """The elements in an array of each length, with the unused one at 0."""
    return {"vertex": vertices + 2, "edge": edges + 1, "pair": 3}


def dimension(record: type[Record], vertices: int, edges: int) -> Record:
    """Make a record of zeros that has room for a problem of this size."""
    c = record()
    lengths = places(vertices, edges)
    for name, hint in get_type_hints(record, include_extras=True).items():
        if hint in (VertexArray, EdgeArray, PairArray):
            setattr(c, name, [0] * lengths[hint.__metadata__[0]])
        elif name == "count":
            setattr(c, name, dimension(hint, 0, 0))
        else:
            setattr(c, name, 0)
    return c
