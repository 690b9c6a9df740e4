"""Problems from files, and plans to files."""

from .ledger import Reading
from .reading import read, read_file
from .writing import dimacs_problem, write, write_problem

__all__ = ["Reading", "dimacs_problem", "read", "read_file", "write", "write_problem"]
