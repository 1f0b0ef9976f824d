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

typedef struct {
  const sve_tree_point *points;
  vec3 x;
  int wanted, count;
  sve_neighbour *heap;
} search;

static void offer(search *s, int64_t place)
{
  const vec3 step = vec3_sub(s->points[place].x, s->x);
  const sve_neighbour found = {vec3_dot(step, step), place};
  sve_neighbour *heap = s->heap;
  int at = 0;
  if (s->count < s->wanted)
    for (at = s->count++; at > 0 && heap[(at - 1) / 2].squared < found.squared; at = (at - 1) / 2)
      heap[at] = heap[(at - 1) / 2];
  else if (found.squared >= heap[0].squared)
    return;
  else
    for (int child = 1; child < s->count; at = child, child = 2 * at + 1) {
      child += child + 1 < s->count && heap[child + 1].squared > heap[child].squared;
      if (heap[child].squared <= found.squared)
        break;
      heap[at] = heap[child];
    }
  heap[at] = found;
}

/* `gap` leads from x to the region of this range. */
static void descend(search *s, int64_t first, int64_t n, vec3 gap)
{
  if (s->count == s->wanted && vec3_dot(gap, gap) >= s->heap[0].squared)
    return;
  if (n <= LEAF_SIZE) {
    for (int64_t i = 0; i < n; ++i)
      offer(s, first + i);
    return;
  }
  const sve_tree_point *middle = &s->points[first + n / 2];
  const double beyond = s->x.at[middle->axis] - middle->x.at[middle->axis];
  const int64_t starts[] = {first, first + n / 2 + 1}, counts[] = {n / 2, n - n / 2 - 1};
  descend(s, starts[beyond > 0], counts[beyond > 0], gap);
  offer(s, first + n / 2);
  gap.at[middle->axis] = beyond;
  descend(s, starts[!(beyond > 0)], counts[!(beyond > 0)], gap);
}

int sve_tree_nearest(int64_t n, const sve_tree_point *points, vec3 x, int wanted, sve_neighbour *nearest)
{
  search s = {points, x, wanted, 0, nearest};
  descend(&s, 0, n, (vec3){{0}});
  return s.count;
}
