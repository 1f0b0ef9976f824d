/* Node k covers a range of the items, whose halves belong to the nodes 2 k and 2 k + 1. */
#include "derived/wall/nearest.h"

#include <stdlib.h>

enum { LEAF_SIZE = 4 };

struct sve_box_tree_item {
  double key;
  int64_t index;
  vec3 corner[3];
};

static int compare_items(const void *first, const void *second)
{
  const struct sve_box_tree_item *a = first, *b = second;
  if (a->key != b->key)
    return a->key < b->key ? -1 : 1;
  return (a->index > b->index) - (a->index < b->index);
}

static void split(const sve_box_tree *tree, int64_t node, struct sve_box_tree_item *items, int64_t count)
{
  box3 box = box3_empty();
  for (int64_t k = 0; k < count; ++k)
    for (int a = 0; a < tree->corners; ++a)
      box3_include(&box, items[k].corner[a]);
  tree->boxes[node] = box;
  if (count <= LEAF_SIZE)
    return;
  const int axis = vec3_main_axis(vec3_sub(box.high, box.low));
  for (int64_t k = 0; k < count; ++k)
    items[k].key = items[k].corner[0].at[axis];
  qsort(items, (size_t)count, sizeof *items, compare_items);
  split(tree, 2 * node, items, count / 2);
  split(tree, 2 * node + 1, items + count / 2, count - count / 2);
}

sve_status sve_box_tree_create(sve_context *context, sve_pool *pool, const vec3 *points, int corners,
                               int64_t count, const int64_t *indices, sve_box_tree *tree)
{
  *tree = (sve_box_tree){corners, count, SVE_TAKE(pool, count, struct sve_box_tree_item),
                         SVE_TAKE(pool, 4 * count / LEAF_SIZE + 4, box3)};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t k = 0; k < count; ++k) {
    tree->items[k].index = k;
    for (int a = 0; a < corners; ++a)
      tree->items[k].corner[a] = points[indices ? indices[k * corners + a] : k];
  }
  if (count > 0)
    split(tree, 1, tree->items, count);
  return SVE_OK;
}

/* While searching, best->distance is its square. */
static void offer(const struct sve_box_tree_item *item, const double weights[3], vec3 x, sve_nearest *best)
{
  vec3 point = item->corner[0];
  for (int a = 1; a < 3; ++a)
    point = vec3_add(point, weights[a], vec3_sub(item->corner[a], item->corner[0]));
  const vec3 gap = vec3_sub(point, x);
  if (vec3_dot(gap, gap) < best->distance)
    *best = (sve_nearest){item->index, point, {weights[0], weights[1], weights[2]}, vec3_dot(gap, gap)};
}

static void offer_edge(const struct sve_box_tree_item *item, int a, int b, vec3 x, sve_nearest *best)
{
  const vec3 edge = vec3_sub(item->corner[b], item->corner[a]);
  const double along = vec3_dot(edge, vec3_sub(x, item->corner[a])), square = vec3_dot(edge, edge);
  double weights[3] = {0};
  weights[b] = along <= 0 ? 0 : along >= square ? 1 : along / square;
  weights[a] = 1 - weights[b];
  offer(item, weights, x, best);
}

static void offer_triangle(const struct sve_box_tree_item *item, vec3 x, sve_nearest *best)
{
  const vec3 e = vec3_sub(item->corner[1], item->corner[0]), r = vec3_sub(x, item->corner[0]);
  const vec3 f = vec3_sub(item->corner[2], item->corner[0]), normal = vec3_cross(e, f);
  const double square = vec3_dot(normal, normal);
  const double s = square > 0 ? vec3_dot(vec3_cross(r, f), normal) / square : -1;
  const double t = square > 0 ? vec3_dot(vec3_cross(e, r), normal) / square : -1;
  if (s >= 0 && t >= 0 && s + t <= 1)
    offer(item, (const double[3]){1 - s - t, s, t}, x, best);
  else
    for (int a = 0; a < 3; ++a)
      offer_edge(item, a, (a + 1) % 3, x, best);
}

static double square_gap(const box3 *box, vec3 x)
{
  double sum = 0;
  for (int j = 0; j < 3; ++j) {
    const double below = box->low.at[j] - x.at[j], above = x.at[j] - box->high.at[j];
    sum += below > 0 ? below * below : above > 0 ? above * above : 0;
  }
  return sum;
}

static void search(const sve_box_tree *tree, int64_t node, const struct sve_box_tree_item *items,
                   int64_t count, vec3 x, sve_nearest *best)
{
  if (count > LEAF_SIZE) {
    const double gaps[2] = {square_gap(&tree->boxes[2 * node], x), square_gap(&tree->boxes[2 * node + 1], x)};
    for (int turn = 0, half = gaps[1] < gaps[0]; turn < 2 && gaps[half] < best->distance;
         ++turn, half = !half)
      search(tree, 2 * node + half, items + half * (count / 2), half ? count - count / 2 : count / 2, x,
             best);
    return;
  }
  for (int64_t k = 0; k < count; ++k)
    if (tree->corners == 3)
      offer_triangle(&items[k], x, best);
    else if (tree->corners == 2)
      offer_edge(&items[k], 0, 1, x, best);
    else
      offer(&items[k], (const double[3]){1, 0, 0}, x, best);
}

sve_nearest sve_box_tree_nearest(const sve_box_tree *tree, vec3 x)
{
  sve_nearest best = {.item = -1, .distance = INFINITY};
  search(tree, 1, tree->items, tree->count, x, &best);
  best.distance = sqrt(best.distance);
  return best;
}
