/* Single passes over the caller's numbers. On a small problem NumPy's calls would cost more than
   the solve. dtran/_exact says what they are for. */
#pragma once
#include "base.h"

/* Both are 0 for an empty array, and NaN if it holds one. */
typedef struct { double least, most; } float_range;
typedef struct { int64_t least, most; } integer_range;
float_range float_extremes(const double *values, int64_t count);
integer_range integer_extremes(const int64_t *values, int64_t count);
