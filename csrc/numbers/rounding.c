#include <float.h>
#include <math.h>

#include "numbers.h"
#include "sum.h"

typedef enum { FITS, NEEDS_MORE_PLACES, TOO_LARGE } verdict;

static verdict scaled(double value, double scale, double limit, int64_t *integer)
{
    const double product = value * scale;
    if (!(fabs(product) <= limit))
        return TOO_LARGE;
    *integer = (int64_t)(scale == 1 ? product : product + copysign(0.5, product));
    return (scale == 1 ? (double)*integer : (double)*integer / scale) == value ? FITS
                                                                               : NEEDS_MORE_PLACES;
}

int to_decimals(const double *values, int64_t count, int64_t limit, int64_t *integers)
{
    int64_t k = 0;
    double scale = 1;
    /* 10^22 is the last power that a double holds, and 15 digits always come back from one. */
    for (int power = 0; power <= 22; power++, scale *= 10) {
        const double most = fmin((double)limit, power ? 1e15 : 0x1p53);
        /* Try the value that failed last before a whole pass. */
        verdict found = count ? scaled(values[k], scale, most, integers) : FITS;
        for (int64_t next = 0; found == FITS && next < count; next++) {
            k = next;
            found = scaled(values[k], scale, most, integers + k);
        }
        if (found != NEEDS_MORE_PLACES)
            return found == FITS ? power : -1;
    }
    return -1;
}

void to_binary(const double *values, int64_t count, int bits, int64_t *integers)
{
    /* In two factors, since 2^bits itself may be no double. */
    const double one = ldexp(1, bits / 2), other = ldexp(1, bits - bits / 2);
    for (int64_t k = 0; k < count; k++)
        integers[k] = (int64_t)(values[k] * one * other);
}

totals add_up_weights(const double *weights, int64_t sources, int64_t count)
{
    sum side[2] = {{0, 0}, {0, 0}};
    for (int64_t k = 0; k < count; k++)
        add(&side[k >= sources], weights[k]);
    const double surplus = (side[0].high - side[1].high) + (side[0].low - side[1].low);
    return (totals){side[0].high + side[0].low, side[1].high + side[1].low, surplus};
}

double round_weights(const double *weights, int64_t sources, int64_t count, totals sums,
                     int is_balanced, int bits, int64_t *integers, double *lost)
{
    const double one = ldexp(1, bits / 2), other = ldexp(1, bits - bits / 2);
    const double spread = is_balanced && sums.surplus != 0 ? sums.surplus / sums.demanded : 0;
    double moved = 0;
    int64_t surplus = 0, largest = sources;
    for (int64_t k = 0; k < count; k++) {
        const int is_sink = k >= sources;
        /* A weight that underflows still counts for something. */
        const double scaled = weights[k] * one * other;
        const double exact = weights[k] > 0 && scaled < DBL_MIN ? DBL_MIN : scaled;
        const int64_t whole = (int64_t)exact;
        const double rest = exact - (double)whole + (is_sink ? exact * spread : 0);
        const int is_larger = is_sink == (sums.surplus < 0);
        const int64_t nearest = (int64_t)(rest + copysign(0.5, rest));
        const int64_t step = is_balanced ? nearest : is_larger && rest > 0;
        integers[k] = whole + step;
        moved += fabs(rest - (double)step);
        if (lost)
            lost[k] = rest - (double)step;
        surplus += is_sink ? -integers[k] : integers[k];
        largest = is_sink && weights[k] > weights[largest] ? k : largest;
    }
    if (is_balanced && surplus != 0) {
        integers[largest] += surplus;
        moved += fabs((double)surplus);
        if (lost)
            lost[largest] -= (double)surplus;
    }
    return moved;
}

int64_t integer_surplus(const int64_t *weights, int64_t sources, int64_t count, int64_t limit)
{
    int64_t side[2] = {0, 0};
    for (int64_t k = 0; k < count; k++) {
        if (weights[k] > limit - side[k >= sources])
            return INT64_MIN;
        side[k >= sources] += weights[k];
    }
    return side[0] - side[1];
}
