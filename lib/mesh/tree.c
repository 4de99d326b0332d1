/* A balanced tree of boxes: each node halves its items across its longest
 * side.  Its depth is log n however the boxes are graded. */
#include "mesh/tree.h"

enum { LEAF = 4 };

int cordes_tree_add(cordes_context *ctx, cordes_tree *tree, cordes_box box,
                    int64_t id)
{
    if (CORDES_RESERVE(ctx, tree->item, tree->capacity, tree->count + 1))
        return CORDES_ERROR_MEMORY;
    tree->item[tree->count++] = (cordes_tree_item){box, id};
    return CORDES_OK;
}

int cordes_tree_add_point(cordes_context *ctx, cordes_tree *tree,
                          const double x[3], int64_t id)
{
    const cordes_box box = {{x[0], x[1], x[2]}, {x[0], x[1], x[2]}};
    return cordes_tree_add(ctx, tree, box, id);
}

static double middle(const cordes_tree_item *item, int axis)
{
    return item->box.low[axis] + item->box.high[axis];
}

/* Hoare's selection: put the lower half of the items first. */
static void halve(cordes_tree_item *item, int64_t n, int axis)
{
    for (int64_t low = 0, high = n - 1; low < high;) {
        const double pivot = middle(&item[low + (high - low) * 3 / 7], axis);
        int64_t i = low, j = high;
        while (i <= j) {
            while (middle(&item[i], axis) < pivot)
                i++;
            while (middle(&item[j], axis) > pivot)
                j--;
            if (i <= j) {
                const cordes_tree_item moved = item[i];
                item[i++] = item[j];
                item[j--] = moved;
            }
        }
        low = j < n / 2 ? i : low;
        high = n / 2 < i ? j : high;
    }
}

static void build(cordes_box *node, int64_t i, cordes_tree_item *item,
                  int64_t n)
{
    cordes_box box = item[0].box;
    for (int64_t k = 1; k < n; k++) {
        cordes_box_add(&box, item[k].box.low);
        cordes_box_add(&box, item[k].box.high);
    }
    node[i] = box;
    if (n <= LEAF)
        return;
    int axis = 0;
    for (int a = 1; a < 3; a++)
        if (box.high[a] - box.low[a] > box.high[axis] - box.low[axis])
            axis = a;
    halve(item, n, axis);
    build(node, 2 * i + 1, item, n / 2);
    build(node, 2 * i + 2, item + n / 2, n - n / 2);
}

int cordes_tree_build(cordes_context *ctx, cordes_tree *tree)
{
    int64_t leaves = 1;
    while (leaves * LEAF < tree->count)
        leaves *= 2;
    tree->node = CORDES_NEW(ctx, cordes_box, 2 * leaves);
    tree->found = CORDES_NEW(ctx, int64_t, tree->count);
    if (!tree->node || !tree->found)
        return CORDES_ERROR_MEMORY;
    if (tree->count > 0)
        build(tree->node, 0, tree->item, tree->count);
    return CORDES_OK;
}

static bool meet(const cordes_box *a, const cordes_box *b)
{
    for (int i = 0; i < 3; i++)
        if (a->low[i] > b->high[i] || b->low[i] > a->high[i])
            return false;
    return true;
}

/* Append the ids found under node i, and return the new end of the list. */
static int64_t *search(const cordes_box *node, int64_t i,
                       const cordes_tree_item *item, int64_t n,
                       const cordes_box *box, int64_t *end)
{
    if (n == 0 || !meet(&node[i], box))
        return end;
    if (n > LEAF) {
        end = search(node, 2 * i + 1, item, n / 2, box, end);
        return search(node, 2 * i + 2, item + n / 2, n - n / 2, box, end);
    }
    for (int64_t k = 0; k < n; k++)
        if (meet(&item[k].box, box))
            *end++ = item[k].id;
    return end;
}

int64_t cordes_tree_collect(const cordes_tree *tree, const cordes_box *box,
                            int64_t *found)
{
    return search(tree->node, 0, tree->item, tree->count, box, found) - found;
}

int64_t cordes_tree_search(cordes_tree *tree, const cordes_box *box)
{
    return cordes_tree_collect(tree, box, tree->found);
}

void cordes_tree_clear(cordes_tree *tree)
{
    free(tree->item);
    free(tree->node);
    free(tree->found);
    *tree = (cordes_tree){0};
}
