/* Changes to the basis. Unlike those of common/forest.c, they end where two paths meet, since a
   network's trees may be very deep. */
#include "steps.h"

static inline void swap(fast_network *c, int32_t one, int32_t other)
{
    const network_half half = c->half[one];
    const int32_t name = c->name[one];
    c->half[one] = c->half[other];
    c->half[other] = half;
    c->place[c->name[one] = c->name[other]] = one;
    c->place[c->name[other] = name] = other;
}

void network_make_basic(fast_network *c, int32_t open_half)
{
    const network_half h = c->half[c->place[open_half]];
    swap(c, c->place[open_half], --c->first[3 * h.near + BASIC]);
    swap(c, c->place[open_half ^ 1], c->first[3 * h.far + SHUT]++);
    c->is_full[open_half >> 1] = 0;
}

void network_open(fast_network *c, int32_t basic_half)
{
    const network_half h = c->half[c->place[basic_half]];
    swap(c, c->place[basic_half], c->first[3 * h.near + BASIC]++);
    swap(c, c->place[basic_half ^ 1], --c->first[3 * h.far + SHUT]);
    c->is_full[basic_half >> 1] = basic_half & 1;
}

/* The branch of one node loses this much flow and size, and that of another gains it. */
static inline void transfer(fast_network *c, int32_t from, int32_t to, int64_t flow, int32_t size)
{
    network_node *node = c->node;
    int32_t steps = 0;
    for (; from != to; steps++) {
        if (node[from].size < node[to].size) {
            node[from].y -= flow;
            node[from].size -= size;
            promote(c, from);
            from = node[from].pred;
        } else {
            node[to].y += flow;
            node[to].size += size;
            promote(c, to);
            to = node[to].pred;
        }
    }
    c->count.path_vertices += steps;
}

/* Take an arc off the forest to its other bound. */
void network_flip(fast_network *c, int32_t open_half)
{
    const network_half h = c->half[c->place[open_half]];
    network_make_basic(c, open_half);
    network_open(c, open_half ^ 1);
    transfer(c, h.near, h.far, room_of(c, open_half), 0);
    c->count.bound_flips++;
}

static inline void replace_last(fast_network *c, int32_t v, int32_t old_last, int32_t new_last)
{
    for (; v != NO_VERTEX && c->node[v].last == old_last; v = c->node[v].pred)
        c->node[v].last = new_last;
}

/* Move the thread of top's branch to follow `outer`, from `inner` on. Returns its last node. */
static inline int32_t rethread(fast_network *c, int32_t top, int32_t inner, int32_t outer)
{
    const network_node *node = c->node;
    const int32_t before = c->back[top], beyond = c->thread[node[top].last];
    replace_last(c, node[top].pred, node[top].last, before);
    int32_t last = node[inner].last, after_below = c->thread[last], before_below = c->back[inner];
    for (int32_t below = inner; below != top; below = node[below].pred) {
        const int32_t v = node[below].pred, before_v = c->back[v];
        join(c, last, v);
        last = before_below;
        if (node[v].last != node[below].last) {
            join(c, last, after_below);
            last = node[v].last;
            after_below = c->thread[last];
        }
        before_below = before_v;
    }
    join(c, before, beyond);
    join(c, last, c->thread[outer]);
    join(c, outer, inner);
    replace_last(c, outer, outer, last);
    return last;
}

/* The arc above `top` leaves at the bound that it has passed, and the open half takes over the
   excess. Returns the branch's new top. */
int32_t network_exchange(fast_network *c, int32_t top, int32_t open_half)
{
    network_node *node = c->node;
    const int64_t flow = excess(c, top);
    const int32_t up = open_half ^ (flow < 0), size = node[top].size;
    const int32_t inner = c->half[c->place[up]].near, outer = c->half[c->place[up]].far;
    network_make_basic(c, open_half);
    if (node[top].half >= 0)
        network_open(c, node[top].half ^ (flow > 0));
    transfer(c, node[top].pred, outer, flow, size);
    const int32_t last = rethread(c, top, inner, outer);

    network_node old = node[inner];
    node[inner] = (network_node){.y = flow, .pred = outer, .half = up, .size = size, .last = last};
    set_bounds(c, inner);
    if (open_half & 1) /* it was full */
        node[inner].y += node[inner].low + node[inner].high;
    promote(c, inner);
    for (int32_t below = inner; below != top; c->count.path_vertices++) {
        const int32_t v = old.pred;
        const network_node turned = {
            flow - old.y, -old.high, -old.low, below, old.half ^ 1, size - old.size, last,
        };
        old = node[v];
        node[v] = turned;
        promote(c, v);
        below = v;
    }
    return inner;
}
