/* Which infeasible vertex to pivot on.

   The steepest edge is the greatest y^2 / size, since the row of the inverse basis has one entry
   for each vertex of the branch. A pivot takes time in proportion to that size too, and
   y^2 / size^1.5 is quicker overall. It is enough to know it within a factor of 2, so vertices
   wait in rings, one for each level. A vertex moves up at once, but down or out only when its
   turn comes. */
#pragma once
#include <string.h>

#include "common/arena.h"
#include "fast.h"

enum { LEVELS = 192, NO_VERTEX = -1 };

static inline int64_t least(int64_t a, int64_t b)
{
    return b < a ? b : a;
}

/* Roughly 2^23 (127 + log2 |value|). It keeps the order of values that are not negative. */
static inline int64_t logarithm(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits & INT32_MAX;
}

/* From 1 to LEVELS - 1, for any y but 0 and any size from 1. */
static inline int queue_level(int64_t y, int32_t size)
{
    return (int)((4 * logarithm((float)y) - 3 * logarithm((float)size)) >> 24) - 16;
}

/* For vertices below `end`. */
static inline void queue_place(fast_queue *q, int32_t end, arena *a)
{
    q->rings = end;
    PLACE(a, q->next, end + LEVELS);
    PLACE(a, q->previous, end + LEVELS);
    PLACE(a, q->level, end);
}

static inline void queue_link(fast_queue *q, int32_t first, int32_t second)
{
    q->next[first] = second;
    q->previous[second] = first;
}

static inline void queue_clear(fast_queue *q)
{
    for (int32_t ring = q->rings, end = ring + LEVELS; ring < end; ring++)
        queue_link(q, ring, ring);
    memset(q->level, 0, (size_t)q->rings);
    q->top_level = 0;
}

static inline void queue_raise(fast_queue *q, int32_t v, int level)
{
    if (level <= q->level[v])
        return;
    if (q->level[v] != 0)
        queue_link(q, q->previous[v], q->next[v]);
    queue_link(q, q->previous[q->rings + level], v);
    queue_link(q, v, q->rings + level);
    q->level[v] = (uint8_t)level;
    q->top_level = level > q->top_level ? level : q->top_level;
}

/* The vertex that has waited longest at the top level, or NO_VERTEX. It stays in the queue.
   `level_of` gives a vertex's level now, or 0 if it is feasible. */
static inline int32_t queue_best(fast_queue *q, int (*level_of)(const void *, int32_t),
                                 const void *kernel)
{
    while (q->top_level > 0) {
        const int32_t ring = q->rings + q->top_level, v = q->next[ring];
        if (v == ring) {
            q->top_level--;
            continue;
        }
        const int level = level_of(kernel, v);
        if (level >= q->top_level)
            return v;
        queue_link(q, ring, q->next[v]);
        q->level[v] = 0;
        queue_raise(q, v, level);
    }
    return NO_VERTEX;
}
