/* Joins coincident points. */
#include "mesh/import/soup.h"
#include "mesh/import/tree.h"

typedef struct {
  const sve_soup *soup;
  const double *reach;
  int64_t point, nearest;
  double distance;
} search;

/* How far each point of the parts may be from its duplicate: the tolerance, but only a small part of its
 * edges, or the thin cells of a boundary layer would collapse. */
static void find_reach(const sve_soup *soup, double *reach)
{
  for (int64_t loop = 0; loop < soup->part_start[soup->n_parts]; ++loop) {
    int64_t n;
    const int64_t *points = sve_soup_loop(soup, loop, &n);
    for (int64_t i = 0, before = n - 1; i < n; before = i++) {
      const int64_t ends[2] = {points[before], points[i]};
      const double length = vec3_norm(vec3_sub(soup->x[ends[0]], soup->x[ends[1]]));
      const double limit = length > soup->noise ? fmax(0.02 * length, soup->noise) : INFINITY;
      for (int e = 0; e < 2; ++e) {
        const double so_far = reach[ends[e]] > 0 ? reach[ends[e]] : soup->tolerance;
        reach[ends[e]] = limit < so_far ? limit : so_far;
      }
    }
  }
}

static void consider(void *data, const sve_tree_point *other)
{
  search *s = data;
  if (s->soup->node[other->id] != other->id)
    return;
  const double distance = vec3_norm(vec3_sub(other->x, s->soup->x[s->point]));
  if (distance <= s->distance && distance <= s->reach[other->id]) {
    s->nearest = other->id;
    s->distance = distance;
  }
}

static int64_t nearest_node(const sve_soup *soup, int64_t n, const sve_tree_point *tree, const double *reach,
                            int64_t point)
{
  search s = {soup, reach, point, -1, reach[point] > 0 ? reach[point] : soup->tolerance};
  const vec3 ones = {{1, 1, 1}};
  const box3 box = {vec3_add(soup->x[point], -s.distance, ones), vec3_add(soup->x[point], s.distance, ones)};
  sve_tree_visit(n, tree, &box, consider, &s);
  return s.nearest;
}

sve_status sve_soup_merge(sve_soup *soup)
{
  double *reach = SVE_TAKE(soup->pool, soup->n_points, double); /* 0 off the parts. */
  sve_tree_point *tree = SVE_TAKE(soup->pool, soup->n_points, sve_tree_point);
  SVE_TRY(sve_pool_check(soup->context, soup->pool));
  find_reach(soup, reach);
  int64_t n = 0;
  for (int64_t p = 0; p < soup->n_points; ++p) {
    soup->node[p] = -1;
    if (reach[p] > 0)
      tree[n++] = (sve_tree_point){.x = soup->x[p], .id = p};
  }
  sve_tree_build(n, tree);
  for (int64_t p = 0; p < soup->n_points; ++p)
    if (reach[p] > 0) {
      const int64_t node = nearest_node(soup, n, tree, reach, p);
      soup->node[p] = node < 0 ? p : node;
    }
  for (int64_t p = 0; p < soup->n_points; ++p)
    if (reach[p] == 0)
      soup->node[p] = nearest_node(soup, n, tree, reach, p);
  return SVE_OK;
}
