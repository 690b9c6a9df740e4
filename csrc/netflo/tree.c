/* How the start adds to the tree. */
#include "steps.h"

void netflo_hang(netflo *c, int32_t front, int32_t parent, int32_t arc)
{
    c->pred[front] = parent;
    c->up_arc[front] = arc;
    int32_t last = parent;
    for (int32_t v = front; v != 0; last = v, v = c->thread[v]) {
        c->count.vertices_hung++;
        c->depth[v] = c->depth[last] + 1;
        c->potential[v] = potential_of(c, v);
    }
    c->thread[last] = c->thread[parent];
    c->thread[parent] = front;
}
