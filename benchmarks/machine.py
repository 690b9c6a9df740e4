"""The emulator's speed, with and without the cache, beside Python's on the same source.

python -m benchmarks.machine
"""

import sys
from functools import partial

import dtran
from dtran._solving.profile import profile
from dtran.emulate import Cache

from .reading import seconds

TARGET = 150  # millions of instructions a second, without the cache


def main() -> None:
    print("Type  Method  Instructions  Million a second  With the cache  Times as fast as legacy")
    rates = []
    for kind in "A-3", "D-3", "S-1":
        problem = dtran.generate(kind)
        for method in "dtran", "netflo":
            emulate = partial(profile, problem, method=method)
            millions = emulate().profile.instructions / 1e6  # the first run also compiles
            plain, cached = seconds(emulate, 3), seconds(partial(emulate, cache=Cache()), 3)
            in_python = seconds(dtran.Solver(problem, method=method, engine="legacy").solve, 1)
            rates.append(millions / plain)
            print(
                f"{kind:6}{method:7}{millions * 1e6:13,.0f}{millions / plain:18.0f}"
                f"{millions / cached:16.0f}{in_python / plain:25.1f}"
            )
    if min(rates) < TARGET:
        sys.exit(f"below the target of {TARGET} million instructions a second")


if __name__ == "__main__":
    main()
