/* Single passes over the caller's numbers. On a small problem NumPy's calls would cost more than
   the solve. dtran/_exact says what they are for. */
#pragma once
#include "base.h"

/* Both are 0 for an empty array, and NaN if it holds one. */
typedef struct { double least, most; } float_range;
typedef struct { int64_t least, most; } integer_range;
float_range float_extremes(const double *values, int64_t count);
integer_range integer_extremes(const int64_t *values, int64_t count);

/* The least power of ten that makes every value a whole number within `limit`, or -1. */
int to_decimals(const double *values, int64_t count, int64_t limit, int64_t *integers);

/* The values times 2^bits, rounded towards 0. */
void to_binary(const double *values, int64_t count, int bits, int64_t *integers);

/* Weights list the sources and then the sinks. `surplus` keeps its digits when the totals nearly
   agree. Totals past the range of a double are not finite. */
typedef struct { double supplied, demanded, surplus; } totals;
totals add_up_weights(const double *weights, int64_t sources, int64_t count);

/* The weights times 2^bits. If `is_balanced` the surplus is spread over the demands, and they are
   rounded to equal totals. If not, the larger side is rounded up and the other down. Returns how
   far the rounding moved them in all. `lost`, unless NULL, gets what it took off each. */
double round_weights(const double *weights, int64_t sources, int64_t count, totals sums,
                     int is_balanced, int bits, int64_t *integers, double *lost);

/* Supply less demand, or INT64_MIN if either total is past `limit`. */
int64_t integer_surplus(const int64_t *weights, int64_t sources, int64_t count, int64_t limit);

/* What a plan pays. Entry k is flow[k] / 2^bits on edge[k], and is passed over if that is -1. */
typedef struct {
    int64_t whole;           /* the total of the integers, modulo 2^64 */
    double total, magnitude; /* of cost x flow, and of its size */
    double paid, unpaid;     /* the flow on edges with a cost, and on those without */
    double least, most;      /* |cost| among the first */
    int64_t paying, cheap;   /* how many they are, and how many of them cost less than `cheap` */
} bill;
bill integer_bill(const int64_t *edge, const int64_t *flow, int64_t count, const int64_t *cost);
bill float_bill(const int64_t *edge, const int64_t *flow, int64_t count, int bits,
                const double *cost, double cheap);
