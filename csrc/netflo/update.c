/* The update of the flows, the tree and the potentials. */
#include "steps.h"

static void send_flow(netflo *c, int32_t top)
{
    const int32_t apex = c->apex;
    int32_t arcs = 0;
    for (int32_t side = 1; side <= 2; side++) {
        const int64_t loss = c->losing[side] * c->step;
        for (int32_t v = side == c->side ? top : c->foot[side]; v != apex; v = c->pred[v], arcs++)
            c->flow[v] -= c->up_arc[v] > 0 ? loss : -loss;
    }
    c->count.steps_sent++;
    c->count.flows_changed += arcs;
}

/* Only the top needs a walk from its predecessor. The run over each piece passes the place of the
   stem vertex below, and so tells how long that one's walk would have been. */
static void move_branch(netflo *c, int32_t top)
{
    int32_t *thread = c->thread, *depth = c->depth;
    const int32_t inner = c->foot[c->side], outer = c->foot[3 - c->side];
    const int32_t sign = c->side == 1 ? 1 : -1;
    const int64_t change =
        sign * (c->potential[c->head] + c->cost[c->entering] - c->potential[c->foot[1]]);
    const int64_t loss = c->losing[c->side] * c->step;
    c->capacity[c->entering] *= c->losing[1];
    int64_t flow = c->losing[1] > 0 ? c->step : c->capacity[c->entering] - c->step;

    int32_t before = c->pred[top], steps = 1, moved = 0;
    for (; thread[before] != top; before = thread[before])
        steps++;

    int32_t arc = sign * c->entering, below = 0, after_below = 0, last;
    for (int32_t stem = inner, parent = outer;; parent = below) {
        c->count.stem_vertices++;
        const int32_t level = depth[stem], shift = depth[parent] + 1 - level, earlier = moved;
        int32_t v = stem;
        do {
            moved++;
            depth[v] += shift;
            c->potential[v] += change;
            last = v;
            v = thread[v];
            if (v == below) {
                steps += moved - earlier;
                v = thread[last] = after_below;
            }
        } while (depth[v] > level);
        below = stem;
        after_below = v;

        const int32_t old_arc = c->up_arc[below];
        const int64_t old_flow = c->flow[below];
        stem = c->pred[below];
        c->pred[below] = parent;
        c->up_arc[below] = arc;
        c->flow[below] = flow;
        if (below == top)
            break;
        arc = -old_arc;
        flow = old_flow - (old_arc > 0 ? loss : -loss);
        thread[last] = stem;
    }
    thread[before] = after_below;
    thread[last] = thread[outer];
    thread[outer] = inner;
    c->count.thread_steps += steps;
    c->count.branch_vertices += moved;
}

void netflo_update(netflo *c)
{
    const int32_t top = abs(c->leaving);
    if (c->step > 0)
        send_flow(c, top);
    if (top == 0) {
        c->count.bound_switches++;
        c->capacity[c->entering] *= -1;
        return;
    }
    if (c->leaving < 0)
        c->capacity[abs(c->up_arc[top])] *= -1;
    move_branch(c, top);
}
