"""From steps to instructions."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from .code import (
    ALWAYS,
    ARRAY_BIAS,
    COMMON,
    FRAME_BASE,
    REACH,
    SAVE_AREA,
    Datum,
    Frame,
    Instruction,
    Item,
    Label,
    Storage,
)
from .graph import PAIRED, ZERO, Block, Expression, Kind, Operation, Step, Word, words
from .tree import Routine

_MASKS = {"==": 8, "<": 4, ">": 2, "!=": 6, "<=": 12, ">=": 10}
_MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
_INDEX, _BASE = 14, 15
_SCRATCH = (0, 1, _INDEX, _BASE)
_WRITE_NO_REGISTER = ("BC", "BCR", "C", "CR", "LTR", "ST")
_WRITE_A_PAIR = ("D", "DR", "M", "MR", "SRDA")


class Generator:
    """A word that has no register passes through a scratch one, where it may be found again.

    That is until the end of the block, or at OPT=0 of the statement. A base goes through register
    15, COMMON's too. If it `loads_labels`, each branch loads the address of its target.
    """

    def __init__(
        self, routine: Routine, common: Mapping[str, int], opt: int, loads_labels: bool
    ) -> None:
        self.code: list[Item] = []
        epilogue = Datum(Label(routine.name, "epilogue"))
        self.frame = Frame([epilogue, *[Datum(0, "save area")] * (SAVE_AREA // 4 - 1)])
        # For each array that is a parameter: the entries of argument lists that pass it on.
        self.passed_on: dict[Word, list[Storage]] = defaultdict(list)
        self.place = routine.place
        # For each block that ends in a test: the branch, and whether it is taken if that holds.
        self.branches: dict[Block, tuple[Instruction, bool]] = {}
        self._name = routine.name
        self._common = common
        self._opt = opt
        self._loads_labels = loads_labels
        self._registers: dict[Word, int] = {}
        self._in_scratch: dict[int, Word] = {}

    def emit(
        self, mnemonic: str, first: int, second: int | Storage, third: int | None = None
    ) -> Instruction:
        self.code.append(instruction := Instruction(self.place, mnemonic, first, second, third))
        if mnemonic not in _WRITE_NO_REGISTER:
            self._in_scratch.pop(first, None)
        if mnemonic in _WRITE_A_PAIR:
            self._in_scratch.pop(first + 1, None)
        return instruction

    def block(self, block: Block, following: Block) -> None:
        self.code.append(Label(self._name, block))
        self._registers, self._in_scratch = block.registers, {}
        target = block.successors[-1]
        for step in block.steps:
            self.place = step.place
            if not self._opt:
                self._in_scratch.clear()
            if step.operator in ("step", *_MASKS):
                target = self._test(step, block, following)
            else:
                self._step(step)
        if target is not following:
            self.place = self.place if block in self.branches else block.place
            if target.successors:
                self.branch(ALWAYS, target)
            else:
                self.go_back()

    def go_back(self) -> None:
        """RETURN, by way of the epilogue, whose address begins the frame."""
        self.emit("SR", 15, 15)
        self.emit("L", 14, Storage(0, FRAME_BASE))
        self.emit("BCR", ALWAYS, 14)

    def branch(self, mask: int, point: Block | str) -> Instruction:
        target = self._target(point)
        if self._loads_labels:
            return self.emit("BCR", mask, _INDEX)
        return self.emit("BC", mask, target)

    def _target(self, point: Block | str) -> Storage:
        label = Label(self._name, point)
        if not self._loads_labels:
            return Storage(label, FRAME_BASE)
        self.emit("L", _INDEX, self.frame[label])
        return Storage(0, _INDEX)

    @contextmanager
    def _unless(self, relation: str) -> Iterator[None]:
        """What is emitted inside is skipped if the last comparison found this relation."""
        point = f"past {len(self.code)}"
        self.branch(_MASKS[relation], point)
        yield
        self.code.append(Label(self._name, point))

    def _test(self, step: Step, block: Block, following: Block) -> Block:
        """Branch to one successor, and return the other."""
        assert isinstance(step.value, Operation)
        yes, no = block.successors
        relation, (left, *_, right), _ = step.value
        if relation == "step":
            variable, increment, limit = (self._registers.get(w, 0) for w in words(step.value))
            if variable and increment and increment % 2 == 0 and limit == increment + 1:
                branch = self.emit("BXLE", variable, self._target(yes), increment)
                self.branches[block] = branch, True
                return no
            assert step.target
            self._assign(step.target, Operation("+", step.value.operands[:2]))
            relation = "<="
        relation = self._compare(relation, left, right)
        if yes is following:
            self.branches[block] = self.branch(14 - _MASKS[relation], no), False
            return yes
        self.branches[block] = self.branch(_MASKS[relation], yes), True
        return no

    def _compare(self, relation: str, left: Expression, right: Expression) -> str:
        """Set the condition code. Returns the relation to look for in it."""
        if right == ZERO:
            register = self._in_register(left, 0)
            self.emit("LTR", register, register)
            return relation
        if isinstance(left, Word) and left not in self._registers and right in self._registers:
            relation, left, right = _MIRRORED[relation], right, left
        self._apply("C", self._in_register(left, 0), right)
        return relation

    def _step(self, step: Step) -> None:
        match step.value:
            case Operation("to_storage", (Word() as word,), int(register)):
                self.emit("ST", register, self._home(word))
            case Operation("to_register", (Word() as word,), int(register)):
                self._load(register, word)
            case Operation("store", (value, Word() as base, index), int(added)):
                register = self._in_register(value, 0)
                self.emit("ST", register, self._element(base, index, added))
            case Operation("call", arguments, str(routine)):
                self._call(routine, arguments)
                if step.target:
                    self._put(step.target, 0)
            case _:
                assert step.target
                self._assign(step.target, step.value)

    def _call(self, routine: str, arguments: tuple[Expression, ...]) -> None:
        """Register 1 points at a list of the arguments' addresses. A result comes back in 0."""
        addresses = [self._address(argument) for argument in arguments]
        entries = [self.frame.add(address) for address in addresses]
        for argument, entry in zip(arguments, entries, strict=True):
            if isinstance(argument, Word) and argument.kind == Kind.POINTER:
                self.passed_on[argument].append(entry)
        if entries:
            self.emit("LA", 1, entries[0])
        else:
            self.emit("SR", 1, 1)
        self.emit("L", 15, self.frame[Label(routine)])
        self.emit("BALR", 14, 15)
        self._in_scratch.clear()

    def _address(self, argument: Expression) -> Datum:
        """An entry of an argument list. That of an array is the address of its element 0."""
        match argument:
            case Word(Kind.POINTER):
                return Datum(0, "(argument)")
            case Word(Kind.BASE):
                return Datum(argument, f"=A({argument.name})", ARRAY_BIAS)
            case Word(Kind.COMMON):
                return Datum(COMMON, f"=A({argument.name})", self._common[argument.name])
            case Word():
                home = self.frame[argument]
            case _:
                home = self.frame.add(Datum(0, "(value)"))
                self.emit("ST", self._in_register(argument, 0), home)
        assert isinstance(home.displacement, int)
        return Datum(Label(self._name, "frame"), "(argument)", home.displacement)

    def _assign(self, target: Word, value: Expression) -> None:
        """Work in the target's own register, unless a later operand is in it."""
        register, part = self._registers.get(target, 0), value
        while isinstance(part, Operation) and part.operator not in ("load", "truth"):
            part, *later = part.operands
            if any(self._registers.get(w) == register for e in later for w in words(e)):
                register = 0
        is_copy = isinstance(value, Word)
        self._put(target, (self._in_register if is_copy else self._compute)(value, register))

    def _put(self, target: Word, register: int) -> None:
        if target in self._registers:
            self._move(self._registers[target], register)
        else:
            self.emit("ST", register, self._home(target))
            self._in_scratch = {r: word for r, word in self._in_scratch.items() if word != target}
            if register in _SCRATCH:
                self._in_scratch.setdefault(register, target)

    def _move(self, to: int, register: int) -> None:
        if to != register:
            self.emit("LR", to, register)

    def _in_register(self, value: Expression, scratch: int) -> int:
        """A register that holds the value. It may be a variable's, and must not be changed."""
        if isinstance(value, Word) and value in self._registers:
            return self._registers[value]
        if scratch == 0 and self._in_scratch.get(1) == value:
            return 1
        return self._compute(value, scratch)

    def _compute(self, value: Expression, register: int) -> int:
        """The value in this register, or after a product or a division perhaps in its partner."""
        match value:
            case Word() if value in self._registers:
                self._move(register, self._registers[value])
            case Word():
                self._load(register, value)
            case Operation("neg" | "abs" as operator, (operand,)):
                mnemonic = "LCR" if operator == "neg" else "LPR"
                self.emit(mnemonic, register, self._in_register(operand, register))
            case Operation("shift", (operand,), int(bits)):
                register = self._compute(operand, register)
                self.emit("SLA", register, Storage(bits))
            case Operation("+" | "-" as operator, (left, right)):
                register = self._compute(left, register)
                self._apply("A" if operator == "+" else "S", register, right)
            case Operation("*", (left, right)):
                self._move(register | 1, self._compute(left, register | 1))
                self._apply("M", register & ~1, right)
                return register | 1
            case Operation("//" | "%" as operator, (left, right)):
                even = register & ~1
                self._move(even, self._compute(left, even))
                self.emit("SRDA", even, Storage(32))
                self._apply("D", even, right)
                return even + PAIRED[operator]
            case Operation("min" | "max" as operator, (left, right)):
                register = self._compute(left, register)
                self._apply("C", register, right)
                with self._unless("<=" if operator == "min" else ">="):
                    self._apply("L", register, right)
            case Operation("isign", (size, sign)):
                register = self._compute(Operation("abs", (size,)), register)
                signed = self._in_register(sign, _INDEX)
                self.emit("LTR", signed, signed)
                with self._unless(">="):
                    self.emit("LCR", register, register)
            case Operation("truth", (left, right), str(relation)):
                relation = self._compare(relation, left, right)
                self.emit("LA", register, Storage(1))
                with self._unless(relation):
                    self.emit("SR", register, register)
            case Operation("and" | "or" as operator, (left, right)):
                register = self._compute(left, register)
                mnemonic = "NR" if operator == "and" else "OR"
                self.emit(mnemonic, register, self._in_register(right, _INDEX))
            case _:
                self._apply("L", register, value)
        return register

    def _load(self, register: int, word: Word) -> None:
        if self._in_scratch.get(register) == word:
            return
        if word.kind == Kind.CONSTANT and 0 <= int(word.name) < REACH:
            self.emit("LA", register, Storage(int(word.name)))
        else:
            self.emit("L", register, self._home(word))
        if register in _SCRATCH:
            self._in_scratch[register] = word

    def _apply(self, mnemonic: str, register: int, operand: Expression) -> None:
        """The RX instruction of this name, or its RR form."""
        match operand:
            case Word() if operand not in self._registers:
                self.emit(mnemonic, register, self._home(operand))
            case Operation("load", (Word() as base, index), int(added)):
                self.emit(mnemonic, register, self._element(base, index, added))
            case _:
                self.emit(mnemonic + "R", register, self._in_register(operand, _INDEX))

    def _element(self, base: Word, index: Expression, added: int) -> Storage:
        register = 0 if index == ZERO else self._in_register(index, _INDEX)
        return Storage(ARRAY_BIAS + 4 * added, self._base(base), register, f"{base.name}[]", True)

    def _home(self, word: Word) -> Storage:
        if word.kind != Kind.COMMON:
            return self.frame[word]
        return Storage(self._common[word.name], self._base(COMMON), remark=word.name)

    def _base(self, base: Word) -> int:
        return self._in_register(base, _BASE)
