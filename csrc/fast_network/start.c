/* Memory, the ways to begin a solve, and its result. */
#include "steps.h"

enum { NODE_SIZE = 4 }; /* a node takes about as long to scan as this many of its arcs */

size_t network_place(fast_network *c, char *block)
{
    arena a = {block, 0};
    const size_t n = (size_t)c->nodes + 1, m = (size_t)c->arcs;
    PLACE(&a, c->node, n);
    PLACE(&a, c->thread, n);
    PLACE(&a, c->back, n);
    PLACE(&a, c->x, n);
    PLACE(&a, c->is_full, m);
    PLACE(&a, c->first, 3 * n + 1);
    PLACE(&a, c->half, 2 * m);
    PLACE(&a, c->name, 2 * m);
    PLACE(&a, c->place, 2 * m);
    queue_place(&c->queue, c->nodes, &a);
    PLACE(&a, c->side.nodes, n);
    PLACE(&a, c->side.cut, m + 1);
    PLACE(&a, c->to_scan, m + STRIDE);
    PLACE(&a, c->heap, n + m);
    return a.used;
}

static inline int64_t reduced_cost(const fast_network *c, int32_t arc)
{
    return (int64_t)((uint64_t)c->cost[arc] - c->x[c->tail[arc]] + c->x[c->head[arc]]);
}

/* Sort the halves into their runs, with every node a root. Loops are left out. */
static void index_halves(fast_network *c)
{
    const fast_network given = *c; /* a copy that the stores below cannot alias */
    int32_t *first = c->first;
    for (int32_t a = 0; a < given.arcs; a++) {
        const int32_t run = given.is_full[a] * SHUT, is_link = given.tail[a] != given.head[a];
        first[3 * given.tail[a] + run] += is_link;
        first[3 * given.head[a] + SHUT - run] += is_link;
    }
    for (int32_t k = 1; k <= 3 * given.nodes + 3; k++)
        first[k] += first[k - 1];
    for (int32_t a = given.arcs - 1; a >= 0; a--) {
        const int32_t run = given.is_full[a] * SHUT, tail = given.tail[a], head = given.head[a];
        if (tail == head)
            continue;
        const int32_t at_tail = --first[3 * tail + run], at_head = --first[3 * head + SHUT - run];
        given.half[at_tail] = (network_half){given.cost[a], tail, head};
        given.half[at_head] = (network_half){-given.cost[a], head, tail};
        given.place[given.name[at_tail] = 2 * a] = at_tail;
        given.place[given.name[at_head] = 2 * a + 1] = at_head;
    }
    for (int32_t v = 0; v < given.nodes; v++)
        given.node[v] = (network_node){.pred = given.nodes, .half = -1};
    given.node[given.nodes] = (network_node){.pred = NO_VERTEX, .half = -1};
}

/* Give each node's y what the arcs' bounds leave of its balance, unless a full arc has no limit. */
static int take_balances(fast_network *c)
{
    const fast_network given = *c;
    for (int32_t v = 0; v < given.nodes; v++)
        given.node[v].y = given.balance[v];
    for (int32_t a = 0; a < given.arcs; a++) {
        const int64_t flow = (given.is_full[a] ? given.capacity : given.minimum)[a];
        if (flow == 0)
            continue;
        if (flow == INT64_MAX) {
            c->stage = NEEDS_POTENTIALS;
            return 0;
        }
        given.node[given.tail[a]].y -= flow;
        given.node[given.head[a]].y += flow;
    }
    return 1;
}

static void weigh(fast_network *c)
{
    if (!take_balances(c))
        return;
    queue_clear(&c->queue);
    c->node[c->nodes].y = 0;
    for (int32_t v = c->back[c->nodes]; v != c->nodes; v = c->back[v])
        c->node[c->node[v].pred].y += c->node[v].y;
    for (int32_t v = 0; v < c->nodes; v++) {
        set_bounds(c, v);
        promote(c, v);
    }
    c->stall = 0;
    c->chosen = NO_VERTEX;
    c->stage = PIVOTING;
}

