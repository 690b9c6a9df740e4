"""OPT=2: a multiple of a variable that moves by equal steps is kept up to date by additions.

As in FORTRAN H, this holds for any loop, and each subscript that is not shared gets a word of its
own. A DO whose variable has no other use counts in such a multiple.
"""

from collections import Counter

from .graph import (
    Block,
    Expression,
    Graph,
    Kind,
    Operation,
    Step,
    Word,
    changes,
    constant,
    liveness,
    new_word,
    replaced,
    words,
)
from .loops import Loop, steps_of
from .tree import WORD


def reduce_strength(graph: Graph, loop: Loop) -> None:
    steps = steps_of(loop.blocks)
    assignments = Counter(step.target for step in steps)
    calls = [step for step in steps if step.operator == "call"]
    for block in loop.own:
        for step in list(block.steps):
            variable = step.target
            if (
                variable
                and _stride(step)
                and assignments[variable] == 1
                and not any(changes(call, variable) for call in calls)
            ):
                _follow(graph, loop, block, step)


def _stride(step: Step) -> int:
    """The constant that a step adds to its own target, or 0."""
    match step.value:
        case Operation("+" | "-" | "step" as operator, (left, Word(Kind.CONSTANT, number), *_)) if (
            left == step.target
        ):
            return -int(number) if operator == "-" else int(number)
    return 0


def _factor(step: Step, variable: Word | None) -> int:
    """The constant by which a step multiplies the variable, or 0."""
    match step.value:
        case Operation("shift", (operand,), int(bits)) if operand == variable:
            return 1 << bits
        case Operation("*", (operand, Word(Kind.CONSTANT, number))) if operand == variable:
            return int(number)
    return 0


def _follow(graph: Graph, loop: Loop, home: Block, moving: Step) -> None:
    """Replace the multiples of the variable that `moving`, a step of the block `home`, moves."""
    variable, stride = moving.target, _stride(moving)
    products = [
        (block, step.value, step.target, factor)
        for block in loop.own
        for step in block.steps
        if (factor := _factor(step, variable)) and factor * stride in WORD
    ]
    if not (variable and products):
        return
    live, own = liveness(graph), set(loop.own)
    must_stay = loop.read_elsewhere(graph) | live[home][home.steps.index(moving)]
    multiples = []
    for block, product, target, factor in products:
        assert target
        multiple = new_word(Kind.LOCAL, f"{factor}*{variable.name}")
        loop.before.steps.append(Step(moving.place, multiple, _ahead(loop, product)))
        multiples.append((multiple, constant(factor * stride)))
        at = [step[1:] for step in block.steps].index((target, product))
        if target.kind != Kind.TEMPORARY or target in must_stay:
            block.steps[at] = block.steps[at]._replace(value=multiple)
        else:
            del block.steps[at]
            for other in own:
                other.steps = [step.reading({target: multiple}) for step in other.steps]

    at, (_, product, _, factor) = home.steps.index(moving), products[0]
    readers = sum(variable in words(step.value) for step in steps_of(loop.blocks))
    is_needed = readers > 1 or any(variable in live[after][0] for _, after in loop.exits())
    match moving.value:
        case Operation("step", (_, _, Word() as last)) if factor > 0 and not is_needed:
            limit = _ahead(loop, replaced(product, {variable: last}))
            counter, increment = multiples.pop(0)
            closing = Operation("step", (counter, increment, limit))
            home.steps[at] = Step(moving.place, counter, closing)
    home.steps[at:at] = [Step(moving.place, pair[0], Operation("+", pair)) for pair in multiples]


def _ahead(loop: Loop, value: Expression) -> Word:
    """A word that holds this value, as it is when the loop begins."""
    if isinstance(value, Word):
        return value
    temporary = new_word(Kind.TEMPORARY, "value")
    loop.before.steps.append(Step(loop.head.place, temporary, value))
    return temporary
