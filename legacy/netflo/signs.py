"""Signs do the work of flags, so one test of them stands in every inner loop."""


def like_signs(number: int, marker: int) -> int:
    """Positive if the two have the same sign. Each use is a full call, as it was in the FORTRAN.

    There the marker was large, and the product could overflow. Ours is 1 or -1.
    """
    product = number * marker
    if product == 0:
        product = number + marker
    return product
