"""What the main loop of either program returns."""

OPTIMAL = 0
PAUSED = 1
INFEASIBLE = 2
UNBOUNDED = 3
