"""OPT=2: FORTRAN H's improvements, in its order, on one loop at a time from the inside out.

Some of them work out values that the program might never have asked for, and so may meet a program
check that is none of its fault. They are left out unless the compiler `speculates`.
"""

from collections import Counter

from .fold import fold
from .graph import (
    Block,
    Graph,
    Kind,
    Operation,
    Step,
    Word,
    changes,
    liveness,
    predecessors,
    replaced,
    words,
)
from .induction import reduce_strength
from .loops import Loop, cycles, steps_of

_NEVER_MOVED = ("//", "%")  # H's own program would have stopped at a division by zero


def optimize(graph: Graph, body: Loop, speculates: bool) -> None:
    for loop in body.inside_out():
        _share(graph, loop)
        _propagate_copies(loop)
        if speculates and not loop.is_body:
            _move_invariants(loop)
        _assign_directly(graph, loop)
        if speculates and not loop.is_body:
            reduce_strength(graph, loop)
    _drop_idle_copies(graph)
    fold(graph, optimizes=True)
    if speculates:
        _subtract_in_place(graph)


def _share(graph: Graph, loop: Loop) -> None:
    """Use a temporary again, if every path has passed its step and left its operands alone.

    Nothing is carried out of an inner loop, and an inner loop keeps the temporaries that it has.
    """
    before, rounds, own = predecessors(graph), cycles(graph), set(loop.own)
    elsewhere = loop.read_elsewhere(graph)
    known_after: dict[Block, dict[Operation, Word]] = {}
    same: dict[Word, Word] = {}
    for block in loop.blocks:
        first, *others = [known_after[b] for b in before[block] if b in known_after] or [{}]
        known = {op: t for op, t in first.items() if all(other.get(op) == t for other in others)}
        for step in steps_of(rounds.get(block, [])):
            known = _still_known(known, step)
        if block in own:
            steps, block.steps = block.steps, []
            for place, target, value in steps:
                step = Step(place, target, value := replaced(value, same))
                if not (target and target.kind == Kind.TEMPORARY and isinstance(value, Operation)):
                    block.steps += _with_shared_sum(step, known)
                    known = _still_known(known, step)
                elif known.setdefault(value, target) == target:
                    block.steps.append(step)
                else:
                    same[target] = known[value]
                    block.steps += [Step(place, target, known[value])] * (target in elsewhere)
        known_after[block] = known


def _with_shared_sum(step: Step, known: dict[Operation, Word]) -> list[Step]:
    """A DO whose body has worked out its variable's next value closes with a copy and a test."""
    match step.value:
        case Operation("step", (variable, increment, limit)):
            if following := known.get(Operation("+", (variable, increment))):
                test = Operation("<=", (following, limit))
                return [step._replace(value=following), Step(step.place, None, test)]
    return [step]


def _still_known(known: dict[Operation, Word], step: Step) -> dict[Operation, Word]:
    return {op: t for op, t in known.items() if not any(changes(step, w) for w in words(op))}


def _propagate_copies(loop: Loop) -> None:
    """After `a = b`, the rest of the block reads b in place of a."""
    for block in loop.own:
        copies: dict[Word, Word] = {}
        for k, step in enumerate(block.steps):
            if step.operator != "call":  # which may change its arguments
                block.steps[k] = step = step.reading(copies)
            copies = {a: b for a, b in copies.items() if not (changes(step, a) or changes(step, b))}
            if step.target and isinstance(step.value, Word) and step.value.kind != Kind.TEMPORARY:
                copies[step.target] = step.value


def _move_invariants(loop: Loop) -> None:
    """What is the same on every trip is worked out before the loop, even from under a test."""
    steps = steps_of(loop.blocks)
    varying = {step.target for step in steps}
    others = [step for step in steps if step.operator in ("store", "call")]
    for block in loop.own:
        staying = []
        for step in block.steps:
            if (
                step.target
                and step.target.kind == Kind.TEMPORARY
                and step.operator not in _NEVER_MOVED
                and varying.isdisjoint(words(step.value))
                and not any(changes(other, w) for other in others for w in words(step.value))
            ):
                loop.before.steps.append(step)
                varying.remove(step.target)
            else:
                staying.append(step)
        block.steps = staying


def _assign_directly(graph: Graph, loop: Loop) -> None:
    """A value that is only copied into a variable needs no temporary."""
    uses = Counter(word for step in steps_of(graph) for word in words(step.value))
    for block in loop.own:
        steps, block.steps = block.steps, []
        for step in steps:
            match block.steps[-1:]:
                case [Step(_, Word(Kind.TEMPORARY) as temporary, value)] if (
                    step.value == temporary and uses[temporary] == 1
                ):
                    block.steps[-1] = step._replace(value=value)
                case _:
                    block.steps.append(step)


def _drop_idle_copies(graph: Graph) -> None:
    for block, live in liveness(graph).items():
        block.steps = [
            step
            for step, live_after in zip(block.steps, live[1:], strict=True)
            if isinstance(step.value, Operation) or step.target in live_after
        ]


def _subtract_in_place(graph: Graph) -> None:
    """`a = b - a` becomes `a = -a + b`, which needs no second register."""
    for block in graph:
        for k, step in enumerate(block.steps):
            match step.value:
                case Operation("-", (left, right)) if right == step.target != left:
                    negated = Operation("neg", (right,))
                    block.steps[k] = step._replace(value=Operation("+", (negated, left)))
