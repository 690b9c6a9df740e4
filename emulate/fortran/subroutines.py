"""A program's COMMON blocks and routines, as lines of FORTRAN."""

from collections.abc import Iterable
from dataclasses import replace

from ..compiler import tree
from . import form
from .effects import variables
from .expressions import Expressions
from .flow import Flow
from .names import BLOCKS, FunctionValue, Names, Temporary
from .tidy import tidy


class Subroutines:
    """`lengths` gives the dimension of each kind of array. `reserved` names are not used."""

    def __init__(
        self, program: tree.Program, lengths: dict[str, int], reserved: Iterable[str] = ()
    ) -> None:
        self.names = Names(program, reserved)
        self._program = program
        self._lengths = lengths

    def block(self, length: str | None) -> list[str]:
        """The COMMON statement of the arrays of that length, or of the scalars."""
        dimension = f"({self._lengths[length]})" if length else ""
        fields = [field.name for field in self._program.common if field.length == length]
        members = ", ".join(self.names.spell("common", name) + dimension for name in fields)
        return form.statement(f"COMMON /{BLOCKS[length]}/ {members}")

    def routine(self, routine: tree.Routine) -> list[str]:
        text = Expressions(self.names)
        if routine.returns_value and not routine.parameters:
            # A FUNCTION must have an argument, and compilers warn of one that is not used.
            nought = Temporary("nought")
            use = tree.Assign(
                routine.place._replace(line=0), (), FunctionValue(routine.name), nought
            )
            routine = replace(routine, parameters=(nought,), body=(use, *routine.body))
        kind = "INTEGER FUNCTION" if routine.returns_value else "SUBROUTINE"
        body = self._body(routine, text)
        return [
            *form.statement(f"{kind} {text.value(tree.Call(routine.name, routine.parameters))}"),
            "C",
            *form.paragraphs(self.names.in_prose(routine.doc)),
            *self._declarations(routine, text.constants),
            *["C"] * (body[0] != "C"),
            *body,
            *form.statement("END"),
        ]

    def _declarations(self, routine: tree.Routine, constants: dict[str, int]) -> list[str]:
        lines = form.statement("IMPLICIT INTEGER (A-Z)")
        for parameter in routine.parameters:
            if isinstance(parameter, tree.Array):
                # The period's way to say that the length is the caller's affair.
                lines += form.statement(f"DIMENSION {self.names.of(parameter)}(1)")
        used = {variable.name for variable in variables(routine.body) if variable.common}
        lengths = {field.length for field in self._program.common if field.name in used}
        for length in BLOCKS:
            lines += self.block(length) if length in lengths else []
        if constants:
            values = ", ".join(f"{name}/{value}/" for name, value in constants.items())
            lines += form.statement(f"DATA {values}")
        return lines

    def _body(self, routine: tree.Routine, text: Expressions) -> list[str]:
        statements = Flow(self._program, routine, text).lines()
        tidy(statements)
        lines: list[str] = []
        for line in statements:
            lines += ["C"] * bool(line.comments)
            for remark in filter(None, line.comments):
                lines += form.comment(self.names.in_prose(remark), line.depth)
            guard = text.test(line.guard) if line.guard else ""
            label = min(line.labels, default=None)
            lines += form.statement(line.text.format(line.target), label, line.depth, guard)
        return lines
