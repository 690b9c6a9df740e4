/* Step 0: initialization. */
#include "steps.h"

size_t dtran_place(dtran *c, char *block)
{
    arena a = {block, 0};
    const size_t vertices = (size_t)c->vertices + 2, edges = (size_t)c->edges;
    forest_place(&c->forest, c->vertices, &a);
    PLACE(&a, c->x, vertices);
    PLACE(&a, c->weight, vertices);
    PLACE(&a, c->adjustment, vertices);
    PLACE(&a, c->adjusted, vertices);
    PLACE(&a, c->first, vertices + 1);
    PLACE(&a, c->tree_size, vertices);
    PLACE(&a, c->suspect, vertices);
    PLACE(&a, c->rising, vertices);
    PLACE(&a, c->falling, vertices);
    PLACE(&a, c->source, edges + 1);
    PLACE(&a, c->sink, 2 * edges + 1);
    PLACE(&a, c->cost, 2 * edges + 1);
    PLACE(&a, c->copied_edge, edges);
    return a.used;
}

static int64_t find_lift(const dtran *c)
{
    if (!c->standard || c->edges == 0)
        return 0;
    int64_t least = c->cost[1], most = least;
    for (int32_t e = 2; e <= c->edges; e++) {
        least = c->cost[e] < least ? c->cost[e] : least;
        most = c->cost[e] > most ? c->cost[e] : most;
    }
    return 2 * (most - least) * c->vertices + 1 - least;
}

static void link_edges(dtran *c)
{
    const int32_t edges = c->edges;
    int32_t *first = c->first;
    for (int32_t v = 1; v <= c->vertices + 1; v++)
        first[v] = 0;
    for (int32_t e = 1; e <= edges; e++)
        first[c->sink[e]]++;
    for (int32_t v = c->sources + 1, end = edges + 1; v <= c->vertices + 1; v++)
        first[v] = end += first[v];
    int32_t i = c->sources;
    for (int32_t e = edges; e > 0; e--) {
        const int32_t place = --first[c->sink[e]];
        c->cost[place] = c->cost[e] += c->lift;
        c->sink[place] = c->source[e];
        c->copied_edge[place - edges - 1] = e;
        for (; i > c->source[e]; i--)
            first[i] = e + 1;
    }
    for (; i > 0; i--)
        first[i] = 1;
}

/* The sinks' runs are the transposed matrix. */
static void link_matrix(dtran *c)
{
    enum { BAND = 16 }; /* rows copied together, so that whole cache lines are written */
    const int32_t sources = c->sources, sinks = c->vertices - sources;
    for (int32_t i = 0; i < sources; i++)
        c->first[1 + i] = 1 + i * sinks;
    for (int32_t j = 0; j <= sinks; j++)
        c->first[1 + sources + j] = 1 + c->edges + j * sources;
    int64_t *rows = c->cost + 1, *columns = rows + c->edges;
    for (int32_t band = 0; band < sources; band += BAND)
        for (int32_t j = 0; j < sinks; j++)
            for (int32_t i = band; i < sources && i < band + BAND; i++)
                columns[j * sources + i] = rows[i * sinks + j] += c->lift;
}

int dtran_start(dtran *c)
{
    for (int32_t v = 1; v <= c->vertices; v++) {
        c->forest.pred[v] = c->forest.super_vertex;
        c->forest.up_edge[v] = 0;
        c->x[v] = 0;
    }
    c->pivots = c->degenerate = 0;
    c->lift = find_lift(c);
    if (c->is_matrix)
        link_matrix(c);
    else
        link_edges(c);
    c->count.edges_linked += c->edges;
    return dtran_resume(c);
}

int dtran_resume(dtran *c)
{
    c->root = c->vertices;
    c->chosen = c->tree = 0;
    forest_thread(&c->forest);
    c->count.vertices_threaded += c->vertices;
    dtran_first_scale(c);
    dtran_begin_phase(c);
    return 0;
}
