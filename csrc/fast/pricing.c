/* Keeps the infeasible vertices in the queue. */
#include "steps.h"

static inline int is_infeasible(const fast *c, int32_t v)
{
    const int64_t y = c->forest.y[v];
    if (c->forest.up_edge[v] != 0)
        return y < 0;
    return c->is_cover ? y > 0 || c->x[v] != 0 : y != 0;
}

static inline int level_of(const void *kernel, int32_t v)
{
    const fast *c = kernel;
    if (!is_infeasible(c, v))
        return 0;
    const int32_t size = c->forest.size[v];
    const int64_t y = c->forest.y[v];
    return queue_level(y ? y : 1, (int32_t)least(size, c->vertices + 1 - size));
}

static inline void promote(fast *c, int32_t v)
{
    if (is_infeasible(c, v))
        queue_raise(&c->queue, v, level_of(c, v));
}

void fast_fill_queue(fast *c)
{
    queue_clear(&c->queue);
    for (int32_t v = 1; v <= c->vertices; v++)
        promote(c, v);
}

void fast_queue_paths(fast *c, int32_t one, int32_t other)
{
    const forest *f = &c->forest;
    for (; one != f->super_vertex; one = f->pred[one])
        promote(c, one);
    for (; other != f->super_vertex; other = f->pred[other])
        promote(c, other);
}

int32_t fast_price(fast *c)
{
    return queue_best(&c->queue, level_of, c);
}

/* Bland's rule: the roots in order, and then the edges. */
int32_t fast_price_by_number(fast *c)
{
    const int32_t *edge = c->forest.up_edge;
    int32_t chosen = 0;
    for (int32_t v = 1; v <= c->vertices; v++)
        if (is_infeasible(c, v) && (chosen == 0 || edge[v] < edge[chosen]))
            chosen = v;
    return chosen;
}
