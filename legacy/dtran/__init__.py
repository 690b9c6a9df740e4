"""DTRAN: Ikura and Nemhauser, Cornell technical report 653 (1985).

Call `start` once and then `run`. Step and equation numbers are the paper's.
"""

from .common import Common, Counts
from .deficiency import deficiency
from .driver import anchor, run
from .start import resume, start

__all__ = ["Common", "Counts", "anchor", "deficiency", "resume", "run", "start"]