/* Make the forest that the predecessors describe. `order` has all but some of the roots, each
   node after its predecessor. */
static void plant(fast_network *c, const int32_t *order, int32_t count)
{
    network_node *node = c->node;
    const int32_t top = c->nodes;
    join(c, top, top);
    for (int32_t v = top; v >= 0; v--) {
        node[v].size = NODE_SIZE + c->first[3 * v + 3] - c->first[3 * v];
        node[v].last = v;
        if (node[v].pred == top) {
            join(c, v, c->thread[top]);
            join(c, top, v);
        }
    }
    for (int32_t k = 0; k < count; k++) {
        const int32_t v = order[k], half = node[v].half;
        if (half < 0)
            continue;
        join(c, v, c->thread[node[v].pred]);
        join(c, node[v].pred, v);
        network_make_basic(c, (half & ~1) | c->is_full[half >> 1]);
    }
    for (int32_t v = c->back[top]; v != top; v = c->back[v]) {
        network_node *pred = node + node[v].pred;
        pred->size += node[v].size;
        pred->last = pred->last == node[v].pred ? node[v].last : pred->last;
    }
    weigh(c);
}

/* Where no arc leaves a node, its potential can make up for the negative costs of those into it. */
static void lift_sinks(fast_network *c)
{
    for (int32_t a = 0; a < c->arcs; a++)
        if (c->cost[a] < -(int64_t)c->x[c->head[a]])
            c->x[c->head[a]] = (uint64_t)-c->cost[a];
    for (int32_t a = 0; a < c->arcs; a++)
        c->x[c->tail[a]] = 0;
}

void network_start(fast_network *c)
{
    lift_sinks(c);
    for (int32_t a = 0; a < c->arcs; a++)
        c->is_full[a] = reduced_cost(c, a) < 0;
    index_halves(c);
    if (take_balances(c))
        plant(c, c->side.nodes, network_shortest_paths(c, c->side.nodes));
}

void network_start_from(fast_network *c, const int64_t *potential, const int8_t *is_basic,
                        const int8_t *is_used)
{
    for (int32_t v = 0; v < c->nodes; v++)
        c->x[v] = (uint64_t)potential[v];
    for (int32_t a = 0; a < c->arcs; a++)
        c->is_full[a] = reduced_cost(c, a) < (is_used[a] && c->capacity[a] != INT64_MAX);
    index_halves(c);

    int32_t *order = c->side.nodes, seen = 0;
    uint8_t *is_seen = c->queue.level; /* free until the solve begins */
    for (int32_t root = 0, k = 0; root < c->nodes; root++) {
        if (!is_seen[root])
            is_seen[order[seen++] = root] = 1;
        for (; k < seen; k++) {
            const int32_t v = order[k];
            for (int32_t place = c->first[3 * v]; place < c->first[3 * v + 3]; place++) {
                const int32_t far = c->half[place].far, half = c->name[place];
                if (is_basic[half >> 1] && !is_seen[far] && reduced_cost(c, half >> 1) == 0) {
                    is_seen[order[seen++] = far] = 1;
                    c->node[far].pred = v;
                    c->node[far].half = half ^ 1;
                }
            }
        }
    }
    plant(c, order, seen);
}

void network_reweigh(fast_network *c)
{
    network_end_side(c);
    c->count = (network_counts){0};
    weigh(c);
}

void network_basis(const fast_network *c, int64_t *flow, int64_t *potential, int64_t *basic)
{
    const fast_network given = *c;
    for (int32_t a = 0; a < given.arcs; a++)
        flow[a] = (given.is_full[a] ? given.capacity : given.minimum)[a];
    for (int32_t v = 0; v < given.nodes; v++) {
        const network_node *n = given.node + v;
        potential[v] = (int64_t)(given.x[v] - given.x[given.nodes]);
        basic[v] = n->half < 0 ? -1 : n->half >> 1;
        if (n->half >= 0)
            flow[basic[v]] += n->half & 1 ? -n->y : n->y;
    }
}
