/* Memory, and the ways to begin a solve or a round. */
#include "steps.h"

enum {
    SPARSE = 16,  /* with up to this many edges a vertex, it is quickest to list them all */
    LOPSIDED = 8, /* one side has under one vertex in this many */
};

static void place(fast *c, arena *a)
{
    const int32_t n = c->vertices = c->sources + c->sinks;
    c->is_complete |= c->edges <= SPARSE * n;
    forest_place(&c->forest, n, a);
    PLACE(a, c->weight, n + 1);
    PLACE(a, c->x, n + 2);
    PLACE(a, c->first, n + 3);
    PLACE(a, c->culprit, n + 2);
    queue_place(&c->queue, n + 1, a);
    PLACE(a, c->rising, n + 1);
    PLACE(a, c->falling, n + 1);
    PLACE(a, c->proof, n);
    PLACE(a, c->arc, 2 * (size_t)(c->is_complete ? c->edges : list_capacity(c)));
    if (!c->is_complete) {
        PLACE(a, c->list, list_capacity(c));
        PLACE(a, c->keys, c->sinks + LANES);
        PLACE(a, c->salt, c->sinks);
        PLACE(a, c->best, (size_t)n * LANES);
    }
    if (c->source || c->is_cover || c->edges == 0)
        return;

    fast small = {
        .sources = fast_coarse_size(c->sources, c->sinks),
        .sinks = fast_coarse_size(c->sinks, c->sources),
        .is_coarse = 1,
        .is_portable = c->is_portable,
        .round_limit = c->round_limit,
        .restart_after = INT64_MAX,
        .stall_limit = c->stall_limit,
        .count = c->count,
    };
    if (small.sources + small.sinks == n)
        return;
    small.edges = small.sources * small.sinks;
    PLACE(a, c->coarse, 1);
    PLACE(a, c->delegate, small.sources + small.sinks);
    PLACE(a, c->profile, (small.sources + small.sinks) * PROBES);
    PLACE(a, small.cost, small.edges);
    place(&small, a);
    if (c->coarse)
        *c->coarse = small;
}

size_t fast_place(fast *c, char *block)
{
    arena a = {block, 0};
    PLACE(&a, c->count, 1);
    place(c, &a);
    return a.used;
}

static void weigh(fast *c)
{
    memcpy(c->forest.y, c->weight, ((size_t)c->vertices + 1) * sizeof *c->weight);
    forest_weigh(&c->forest);
    fast_fill_queue(c);
    c->round_pivots = c->stall = 0;
    c->stage = PIVOTING;
}

/* With feasible duals and an indexed list: keep the forest's edges that are still tight. */
void fast_begin_round(fast *c)
{
    forest *f = &c->forest;
    for (int32_t v = 1; v <= c->vertices; v++) {
        if (f->up_edge[v] == 0 || c->cost[f->up_edge[v] - 1] != c->x[v] + c->x[f->pred[v]]) {
            f->up_edge[v] = 0;
            f->pred[v] = f->super_vertex;
        }
    }
    forest_thread(f);
    weigh(c);
    c->is_audited = 1;
    c->count->rounds++;
}

static void make_list(fast *c)
{
    if (!c->is_complete)
        fast_choose_list(c);
    fast_index_list(c);
}

/* A tight edge at v, or NULL. Where a few vertices hold many, the first would grow one giant
   tree, so there a tie goes to the end with most room. */
static const fast_arc *tight_arc(const fast *c, int32_t v, const int64_t *room)
{
    const int is_lopsided = least(c->sources, c->sinks) < c->vertices / LOPSIDED;
    const fast_arc *best = NULL, *stop = c->arc + c->first[v + 1];
    for (const fast_arc *arc = c->arc + c->first[v]; arc < stop && (is_lopsided || !best); arc++)
        if (arc->cost == c->x[v] + c->x[arc->end] && (!best || room[arc->end] > room[best->end]))
            best = arc;
    return best;
}

