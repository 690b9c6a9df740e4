"""FORTRAN's built-in functions that Python lacks. The compiler puts them in line."""


def isign(size: int, sign: int) -> int:
    """Transfer of sign: the size of the first, with the sign of the second. 0 counts as plus."""
    return -abs(size) if sign < 0 else abs(size)
