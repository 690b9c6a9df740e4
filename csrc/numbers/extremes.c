#include <math.h>

#include "numbers.h"

float_range float_extremes(const double *values, int64_t count)
{
    float_range range = {count ? values[0] : 0, count ? values[0] : 0};
    for (int64_t k = 0; k < count; k++) {
        if (isnan(values[k]))
            return (float_range){NAN, NAN};
        range.least = values[k] < range.least ? values[k] : range.least;
        range.most = values[k] > range.most ? values[k] : range.most;
    }
    return range;
}

integer_range integer_extremes(const int64_t *values, int64_t count)
{
    integer_range range = {count ? values[0] : 0, count ? values[0] : 0};
    for (int64_t k = 0; k < count; k++) {
        range.least = values[k] < range.least ? values[k] : range.least;
        range.most = values[k] > range.most ? values[k] : range.most;
    }
    return range;
}
