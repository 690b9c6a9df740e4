/* Step 3: the update. */
#include "steps.h"

void dtran_update(dtran *c)
{
    int64_t *x = c->x;
    const int64_t step = c->step;
    for (int32_t k = 0; k < c->rising_count; k++)
        x[c->rising[k]] += step;
    for (int32_t k = 0; k < c->falling_count; k++)
        x[c->falling[k]] += IN_BRANCH - step;

    c->count.operation_1 += c->entering == 0;
    c->count.operation_2 += c->entering != 0;
    const forest_change change =
        forest_move(&c->forest, c->chosen, c->inner, c->outer, c->entering);
    c->count.path_vertices += change.path_vertices;
    c->count.stem_vertices += change.stem_vertices;
    note_tree(c, c->chosen);
    note_tree(c, c->inner);
    note_tree(c, change.old_root);
    note_tree(c, change.new_root);
    c->chosen = 0;
    c->pivots++;
    c->degenerate += step == 0;
}
