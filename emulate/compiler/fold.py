"""Puts a temporary that is used once back into the step that uses it.

At OPT=0 an expression is worked out in registers 0 and 1, and each of its right operands and
subscripts in register 14. What would need more than that stays a step of its own. At OPT=2 only an
element goes back, to be an instruction's operand: other values get registers of their own.
"""

from .graph import (
    RELATIONS,
    Expression,
    Graph,
    Kind,
    Operation,
    Step,
    Word,
    liveness,
    replaced,
    words,
)

_TAKE_AN_OPERAND = ("+", "-", "*", "//", "%", "truth", *RELATIONS)


def fold(graph: Graph, optimizes: bool) -> None:
    live = liveness(graph)
    for block in graph:
        steps: list[Step] = []
        for step, live_after in zip(block.steps, live[block][1:], strict=True):
            if optimizes:
                step = _commuted(step, steps)
            used = list(words(step.value))
            for word in reversed(used):
                if word.kind == Kind.TEMPORARY and word not in live_after and used.count(word) == 1:
                    step = _absorb(step, word, steps, optimizes)
            steps.append(step)
        block.steps = steps


def _commuted(step: Step, earlier: list[Step]) -> Step:
    """A sum or a product starts from its own target, or from the result of other arithmetic."""
    match step.value:
        case Operation("+" | "*", (left, right)) as operation:
            results = {s.target for s in earlier if s.operator != "load" and s.target}
            worked = {word for word in results if word.kind == Kind.TEMPORARY} | {step.target}
            if right in worked and left not in worked:
                return step._replace(value=operation._replace(operands=(right, left)))
    return step


def _absorb(step: Step, temporary: Word, earlier: list[Step], optimizes: bool) -> Step:
    """Take the temporary's own step out of the earlier ones, if nothing stands in the way."""
    if list(words(step.value)).count(temporary) > 1:
        return step
    for k in reversed(range(len(earlier))):
        _, target, value = earlier[k]
        if target == temporary:
            joined = replaced(step.value, {temporary: value})
            if not (_is_one_operation if optimizes else _fits)(joined):
                break
            del earlier[k]
            return step._replace(value=joined)
        if not target or target.kind != Kind.TEMPORARY or temporary in words(value):
            break
    return step


def _is_one_operation(expression: Expression) -> bool:
    match expression:
        case Operation(operator, (Word(), Operation("load"))):
            return operator in _TAKE_AN_OPERAND
        case Operation("+" | "-", (Operation("load"), Word(kind))):
            return kind != Kind.TEMPORARY
    return False


def _fits(expression: Expression) -> bool:
    match expression:
        case Operation("call", arguments):
            return all(map(_fits, arguments))
        case Operation("min" | "max", (first, other)):
            return _fits(first) and isinstance(other, Word)
        case Operation(_, (first, *others)):
            return _fits(first) and all(map(_fits_one_register, others))
    return True


def _fits_one_register(expression: Expression) -> bool:
    match expression:
        case Operation("load", (_, operand)) | Operation("+" | "-", (operand, Word())):
            return _fits_one_register(operand)
        case Operation(_, (operand,)):
            return _fits_one_register(operand)
    return isinstance(expression, Word)
