"""The compiler's second back end, which prints the period subset as FORTRAN IV.

names        six characters for each name
expressions  values and tests, as text
effects      what a piece of code may change, or fail at
calls        SUBROUTINE and FUNCTION calls, in a safe order
flow         a routine's blocks, as statements and jumps
tidy         takes out the needless jumps, and numbers the rest
form         statements and comments, in the columns of a card
subroutines  a program's COMMON blocks and routines
listing      a program of legacy/, with its glossary and the main program from the .f files
"""
