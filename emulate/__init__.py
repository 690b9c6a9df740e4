"""What a computation would have taken on a System/370 of the period. See docs/timing.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .cache import Cache
from .errors import InstructionLimit, ProgramCheck, SubsetError
from .estimates import Estimate
from .machines import MACHINES

if TYPE_CHECKING:
    from .profile import Misses, Profile
    from .routines import Run, run

__all__ = [
    "MACHINES",
    "Cache",
    "Estimate",
    "InstructionLimit",
    "Misses",
    "Profile",
    "ProgramCheck",
    "Run",
    "SubsetError",
    "run",
]

# Tracebacks and help() give the name that users import.
for _class in Cache, InstructionLimit, ProgramCheck, SubsetError:
    _class.__module__ = __name__


def __getattr__(name: str) -> Any:
    """The compiler is imported only when it is used."""
    if name in __all__:
        module = "profile" if name in ("Misses", "Profile") else "routines"
        return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
