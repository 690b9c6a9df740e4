"""Compiles the period subset of Python to System/370 code, at FORTRAN H's OPT=0 or OPT=2.

The stages, in order:

    front       Python functions to a tree (tree.py), or a SubsetError
    lower       a routine's tree to a graph of simple steps (graph.py)
    loops       OPT=2: finds the loops, as H sees them
    optimize    OPT=2: shares values, and moves invariant ones out of loops
    induction   OPT=2: steps subscripts by additions
    fold        joins steps into expressions that the scratch registers can hold
    spans       OPT=2: gives registers to values within a block
    registers   OPT=2: gives the other registers to the busiest words of each loop
    generate    steps to instructions (code.py), inside OS linkage (linkage.py)
    link        instructions to a memory image
    assembly    the image as text, beside its source
"""
