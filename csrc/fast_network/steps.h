/* What the files of the fast method for networks share.

   The costs of a path add up to less than 2^59, and a root's potential stays where it began. So
   potentials stay within 2^60 + 2^59, and a slack plus a side's shift stays below 2^63. */
#pragma once
#include "fast/queue.h"
#include "fast_network.h"

enum { PIVOTING = NEEDS_POTENTIALS + 1 };
enum { OPEN, BASIC, SHUT }; /* the runs of a node's halves */
enum { STRIDE = 8 };        /* places that are put on `to_scan` at a time, even past the end */

/* Room without limit is 2^62: more than any flow, yet safe to add to one. */
static inline int64_t room_of(const fast_network *c, int32_t half)
{
    return least(c->capacity[half >> 1] - c->minimum[half >> 1], INT64_C(1) << 62);
}

/* How far the branch of v has too much, or too little if negative. */
static inline int64_t excess(const fast_network *c, int32_t v)
{
    const network_node *n = c->node + v;
    return n->y > n->high ? n->y - n->high : least(n->y - n->low, 0);
}

static inline int level_of(const void *kernel, int32_t v)
{
    const fast_network *c = kernel;
    const int32_t size = c->node[v].size, rest = c->node[c->nodes].size - size;
    return excess(c, v) ? queue_level(excess(c, v), (int32_t)least(size, rest)) : 0;
}

static inline void promote(fast_network *c, int32_t v)
{
    const network_node *n = c->node + v;
    if ((uint64_t)(n->y - n->low) > (uint64_t)(n->high - n->low))
        queue_raise(&c->queue, v, level_of(c, v));
}

static inline void join(fast_network *c, int32_t first, int32_t second)
{
    c->thread[first] = second;
    c->back[second] = first;
}

/* Give v the bounds of the half that leads to its predecessor. */
static inline void set_bounds(fast_network *c, int32_t v)
{
    network_node *n = c->node + v;
    const int64_t room = n->half < 0 ? 0 : room_of(c, n->half);
    n->low = n->half & 1 ? -room : 0;
    n->high = n->low + room;
}

static inline int is_above(const network_offer *a, const network_offer *b)
{
    return a->key > b->key || (a->key == b->key && a->merit < b->merit);
}

static inline void heap_add(fast_network *c, network_offer offer)
{
    int32_t k = ++c->offers;
    for (; k > 1 && is_above(&offer, c->heap + k / 2); k /= 2)
        c->heap[k] = c->heap[k / 2];
    c->heap[k] = offer;
}

static inline network_offer heap_take(fast_network *c)
{
    network_offer *heap = c->heap;
    const network_offer top = heap[1], last = heap[c->offers--];
    int32_t k = 1;
    for (int32_t child = 2; child <= c->offers; k = child, child *= 2) {
        child += child < c->offers && is_above(heap + child + 1, heap + child);
        if (!is_above(heap + child, &last))
            break;
        heap[k] = heap[child];
    }
    heap[k] = last;
    return top;
}

/* forest.c */
void network_make_basic(fast_network *c, int32_t open_half);
void network_open(fast_network *c, int32_t basic_half);
void network_flip(fast_network *c, int32_t open_half);
int32_t network_exchange(fast_network *c, int32_t top, int32_t open_half);

/* paths.c */
int32_t network_shortest_paths(fast_network *c, int32_t *order);

/* ratio.c */
int network_ratio_test(fast_network *c, int is_guarded);
void network_keep_cut(fast_network *c);
void network_end_side(fast_network *c);
