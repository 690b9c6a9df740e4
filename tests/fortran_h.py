"""Reads FORTRAN as text, and names what IBM's FORTRAN IV H would not take.

It shares no code with the compiler, and knows only the statements that we mean to use.
"""

import re
from itertools import dropwhile

NAME = r"[A-Z][A-Z0-9]*"
BOUND = rf"(?:{NAME}|[1-9]\d*)"
DO = rf"DO (\d+) ({NAME}) = ({BOUND}), ({BOUND})(?:, [1-9]\d*)?"
ARRAY = rf"{NAME}(?:\([1-9]\d*\))?"
DECLARATIONS = [  # in the order in which they must come
    rf"SUBROUTINE {NAME}|(?:SUBROUTINE|INTEGER FUNCTION) {NAME}\({NAME}(?:, {NAME})*\)",
    r"IMPLICIT INTEGER \(A-Z\)",
    rf"(?:DIMENSION|COMMON /{NAME}/) {ARRAY}(?:, {ARRAY})*",
    rf"DATA {NAME}/-?\d+/(?:, {NAME}/-?\d+/)*",
]
ACTIONS = [
    rf"{NAME}(?:\([^=]*\))? = [^=']+",
    rf"CALL {NAME}(?:\(.*\))?",
    r"GO TO \d+|RETURN|STOP(?: \d)?",
    r"(?:READ|WRITE) \(\d,\d+(?:,END=\d+)?\)(?: [A-Z0-9(), =]+)?",
]
FORMAT = r"FORMAT \((?:''|\d*[IAT]\d+|[/, ])*\)"
KEYWORDS = {"SUBROUTINE", "FUNCTION", "IMPLICIT", "INTEGER", "DIMENSION", "CONTINUE"}
FUNCTIONS = {"IABS", "ISIGN", "MOD", "MIN0", "MAX0"}


def statements(text):
    """(number or None, text), with continuations joined. Asserts the form of the cards."""
    found = []
    for card in text.splitlines():
        assert 0 < len(card) <= 72, f"columns: {card}"
        assert re.fullmatch(r"[A-Z0-9 &\-/.<(+$*);,%_>?:#@'=\"]+", card), f"character: {card}"
        if card.startswith("     *"):
            found[-1][1].append(card[6:].strip())
            assert len(found[-1][1]) <= 20, f"continuations: {card}"
        elif not card.startswith("C"):
            assert re.match(r"[ \d]{5} +[A-Z]", card), f"columns: {card}"
            found.append((int(card[:5]) if card[:5].strip() else None, [card[6:].strip()]))
    return [(number, " ".join(parts)) for number, parts in found]


def check(text):
    unit, functions = [], set(re.findall(rf"(?m)^ +INTEGER FUNCTION ({NAME})", text))
    for number, statement in statements(text):
        statement = re.sub(r"'[^']*'", "''", statement)
        for name in set(re.findall(NAME, statement)) - KEYWORDS:
            assert len(name) <= 6, f"long name: {statement}"
        if statement == "END":
            assert number is None, "END has a number"
            _check_unit(unit, functions)
            unit = []
        else:
            unit.append((number, statement))
    assert not unit, "no END"


def _check_unit(unit, functions):
    arrays = set(functions)  # a reference to either looks the same
    common = set(re.findall(NAME, " ".join(text for _, text in unit if text.startswith("COMMON"))))
    for pattern in DECLARATIONS:
        while re.fullmatch(pattern, unit[0][1]):
            arrays |= set(re.findall(rf"({NAME})\(\d", unit.pop(0)[1]))
    numbers = [number for number, _ in unit if number]
    assert len(numbers) <= 400, "too many statement numbers"
    assert numbers == sorted(set(numbers)), "statement numbers must ascend"
    body = [(number, text) for number, text in unit if not re.fullmatch(FORMAT, text)]
    assert re.match("RETURN|STOP|GO TO", body[-1][1]), "control runs into END"
    _check_copies(body, common)

    loops, loops_at, jumps = [], {}, []
    for k, (number, text) in enumerate(body):
        loops_at[number] = [*loops]
        if text == "CONTINUE":
            assert loops and loops.pop()[0] == str(number), "CONTINUE ends no DO"
        elif head := re.fullmatch(DO, text):
            loops.append(head.groups())
        else:
            action = _action(text, arrays)
            held = {name for loop in loops for name in loop[1:]}
            assert action.partition(" = ")[0] not in held, f"changes its DO: {text}"
            for target in re.findall(r"(?:GO TO |END=)(\d+)", action):
                assert int(target) not in dict(body[k + 1 : k + 2]), f"needless: {text}"
                jumps.append((int(target), [*loops]))
    assert not loops, "a DO has no end"
    for target, around in jumps:
        assert loops_at[target] == around[: len(loops_at[target])], f"jump into a DO: {target}"


def _check_copies(body, common):
    """At OPT=2, H has lost `PARENT = SUPER` after a loop, where PARENT was then a subscript with
    no statement number or branch between. So after any number, no copy of a variable in COMMON
    may be used in that way.
    """
    copies = set()
    for number, text in dropwhile(lambda statement: not statement[0], body):
        if number or text.startswith("DO "):
            copies.clear()
        for name, subscript in re.findall(rf"(?<!CALL )\b({NAME})\(({NAME})\)", text):
            assert name in FUNCTIONS or subscript not in copies, f"H may miscompile: {text}"
        target, _, value = text.partition(" = ")
        copies.discard(target)
        if value in common:
            copies.add(target)
        if text.startswith("IF "):
            copies.clear()


def _action(text, arrays):
    """What follows a logical IF, or the whole statement."""
    action = text
    if text.startswith("IF ("):
        end = next(k for k in range(5, len(text) + 1) if text[:k].count("(") == text[:k].count(")"))
        action = text[end + 1 :]
    assert any(re.fullmatch(form, action) for form in ACTIONS), f"statement: {text}"
    assert not re.search(r"[<>:]|[-+*/] *[-+/]", text), f"operator: {text}"
    assert set(re.findall(r"\.([A-Z]+)\.", text)) <= {
        *("EQ", "NE", "LT", "LE", "GT", "GE", "AND", "OR")
    }, f"operator: {text}"
    assert all(int(n) < 2**31 for n in re.findall(r"\b\d+", text)), f"constant: {text}"
    used = set(re.findall(rf"(?<!CALL )\b({NAME})\(", text))
    assert used <= arrays | FUNCTIONS, f"function: {text}"
    return action


# gfortran is kinder than H. These take the kindness away. Unoptimized, it has no short circuit.
TRAPS = ["-O0", "-fcheck=bounds,do", "-ftrapv", "-finit-integer=-77777777", "-ffixed-line-length-0"]


def stopping_at_an_empty_do(text):
    """H would run such a loop once. Nor may a DO start below 1."""
    stop = r"\1IF (\5 .LT. \4 .OR. \4 .LT. 1) STOP 77\n      DO \2 \3 = \4, \5"
    return re.sub(rf"(?m)^([ \d]{{6,}})DO (\d+) ({NAME}) = ({BOUND}), ({BOUND})", stop, text)


def with_rubbish_in_common(text):
    """OS/360 does not clear storage."""
    blocks = {statement for _, statement in statements(text) if statement.startswith("COMMON")}
    lines = ["BLOCK DATA", "IMPLICIT INTEGER (A-Z)", *blocks]
    for name, length in re.findall(rf"[/,] ({NAME})(?:\((\d+)\))?", "\n".join(blocks)):
        lines.append(f"DATA {name}/{length or 1}*77777777/")
    return text + "".join(f"      {line}\n" for line in (*lines, "END"))
