/* Step 1: pricing. The period code walks every tree that the rotation meets. Here a tree that
   is known to be feasible is only counted, and the others are walked once, backwards. */
#include <string.h>

#include "steps.h"

/* Count the rotation's steps over vertices from..to. */
static void count_trees(dtran *c, int32_t from, int32_t to)
{
    int32_t trees = 0, vertices = 0;
    for (int32_t v = from; v <= to; v++) {
        trees += c->tree_size[v] != 0;
        vertices += c->tree_size[v];
    }
    c->count.roots_sought += to - from + 1;
    c->count.trees_priced += trees;
    c->count.vertices_priced += vertices;
}

/* The adjusted value of a vertex of the tree that was walked last. */
static int64_t t_of(const dtran *c, int32_t v)
{
    return c->adjusted[v].walk == c->walk ? c->adjusted[v].t : c->forest.y[v];
}

static int is_plus(dtran *c, int32_t v)
{
    const int32_t *pred = c->forest.pred, top = c->forest.super_vertex;
    c->count.marks_sought++;
    for (; t_of(c, v) > 0; v = pred[pred[v]]) {
        c->count.vertices_climbed++;
        if (pred[v] == top || pred[pred[v]] == top)
            return pred[v] == top;
        if (t_of(c, pred[v]) < 0)
            return 1;
    }
    return 0;
}

typedef struct {
    int32_t best;      /* the most negative y among the vertices with t < 0, or 0 */
    int32_t negatives; /* vertices with y < 0 */
} candidates;

/* Find t, from the tree's last infeasible vertex back to its root. */
static candidates find_adjusted(dtran *c, int32_t root, int32_t last)
{
    const forest f = c->forest;
    const int64_t walk = ++c->walk;
    int64_t *adjustment = c->adjustment, least = 0;
    dtran_adjusted *adjusted = c->adjusted;
    candidates found = {0, 0};
    int32_t walked = 0, passed = 0;
    for (int32_t v = last; v != root; v = f.back[v], walked++) {
        const int64_t flow = f.y[v];
        if ((flow >> 63 | adjustment[v]) == 0) /* t is y, and nothing passes up */
            continue;
        const int64_t t = flow + adjustment[v], change = flow - (t > 0 ? t : 0);
        adjusted[v] = (dtran_adjusted){t, walk};
        adjustment[v] = 0;
        adjustment[f.pred[v]] += change;
        passed += change != 0;
        found.negatives += flow < 0;
        if (flow < least && t < 0) {
            least = flow;
            found.best = v;
        }
    }
    adjusted[root] = (dtran_adjusted){f.y[root] + adjustment[root], walk};
    adjustment[root] = 0;
    c->tree = root;
    c->count.trees_adjusted++;
    c->count.vertices_adjusted += walked;
    c->count.adjustments_passed += passed;
    return found;
}

static int32_t find_head(dtran *c, int32_t top, int32_t last)
{
    const forest f = c->forest;
    int64_t least = 0;
    int32_t head = 0, walked = 0;
    for (int32_t v = last; v != top; v = f.back[v], walked++) {
        if (f.y[v] < least && t_of(c, v) < 0 && !is_plus(c, f.pred[v])) {
            least = f.y[v];
            head = v;
        }
    }
    c->count.vertices_searched += walked;
    return head;
}

static int32_t select_branch(dtran *c, int32_t root, int32_t last)
{
    const forest *f = &c->forest;
    const candidates found = find_adjusted(c, root, last);
    c->count.negative_flows += found.negatives;
    const int64_t root_claim = t_of(c, root) > 0 && f->y[root] > 0 ? f->y[root] : 0;
    int32_t head = found.best;
    if (head != 0 && root_claim <= -f->y[head] && is_plus(c, f->pred[head]))
        head = find_head(c, root, last);
    return head == 0 || root_claim > -f->y[head] ? root : head;
}

/* The last vertex below `top` with y < 0, or else `top`. */
static int32_t last_negative(const forest *f, int32_t top)
{
    int32_t v = f->last[top];
    while (v != top && f->y[v] >= 0)
        v = f->back[v];
    return v;
}

static int32_t price_below(dtran *c)
{
    const forest *f = &c->forest;
    const int32_t last = last_negative(f, c->stay);
    c->count.stays++;
    c->count.vertices_searched += f->size[c->stay] - 1;
    if (last == c->stay)
        return 0;

    int32_t root = f->pred[last];
    for (; f->pred[root] != f->super_vertex; root = f->pred[root])
        c->count.vertices_climbed++;
    int32_t last_of_tree = last;
    for (int32_t v = f->last[c->stay]; v != f->last[root]; c->count.vertices_searched++) {
        v = f->thread[v];
        last_of_tree = f->y[v] < 0 ? v : last_of_tree;
    }
    find_adjusted(c, root, last_of_tree);
    const int32_t head = find_head(c, c->stay, last);
    if (head == 0)
        c->tree = 0;
    return head;
}

void dtran_set_stay(dtran *c)
{
    const int32_t v = c->inner;
    const int is_reached =
        c->entering ? is_plus(c, v) : t_of(c, v) < 0 || is_plus(c, c->forest.pred[v]);
    c->stay = is_reached ? 0 : v;
    c->tree = 0;
}

static int32_t select_by_heuristic(dtran *c, int32_t root, int32_t last)
{
    const forest f = c->forest;
    int32_t worst = root;
    int64_t least = 0;
    for (int32_t v = last; v != root; v = f.back[v]) {
        c->count.negative_flows += f.y[v] < 0;
        if (f.y[v] < 0 && f.y[v] <= least) {
            least = f.y[v];
            worst = v;
        }
    }
    if (c->rule == SMALL_BRANCH)
        return last;
    return f.y[root] >= -least ? root : worst;
}

static int32_t price_tree(dtran *c, int32_t root)
{
    const int32_t last = last_negative(&c->forest, root);
    if (last == root && c->forest.y[root] <= 0)
        return 0;
    if (c->rule == POLYNOMIAL || c->stall >= c->stall_limit)
        return select_branch(c, root, last);
    return select_by_heuristic(c, root, last);
}

/* Look for an infeasible tree among the roots from..to. */
static int price_roots(dtran *c, int32_t from, int32_t to)
{
    const uint8_t *at = c->suspect + from, *end = c->suspect + to + 1;
    while ((at = memchr(at, 1, (size_t)(end - at)))) {
        const int32_t root = (int32_t)(at - c->suspect);
        if ((c->chosen = price_tree(c, root))) {
            c->root = to = root;
            break;
        }
        c->suspect[root] = 0;
    }
    count_trees(c, from, to);
    return c->chosen;
}

void dtran_price(dtran *c)
{
    if (c->stay != 0 && (c->chosen = price_below(c)))
        return;
    const int32_t previous = c->root;
    if (!price_roots(c, previous + 1, c->vertices))
        price_roots(c, 1, previous);
}