/* A new forest: each vertex of the larger side hangs from a tight edge. */
static void plant(fast *c)
{
    const int hang_sinks = c->sinks >= c->sources;
    const int32_t last = hang_sinks ? c->vertices : c->sources;
    int64_t *room = c->forest.y; /* free until the round begins */
    memcpy(room, c->weight, ((size_t)c->vertices + 1) * sizeof *room);
    memset(c->forest.up_edge, 0, ((size_t)c->vertices + 1) * sizeof *c->forest.up_edge);
    make_list(c);
    for (int32_t v = hang_sinks ? c->sources + 1 : 1; v <= last; v++) {
        const fast_arc *arc = tight_arc(c, v, room);
        if (arc) {
            c->forest.pred[v] = arc->end;
            c->forest.up_edge[v] = arc->edge + 1;
            room[arc->end] -= c->weight[v];
        }
    }
    fast_begin_round(c);
}

/* Vertices without weight would only get in the way. An x this low keeps their edges slack. */
static void set_aside(fast *c, int sinks)
{
    const int64_t greatest_cost = DUAL_BOUND / 2 / (c->vertices + 2);
    for (int32_t v = sinks ? c->sources + 1 : 1; v <= (sinks ? c->vertices : c->sources); v++)
        c->x[v] -= c->weight[v] == 0 && !c->is_cover ? greatest_cost : 0;
}

/* Fit one side's duals to the other's. */
static void fit(fast *c, int sinks)
{
    (sinks ? fast_fit_sinks : fast_fit_sources)(c);
    set_aside(c, sinks);
}

static void start_cold(fast *c)
{
    if (fast_begin_guess(c))
        return;
    const int sinks_first = c->sinks >= c->sources;
    memset(c->x, 0, ((size_t)c->vertices + 2) * sizeof *c->x);
    set_aside(c, !sinks_first);
    fit(c, sinks_first);
    fit(c, !sinks_first);
    plant(c);
}

/* Start on the coarse problem, if there is one worth solving. */
int fast_begin_guess(fast *c)
{
    c->is_warm = 0;
    c->stage = PIVOTING;
    if (c->coarse)
        fast_coarsen(c);
    if (c->stage != GUESSING)
        return 0;
    fast_centre_duals(c);
    c->coarse->round = 0;
    start_cold(c->coarse);
    return 1;
}

/* Once the coarse problem has been solved, or given up. */
void fast_finish_guess(fast *c)
{
    fast_refine(c);
    set_aside(c, 1);
    fit(c, 0);
    plant(c);
}

static void take_weights(fast *c, const int64_t *weight)
{
    memcpy(c->weight + 1, weight, (size_t)c->vertices * sizeof *weight);
    *c->count = (fast_counts){0};
    c->weight_added = c->round = 0;
    c->restart_after = c->moves_before_restart ? c->moves_before_restart * c->vertices : INT64_MAX;
    c->is_warm = 1;
}

void fast_start(fast *c, const int64_t *weight)
{
    take_weights(c, weight);
    start_cold(c);
}

void fast_start_near(fast *c, const int64_t *weight, const int64_t *dual)
{
    take_weights(c, weight);
    c->is_warm = 0;
    /* A sink that had no edge has an x near the bound, which must hold no source down. */
    for (int32_t v = c->sources + 1; v <= c->vertices; v++) {
        const int64_t x = dual[v - 1];
        c->x[v] = -DUAL_BOUND / 2 < x && x < DUAL_BOUND / 2 ? x : -DUAL_BOUND / 2;
    }
    fit(c, 0);
    fit(c, 1);
    plant(c);
}

void fast_start_from(fast *c, const int64_t *weight, const int64_t *dual, const int64_t *edge)
{
    take_weights(c, weight);
    for (int32_t v = 1; v <= c->vertices; v++) {
        const int32_t e = (int32_t)edge[v - 1];
        c->x[v] = dual[v - 1];
        c->forest.up_edge[v] = e + 1;
        if (e >= 0)
            c->forest.pred[v] = source_of(c, e) + sink_of(c, e) - v;
    }
    fast_audit(c);
    make_list(c);
    fast_begin_round(c);
}

void fast_reweigh(fast *c, const int64_t *weight)
{
    take_weights(c, weight);
    weigh(c);
}

void fast_basis(const fast *c, int64_t *basis)
{
    const int32_t n = c->vertices;
    for (int32_t v = 1; v <= n; v++) {
        basis[v - 1] = c->forest.up_edge[v] - 1;
        basis[n + v - 1] = c->forest.y[v];
        basis[2 * n + v - 1] = c->x[v];
    }
}
