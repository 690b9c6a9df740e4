/* NETGEN (Klingman, Napier and Stutz, 1974). Nodes count from 1. docs/netgen.md has the recipe. */
#pragma once
#include "base.h"

/* The numbers 1..size, some of them taken, as a Fenwick tree. */
typedef struct {
    int32_t size, widest_span;
    int32_t *taken;
} netgen_pool;

typedef struct {
    int32_t tail, head;
} netgen_arc;

typedef struct {
    /* The caller sets the fourteen inputs. `seed` goes on as the state of the random numbers. */
    int64_t seed;
    int32_t nodes, sources, sinks, arcs, min_cost, max_cost, supply;
    int32_t transshipment_sources, transshipment_sinks;
    int32_t percent_max_cost, percent_capacitated, min_capacity, max_capacity;

    /* The arcs of the last call, in the caller's arrays. `room` is at least `nodes`. */
    int32_t room, filled;
    int32_t *tail, *head, *cost, *capacity;

    int32_t *balance;
    int32_t tails_left; /* nodes whose arcs are still to be made */
    int64_t arcs_made;

    int32_t *chain_end, *chain_before; /* by source, and by transshipment node */
    int32_t *feeders;                  /* the chain in hand, from its end backwards */
    int32_t source;                    /* whose skeleton is in the row */
    int32_t row_length, row_done;
    netgen_arc *row;
    netgen_pool undealt, free_sinks, free_heads;
} netgen;

/* Point the arrays into `block`, which holds zeros, and return its size. NULL only measures. */
size_t netgen_place(netgen *g, char *block);

void netgen_start(netgen *g);

/* Make the arcs of as many more tails as there is room for. Returns 0 where the original would
   draw for ever. */
int netgen_run(netgen *g);
