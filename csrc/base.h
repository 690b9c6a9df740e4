/* Types that the kernels share. The caller owns all memory, and there are no globals. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* What a main loop returns, as in legacy/status.py. */
enum { OPTIMAL, PAUSED, INFEASIBLE, UNBOUNDED };

/* A rooted spanning forest of vertices 1..n, under the super vertex n + 1. */
typedef struct {
    int32_t super_vertex;
    int32_t *pred;
    int32_t *up_edge; /* to the predecessor, or 0 at a root */
    int32_t *thread;
    int32_t *back;
    /* Size and last vertex of each branch. They do the work of the paper's depth, and
       unlike it they change only along paths. */
    int32_t *size;
    int32_t *last;
    int64_t *y; /* flow on up_edge, or z at a root */
} forest;
