/* A sum of doubles that also keeps what each addition rounds off. */
#pragma once

typedef struct { double high, low; } sum;

static inline void add(sum *s, double value)
{
    const double high = s->high + value, taken = high - s->high;
    s->low += (s->high - (high - taken)) + (value - taken);
    s->high = high;
}
