"""Scaling of the weights (section 3, reconstructed)."""

from .common import Common


def first_scale(c: Common) -> None:
    """Start from 2**J, the largest power of two that some weight reaches."""
    c.scale = 1
    if c.scaling != 0:
        for v in range(1, c.vertices + 1):
            half = c.weight[v] // 2
            while c.scale <= half:
                c.scale += c.scale


def begin_phase(c: Common) -> None:
    """Equations (9) and (10): y and z for the weights of this phase, from the leaves up."""
    c.count.phases += 1
    c.stay = 0
    c.stall = 0
    for v in range(1, c.vertices + 1):
        c.count.vertices_weighed += 1
        c.y[v] = c.weight[v] // c.scale
    c.y[c.super_vertex] = 0
    v = c.back[c.super_vertex]
    while v != c.super_vertex:
        c.y[c.pred[v]] -= c.y[v]
        v = c.back[v]
