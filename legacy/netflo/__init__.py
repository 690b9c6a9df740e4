"""NETFLO: the primal network simplex code of Kennington and Helgason (1980), the paper's rival.

Their own listing could not be found. The pivots are those of two of its descendants, and the
loops are written as in a third, which is in FORTRAN. It takes any minimum-cost flow network.
Call `start` once and then `run`.
"""

from .common import Common, Counts
from .driver import drop_costs, run
from .start import start

__all__ = ["Common", "Counts", "drop_costs", "run", "start"]
