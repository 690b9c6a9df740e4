"""The methods, behind one interface. Each says what it can do, and nothing else tests its name."""

from dataclasses import fields
from functools import lru_cache
from typing import Any

from .._base.errors import InputError
from .._problem.options import Options
from .base import Method
from .dtran import Dtran
from .fast import Fast
from .instances import Basis, Transport
from .netflo import Netflo

__all__ = ["METHODS", "PERIOD_METHODS", "Method", "begin", "checked_options"]

METHODS: dict[str, type[Method]] = {"dtran": Dtran, "netflo": Netflo, "fast": Fast}
PERIOD_METHODS = tuple(name for name, method in METHODS.items() if method.abilities.is_period)


def checked_options(
    method: Any = None,
    pricing: Any = None,
    scaling: Any = None,
    engine: Any = None,
    form: Any = None,
    unbalanced: Any = None,
    maximize: Any = None,
) -> Options:
    """Options that the chosen method can follow. None stands for one that was left out."""
    try:
        return _remembered(method, pricing, scaling, engine, form, unbalanced, maximize)
    except TypeError:  # a value that has no hash
        return _checked(method, pricing, scaling, engine, form, unbalanced, maximize)


def _checked(*values: Any) -> Options:
    given = dict(zip((field.name for field in fields(Options)), values, strict=False))
    options = Options.of(**given)
    name = options.method
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {name!r}: use {', '.join(METHODS)}")
    for option in "pricing", "scaling":
        if given.get(option) is not None:
            require(name, "has_rules", option)
    if options.form == "cover":
        require(name, "covers", "form cover")
    if options.engine != "c" and not METHODS[name].abilities.is_period:
        raise InputError(f"method {name} has no engine {options.engine}: it exists only in C")
    return options


_remembered = lru_cache(maxsize=None, typed=True)(_checked)


def require(method: str, ability: str, what: str) -> None:
    """Refuse `what` unless the method has this ability."""
    if not getattr(METHODS[method].abilities, ability):
        able = [name for name, other in METHODS.items() if getattr(other.abilities, ability)]
        owners = f"method{'s' * (len(able) > 1)} {' and '.join(able)}"
        raise InputError(f"{what} belongs to {owners}, not to {method}")


def begin(network: Transport, options: Options, start: Basis | None = None) -> Method:
    return METHODS[options.method](network, options, start)
