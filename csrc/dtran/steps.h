/* The steps of DTRAN. Each is in the file that has the same name in legacy/dtran/. */
#pragma once
#include "common/forest.h"
#include "dtran.h"

/* From the ratio test to the update, x is lower by this on the falling vertices of the branch.
   It exceeds every cost, so an edge to one of them makes no offer, and needs no test. */
#define IN_BRANCH_BIT 62
#define IN_BRANCH (INT64_C(1) << IN_BRANCH_BIT)

void dtran_first_scale(dtran *c);
void dtran_begin_phase(dtran *c);
void dtran_price(dtran *c);
void dtran_set_stay(dtran *c);
void dtran_ratio_test(dtran *c);
void dtran_update(dtran *c);

/* The other end of the edge at a place in v's run. */
static inline int32_t end_at(const dtran *c, int32_t v, int32_t place)
{
    if (!c->is_matrix)
        return c->sink[place];
    return place - c->first[v] + (v > c->sources ? 1 : c->sources + 1);
}

static inline int32_t edge_at(const dtran *c, int32_t v, int32_t place)
{
    if (v <= c->sources)
        return place;
    if (!c->is_matrix)
        return c->copied_edge[place - c->edges - 1];
    return c->first[end_at(c, v, place)] + v - c->sources - 1;
}

static inline int64_t slack_at(const dtran *c, int32_t v, int32_t place)
{
    return c->cost[place] - c->x[v] - c->x[end_at(c, v, place)];
}

/* Operation 1: v is to become a root. */
static inline void choose_root(dtran *c, int32_t v)
{
    c->inner = v;
    c->outer = c->forest.super_vertex;
    c->entering = 0;
}

/* Operation 2: v is to hang by the edge at this place in its run. */
static inline void choose_edge(dtran *c, int32_t v, int32_t place)
{
    c->inner = v;
    c->outer = end_at(c, v, place);
    c->entering = edge_at(c, v, place);
}

/* Keep the rotation's tables true after v's tree has changed, or v has ceased to be a root. */
static inline void note_tree(dtran *c, int32_t v)
{
    const int is_root = c->forest.pred[v] == c->forest.super_vertex;
    c->tree_size[v] = is_root ? c->forest.size[v] : 0;
    c->suspect[v] = (uint8_t)is_root;
}
