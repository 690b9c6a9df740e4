"""How a problem is to be solved."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._base.errors import InputError

# The first of each is the default.
PRICING_RULES = ("polynomial", "most-negative", "small-branch")
ENGINES = ("c", "legacy", "s370")
FORMS = ("standard", "cover")

_CHOICES = {"pricing": PRICING_RULES, "engine": ENGINES, "form": FORMS}


@dataclass(frozen=True)
class Options:
    method: str = "dtran"
    pricing: str = PRICING_RULES[0]
    scaling: bool = True
    engine: str = ENGINES[0]
    form: str = FORMS[0]
    unbalanced: bool = False
    maximize: bool = False

    @classmethod
    def of(cls, **options: Any) -> "Options":
        """None stands for an option that was left out. What a method takes is its own to say."""
        given = {name: value for name, value in options.items() if value is not None}
        for name, value in given.items():
            if name == "method":
                continue
            if name not in _CHOICES:
                if not isinstance(value, bool | np.bool_):
                    raise InputError(f"{name} must be True or False, not {value!r}")
            elif not isinstance(value, str) or value not in _CHOICES[name]:
                raise InputError(f"unknown {name} {value!r}: use {', '.join(_CHOICES[name])}")
        chosen = cls(**given)
        if chosen.form == "cover" and chosen.unbalanced:
            raise InputError("unbalanced means nothing in form cover, which takes any totals")
        if chosen.form == "cover" and chosen.maximize:
            raise InputError("maximize means nothing in form cover, where gains have no limit")
        return chosen


def check_limits(max_pivots: Any, time_limit: Any) -> None:
    for name, value, kind, wanted in (
        ("max_pivots", max_pivots, Integral, "a whole number"),
        ("time_limit", time_limit, Real, "a number of seconds"),
    ):
        if value is None:
            continue
        is_number = isinstance(value, kind) and not isinstance(value, bool)
        if not (is_number and value >= 0):
            raise InputError(f"{name} must be {wanted}, 0 or more, not {value!r}")
