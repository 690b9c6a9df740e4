/* What the files of the fast method share. */
#pragma once
#include "common/forest.h"
#include "queue.h"

/* Where a solve stands, if it has not ended in a status. */
enum { GUESSING = NEEDS_EVERY_EDGE + 1, PIVOTING };

enum {
    LANES = 8,  /* each vertex puts about this many edges on the list */
    PROBES = 8, /* costs in the profile of a vertex */
};

/* A round starts with every |x| within this bound and one cost, and a root's x then stays put.
   A path's costs add up to less than 2^60, so every slack is below 2^63. */
#define DUAL_BOUND (INT64_C(1) << 61)

/* Defines fast_NAME, which runs NAME as compiled for the best instructions at hand. */
#if defined(__x86_64__) && defined(__GNUC__)
#define VECTORISED(name)                                                                           \
    __attribute__((target("avx2"), flatten)) static void name##_avx2(fast *c)                      \
    {                                                                                              \
        name(c);                                                                                   \
    }                                                                                              \
    void fast_##name(fast *c)                                                                      \
    {                                                                                              \
        (!c->is_portable && __builtin_cpu_supports("avx2") ? name##_avx2 : name)(c);               \
    }
#else
#define VECTORISED(name)                                                                           \
    void fast_##name(fast *c)                                                                      \
    {                                                                                              \
        name(c);                                                                                   \
    }
#endif

/* Bits that look random, and are the same in every run. */
static inline uint32_t scramble(int32_t k)
{
    return (uint32_t)((uint64_t)(k + 1) * UINT64_C(0x9E3779B97F4A7C15) >> 36);
}

static inline int32_t source_of(const fast *c, int32_t edge)
{
    return 1 + (c->source ? c->source[edge] : edge / c->sinks);
}

static inline int32_t sink_of(const fast *c, int32_t edge)
{
    return 1 + c->sources + (c->sink ? c->sink[edge] : edge % c->sinks);
}

static inline int32_t list_capacity(const fast *c)
{
    return (LANES + 3) * c->vertices;
}

/* coarse.c */
int32_t fast_coarse_size(int32_t count, int32_t others);
void fast_coarsen(fast *c);
void fast_refine(fast *c);

/* duals.c */
void fast_fit_sources(fast *c);
void fast_fit_sinks(fast *c);
void fast_audit(fast *c);

/* list.c */
void fast_choose_list(fast *c);
void fast_index_list(fast *c);

/* pricing.c */
void fast_fill_queue(fast *c);
void fast_queue_paths(fast *c, int32_t one, int32_t other);
int32_t fast_price(fast *c);
int32_t fast_price_by_number(fast *c);

/* ratio.c */
void fast_split(fast *c, int may_turn);
void fast_ratio_test(fast *c);
void fast_full_ratio_test(fast *c);
void fast_move_duals(fast *c);
void fast_centre_duals(fast *c);

/* start.c */
void fast_begin_round(fast *c);
int fast_begin_guess(fast *c);
void fast_finish_guess(fast *c);
