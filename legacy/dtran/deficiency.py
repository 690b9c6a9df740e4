"""The deficiency (section 3, reconstructed). The solve does not need it; a trace shows it."""

from .common import Common


def deficiency(c: Common) -> int:
    """The sum of the adjusted values that are positive at a root, or negative elsewhere."""
    # Pricing may still need `adjustment`, so the idle `in_branch` stands in for it.
    total = 0
    v = c.back[c.super_vertex]
    while v != c.super_vertex:
        adjusted = c.y[v] + c.in_branch[v]
        c.in_branch[v] = 0
        if c.depth[v] == 1:
            total += max(adjusted, 0)
        else:
            total += max(-adjusted, 0)
            c.in_branch[c.pred[v]] += c.y[v] - max(adjusted, 0)
        v = c.back[v]
    return total
