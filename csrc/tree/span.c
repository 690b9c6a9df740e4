/* Grows a spanning tree from a forest, one whole tree of the forest at a time.

   All potentials outside the grown part can move by one amount, in either direction, until an arc
   across is tight. So the next arc is the one of least slack along which more could flow out or,
   with none, flow in. Potentials follow from the tree's arcs alone, which frees them of K. */
#include "common/arena.h"
#include "tree.h"

typedef struct {
    spanning *s;
    int32_t *first, *arc_list; /* the arcs at each node */
    int32_t *stack;
    uint8_t *joined;
    int is_outward_only;

    /* The outside nodes that an arc reaches, in a heap from place 1, and each one's best arc. */
    int32_t *heap, *place;
    int32_t waiting;
    int64_t *slack;
    uint8_t *is_outward;
} growth;

static int is_better(const growth *g, int is_outward, int64_t slack, int32_t than)
{
    return is_outward != g->is_outward[than] ? is_outward : slack < g->slack[than];
}

static int is_ahead(const growth *g, int32_t a, int32_t b)
{
    return is_better(g, g->is_outward[a], g->slack[a], b);
}

static void put(growth *g, int32_t v, int32_t at)
{
    g->heap[at] = v;
    g->place[v] = at;
}

static void promote(growth *g, int32_t v)
{
    int32_t at = g->place[v] ? g->place[v] : ++g->waiting;
    for (; at > 1 && is_ahead(g, v, g->heap[at / 2]); at /= 2)
        put(g, g->heap[at / 2], at);
    put(g, v, at);
}

static int32_t take_best(growth *g)
{
    const int32_t best = g->heap[1], v = g->heap[g->waiting--];
    int32_t at = 1;
    for (int32_t child = 2; child <= g->waiting; at = child, child *= 2) {
        child += child < g->waiting && is_ahead(g, g->heap[child + 1], g->heap[child]);
        if (!is_ahead(g, g->heap[child], v))
            break;
        put(g, g->heap[child], at);
    }
    put(g, v, at);
    return best;
}

static void list_arcs(growth *g)
{
    const spanning *s = g->s;
    for (int32_t a = 0; a < s->arcs; a++) {
        g->first[s->tail[a]]++;
        g->first[s->head[a]]++;
    }
    for (int32_t v = 1; v <= s->nodes; v++)
        g->first[v] += g->first[v - 1];
    for (int32_t a = s->arcs - 1; a >= 0; a--) {
        g->arc_list[--g->first[s->tail[a]]] = a;
        g->arc_list[--g->first[s->head[a]]] = a;
    }
}

/* The potential at v that makes its arc a tight. */
static int64_t tight_at(const spanning *s, int32_t a, int32_t v)
{
    return v == s->tail[a] ? s->potential[s->head[a]] + s->cost[a]
                           : s->potential[s->tail[a]] - s->cost[a];
}

/* Whether arc a, from the grown part, is now the best for the outside node w. */
static int offer(growth *g, int32_t a, int32_t w)
{
    const spanning *s = g->s;
    const int is_outward = (s->state[a] & (w == s->head[a] ? MAY_RISE : MAY_FALL)) != 0;
    if (!is_outward && (g->is_outward_only || !s->state[a]))
        return 0;
    const int64_t above = s->given[w] - tight_at(s, a, w), slack = is_outward ? above : -above;
    if (g->place[w] != 0 && !is_better(g, is_outward, slack, w))
        return 0;
    g->is_outward[w] = (uint8_t)is_outward;
    g->slack[w] = slack;
    promote(g, w);
    return 1;
}

/* Take in the forest's tree that holds `entry`, whose parent and arc are set. */
static void join_tree(growth *g, int32_t entry)
{
    spanning *s = g->s;
    int32_t pending = 0;
    g->joined[entry] = 1;
    g->stack[pending++] = entry;
    while (pending > 0) {
        const int32_t v = g->stack[--pending];
        s->potential[v] = s->parent[v] < 0 ? 0 : tight_at(s, (int32_t)s->arc[v], v);
        for (int32_t k = g->first[v]; k < g->first[v + 1]; k++) {
            const int32_t a = g->arc_list[k], w = s->tail[a] + s->head[a] - v;
            if (g->joined[w])
                continue;
            if (s->state[a] & IS_BASIC && !g->is_outward_only) {
                g->joined[w] = 1;
                g->stack[pending++] = w;
            } else if (!offer(g, a, w)) {
                continue;
            }
            s->parent[w] = v;
            s->arc[w] = a;
        }
    }
}

static void grow(growth *g)
{
    while (g->waiting > 0) {
        const int32_t v = take_best(g);
        if (!g->joined[v])
            join_tree(g, v);
    }
}

size_t tree_span(spanning *s, int32_t first_root, char *block)
{
    growth g = {.s = s, .is_outward_only = first_root < 0};
    arena a = {block, 0};
    const int32_t n = s->nodes;
    PLACE(&a, g.first, n + 1);
    PLACE(&a, g.arc_list, 2 * (size_t)s->arcs);
    PLACE(&a, g.stack, n);
    PLACE(&a, g.joined, n);
    PLACE(&a, g.heap, n + 1);
    PLACE(&a, g.place, n);
    PLACE(&a, g.slack, n);
    PLACE(&a, g.is_outward, n);
    if (!block)
        return a.used;

    list_arcs(&g);
    if (g.is_outward_only) {
        /* Dijkstra's method, as from one more node with an arc of cost 0 to every other. */
        for (int32_t v = 0; v < n; v++) {
            s->parent[v] = s->arc[v] = -1;
            g.is_outward[v] = 1;
            g.slack[v] = s->given[v];
            promote(&g, v);
        }
        grow(&g);
        return a.used;
    }
    for (int32_t k = 0; k < n; k++) {
        const int32_t root = (first_root + k) % n;
        if (!g.joined[root]) {
            s->parent[root] = s->arc[root] = -1;
            join_tree(&g, root);
            grow(&g);
        }
    }
    return a.used;
}
