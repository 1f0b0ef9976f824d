#include "mesh/import/tree.h"

#include "base/random.h"

#include <stdbool.h>

enum { LEAF_SIZE = 8 };

/* Hoare's selection: the middle point gets the place that sorting would give it. */
static void select_middle(int64_t n, sve_tree_point *points, int axis)
{
  for (int64_t low = 0, high = n - 1; low < high;) {
    const uint64_t draw = sve_random_stream((uint64_t)low, (uint64_t)high);
    const double pivot = points[low + (int64_t)(draw % (uint64_t)(high - low + 1))].x.at[axis];
    int64_t i = low, j = high;
    while (i <= j) {
      while (points[i].x.at[axis] < pivot)
        ++i;
      while (points[j].x.at[axis] > pivot)
        --j;
      if (i <= j) {
        const sve_tree_point swapped = points[i];
        points[i++] = points[j];
        points[j--] = swapped;
      }
    }
    low = j < n / 2 ? i : low;
    high = i > n / 2 ? j : high;
  }
}

void sve_tree_build(int64_t n, sve_tree_point *points)
{
  if (n <= LEAF_SIZE)
    return;
  box3 box = box3_empty();
  for (int64_t i = 0; i < n; ++i)
    box3_include(&box, points[i].x);
  const int axis = vec3_main_axis(vec3_sub(box.high, box.low));
  select_middle(n, points, axis);
  points[n / 2].axis = axis;
  sve_tree_build(n / 2, points);
  sve_tree_build(n - n / 2 - 1, points + n / 2 + 1);
}

static bool contains(const box3 *box, const vec3 *x)
{
  for (int j = 0; j < 3; ++j)
    if (x->at[j] < box->low.at[j] || x->at[j] > box->high.at[j])
      return false;
  return true;
}

void sve_tree_visit(int64_t n, const sve_tree_point *points, const box3 *box,
                    void (*visit)(void *data, const sve_tree_point *point), void *data)
{
  if (n <= LEAF_SIZE) {
    for (int64_t i = 0; i < n; ++i)
      if (contains(box, &points[i].x))
        visit(data, &points[i]);
    return;
  }
  const sve_tree_point *middle = &points[n / 2];
  if (box->low.at[middle->axis] <= middle->x.at[middle->axis])
    sve_tree_visit(n / 2, points, box, visit, data);
  if (contains(box, &middle->x))
    visit(data, middle);
  if (box->high.at[middle->axis] >= middle->x.at[middle->axis])
    sve_tree_visit(n - n / 2 - 1, middle + 1, box, visit, data);
}
