"""Everything short of a proven optimum is one of these."""

from collections.abc import Sequence


class Error(Exception):
    """The base of DTRAN's errors."""


class InputError(Error, ValueError):
    """The data, a file or an option cannot be used. The message names the cause and the place."""


class UnbalancedError(InputError):
    """Total supply and total demand differ, and `unbalanced=True` was not given."""


class InfeasibleError(Error):
    """No plan exists, and these vertices, by index, prove it.

    If `side` is "sinks", then `sinks` need `demand` in all, but `sources`, the only ones with a
    route to them, have just `supply`. If it is "sources", then `sources` have `supply` to ship,
    but `sinks`, the only ones that they reach, take just `demand`.
    """

    def __init__(
        self,
        message: str,
        side: str = "sinks",
        sources: Sequence[int] = (),
        sinks: Sequence[int] = (),
        supply: float = 0,
        demand: float = 0,
    ) -> None:
        super().__init__(message)
        self.side = side
        self.sources = tuple(sources)
        self.sinks = tuple(sinks)
        self.supply = supply
        self.demand = demand


class LimitError(Error):
    """A limit was reached after `pivots`. `Solver.solve` goes on from there."""

    def __init__(self, message: str, pivots: int = 0) -> None:
        super().__init__(message)
        self.pivots = pivots


class CheckError(Error):
    """`check` found that a result is not proven optimal."""
