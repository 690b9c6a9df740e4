"""A problem as the cards that INPUT, in emulate/fortran/services.f, reads."""

import numpy as np

from .._base.errors import InputError
from .._exact import first_attempt
from .._problem.graph import data_in
from .._problem.options import PRICING_RULES, Options
from .._problem.transportation import Problem

_COLUMNS = 9


def deck(problem: Problem, options: Options) -> str:
    """Decimals become whole numbers, and the first card says where the optimum's point is."""
    if 0 in problem.shape:
        raise InputError("cards need at least one source and one sink")
    model = first_attempt(data_in(problem, "cards"), options)
    network, routes = model.instance, model.instance.routes
    for what, unit in ("supplies and demands", model.amount_unit), ("costs", model.cost_unit):
        if not unit.is_exact:
            raise InputError(f"the {what} have too many digits for cards: round them")
    places = model.amount_unit.power + model.cost_unit.power
    scaled = ", without their decimal points," * bool(places)
    if not network.fits_32_bits:
        raise InputError(
            f"the numbers{scaled} would overflow 32-bit words: each total must be below 2**30, "
            "and so must (2 x vertices + 2) x the span of the costs and 0"
        )
    for what, number in ("weight", network.weight.max()), ("cost", routes.cost_range[0]):
        if len(str(number)) > _COLUMNS:
            raise InputError(f"the {what} {number} does not fit a card's {_COLUMNS} columns")

    rule = PRICING_RULES.index(options.pricing)
    supply, demand = np.split(network.weight, [network.sources])
    cards = [
        (*routes.shape, network.edges, places, rule, int(not options.scaling)),
        *enumerate(supply.tolist(), 1),
        *enumerate(demand.tolist(), 1),
        *np.column_stack([routes.source + 1, routes.sink + 1, routes.cost]).tolist(),
    ]
    return "".join("".join(f"{number:{_COLUMNS}}" for number in card) + "\n" for card in cards)
