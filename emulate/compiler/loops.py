"""The loops of a routine, as FORTRAN H sees them.

H needs a block that runs just before a loop, and only then, to move things out to. A loop that has
none, since it is entered from a test or from several places, counts as part of the loop around it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from .graph import Block, Graph, Step, Word, predecessors, words


@dataclass(eq=False)
class Loop:
    """A routine's body counts as one."""

    before: Block
    blocks: list[Block]  # in the order of the code, with those of the inner loops
    inner: list["Loop"] = field(default_factory=list)
    is_body: bool = False

    @property
    def head(self) -> Block:
        return self.blocks[0]

    @property
    def own(self) -> list[Block]:
        nested = {block for loop in self.inner for block in loop.blocks}
        return [block for block in self.blocks if block not in nested]

    def read_elsewhere(self, graph: Graph) -> set[Word]:
        """The words that are read outside the loop's own blocks."""
        own = set(self.own)
        return {w for b in graph if b not in own for step in b.steps for w in words(step.value)}

    def exits(self) -> list[tuple[Block, Block]]:
        inside = set(self.blocks)
        return [(a, b) for a in self.blocks for b in a.successors if b not in inside]

    def inside_out(self) -> Iterator["Loop"]:
        """This loop, after all those in it. Of two side by side, the longer comes first."""
        for loop in self.inner:
            yield from loop.inside_out()
        yield self


def steps_of(blocks: list[Block]) -> list[Step]:
    return [step for block in blocks for step in block.steps]


def cycles(graph: Graph) -> Mapping[Block, list[Block]]:
    """For each block that a later one leads back to, the blocks on the way round."""
    before, position = predecessors(graph), {block: k for k, block in enumerate(graph)}
    found = {}
    for head in graph:
        if waiting := [block for block in before[head] if position[block] >= position[head]]:
            inside = {head}
            while waiting:
                if (block := waiting.pop()) not in inside:
                    inside.add(block)
                    waiting += before[block]
            found[head] = sorted(inside, key=position.__getitem__)
    return found


def find_loops(graph: Graph) -> Loop:
    """The routine's body, with its loops in it."""
    before = predecessors(graph)
    found = [Loop(graph[0], graph[1:], is_body=True)]
    for head, blocks in cycles(graph).items():
        match [block for block in before[head] if block not in blocks]:
            case [only] if only.steps and len(only.successors) == 1:
                around = next(loop for loop in reversed(found) if head in loop.blocks)
                found.append(Loop(only, blocks))
                around.inner.append(found[-1])
                around.inner.sort(key=lambda loop: -len(steps_of(loop.blocks)))
    return found[0]
