#include <math.h>

#include "numbers.h"
#include "sum.h"

/* One of the two lists of costs is NULL. */
static inline bill add_up(const int64_t *edge, const int64_t *flow, int64_t count, int bits,
                          const int64_t *integers, const double *floats, double cheap)
{
    const double one = ldexp(1, -bits / 2), other = ldexp(1, -bits + bits / 2);
    bill b = {.least = INFINITY};
    sum total = {0, 0};
    uint64_t whole = 0;
    for (int64_t k = 0; k < count; k++) {
        if (edge[k] < 0 || flow[k] == 0)
            continue;
        const double amount = (double)flow[k] * one * other;
        const double cost = integers ? (double)integers[edge[k]] : floats[edge[k]];
        if (cost == 0) {
            b.unpaid += amount;
            continue;
        }
        if (integers)
            whole += (uint64_t)integers[edge[k]] * (uint64_t)flow[k];
        add(&total, cost * amount);
        b.magnitude += fabs(cost) * amount;
        b.paid += amount;
        b.least = fabs(cost) < b.least ? fabs(cost) : b.least;
        b.most = fabs(cost) > b.most ? fabs(cost) : b.most;
        b.paying++;
        b.cheap += fabs(cost) < cheap;
    }
    b.whole = (int64_t)whole;
    b.total = total.high + total.low;
    return b;
}

bill integer_bill(const int64_t *edge, const int64_t *flow, int64_t count, const int64_t *cost)
{
    return add_up(edge, flow, count, 0, cost, NULL, 0);
}

bill float_bill(const int64_t *edge, const int64_t *flow, int64_t count, int bits,
                const double *cost, double cheap)
{
    return add_up(edge, flow, count, bits, NULL, cost, cheap);
}
