/* The ratio test, from the smaller side of the cut, with long steps: it passes each arc whose
   room is less than what is still to be sent, and that arc goes to its other bound. */
#include "steps.h"

/* Added to the x of the side's nodes, this makes the slack of an arc within it too large to win. */
#define MARK (UINT64_C(1) << 63)

/* Potentials rise on a side that sends, and fall on one that takes. */
static inline uint64_t sign_of(const network_side *side)
{
    return side->sends ? 1 : UINT64_MAX;
}

/* By node, at 3v: where the halves begin and end that could relieve the side. */
static inline const int32_t *runs_of(const fast_network *c)
{
    return c->first + (c->side.sends ? OPEN : SHUT);
}

/* The slack plus the side's shift. For an arc within the side, the slack plus MARK. */
static inline uint64_t key_of(const uint64_t *x, uint64_t sign, const network_half *h)
{
    return sign * ((uint64_t)h->cost - x[h->near] + x[h->far]) + MARK;
}

/* One flat list is scanned with fewer wrong guesses by the processor than many short runs. */
static inline int32_t append_run(int32_t *restrict list, int32_t count, const int32_t *run)
{
    const int32_t first = run[0], length = run[1] - first;
    int32_t k = 0;
    do {
        for (int32_t j = 0; j < STRIDE; j++)
            list[count + k + j] = first + k + j;
    } while ((k += STRIDE) < length);
    return count + length;
}

/* Grow the side to the cut at the chosen node, and list the halves to scan. */
static inline void gather(fast_network *c)
{
    network_side *side = &c->side;
    const int32_t *thread = c->thread, *runs = runs_of(c);
    int32_t *restrict nodes = side->nodes + side->count, *restrict rim = side->rim;
    int32_t scanned = 0, added = 0;
    for (int32_t k = 0; k < side->rim_count; k++)
        scanned = append_run(c->to_scan, scanned, runs + 3 * rim[k]);
    rim += side->rim_count;

    /* The side is a stretch of the thread, and what it had before is a stretch within that. */
    const int32_t now[] = {c->chosen, thread[c->node[c->chosen].last]};
    const int32_t had[] = {side->branch, thread[c->node[side->branch].last]};
    const int32_t stop = now[!side->is_outside], resume = had[!side->is_outside];
    const int32_t skip = side->count ? had[side->is_outside] : NO_VERTEX;
    const uint64_t mark = MARK - sign_of(side) * side->shift;
    int32_t v = now[side->is_outside];
    for (; (v = v == skip ? resume : v) != stop; v = thread[v], added++) {
        nodes[added] = rim[added] = v;
        c->x[v] += mark;
        scanned = append_run(c->to_scan, scanned, runs + 3 * v);
    }
    side->count += added;
    side->rim_count += added;
    side->scanned = scanned;
    c->count.branch_vertices += added;
    c->count.edges_scanned += scanned;
}

/* Breaks ties, by how much the node outside the branch can pass on. A root is best. */
static inline int32_t merit(const fast_network *c, const network_half *h)
{
    const network_node *n = c->node + (c->side.is_outside ? h->near : h->far);
    const int64_t spare = c->side.sends != c->side.is_outside ? n->high - n->y : n->y - n->low;
    const int32_t magnitude = (int32_t)logarithm((float)spare);
    return spare <= 0 ? -magnitude : magnitude / 2 + (n->half < 0 ? 1 << 30 : 0);
}

/* Leaves the entering half on top of the heap, and below it those that the step passes. Returns 0
   if all arcs across the cut have too little room. Under Bland's rule a step passes no room. */
int network_ratio_test(fast_network *c, int is_guarded)
{
    network_side *side = &c->side;
    const int64_t over = excess(c, c->chosen), need = is_guarded ? 1 : over < 0 ? -over : over;
    if (side->count == 0) {
        side->is_outside = c->node[c->chosen].size > c->node[c->nodes].size / 2;
        side->sends = (over > 0) != side->is_outside;
    }
    gather(c);

    const uint64_t *x = c->x, sign = sign_of(side);
    const network_half *half = c->half;
    const int32_t *to_scan = c->to_scan, scanned = side->scanned;
    uint64_t limit = MARK - 1;
    int64_t room = 0;
    int32_t within = 0;
    c->offers = 0;
    for (int32_t k = 0; k < scanned; k++) {
        const network_half *h = half + to_scan[k];
        const uint64_t key = key_of(x, sign, h);
        within += (int32_t)(key >> 63);
        if (__builtin_expect(key > limit, 1))
            continue;
        const int32_t name = c->name[to_scan[k]] ^ !side->sends;
        network_offer offer = {.key = key, .merit = is_guarded ? -name : merit(c, h), .item = name};
        if (room >= need && !is_above(c->heap + 1, &offer))
            continue;
        room += offer.room = least(room_of(c, name), need);
        heap_add(c, offer);
        while (room - c->heap[1].room >= need)
            room -= heap_take(c).room;
        if (room >= need)
            limit = c->heap[1].key;
    }
    side->crossing = scanned - within;
    return room >= need;
}

void network_narrow_rim(fast_network *c)
{
    network_side *side = &c->side;
    const int32_t *runs = runs_of(c), count = side->rim_count;
    side->rim_count = 0;
    for (int32_t k = 0; k < count; k++) {
        const int32_t v = side->rim[side->rim_count] = side->rim[k];
        uint64_t all_within = MARK;
        for (int32_t place = runs[3 * v]; place < runs[3 * v + 1]; place++)
            all_within &= key_of(c->x, sign_of(side), c->half + place);
        side->rim_count += !all_within;
    }
}

/* Take the marks off, and let x show the steps. */
void network_end_side(fast_network *c)
{
    network_side *side = &c->side;
    const uint64_t change = MARK + sign_of(side) * side->shift;
    for (int32_t k = 0; k < side->count; k++)
        c->x[side->nodes[k]] += change;
    side->count = side->rim_count = 0;
    side->shift = 0;
}
