/* Recognises cells that are the boxes of a rectilinear lattice, in any orientation and numbering. */
#include "mesh/import/soup.h"

#include <stdlib.h>

static vec3 edge(const sve_soup *soup, int64_t n, const int64_t *points, int64_t i)
{
  return vec3_sub(soup->x[points[i + 1 == n ? 0 : i + 1]], soup->x[points[i]]);
}

/* The axes as the mean directions of the edges, in the order and sense of the world's where they are near
 * them. Also the shortest edge along each. False if an edge follows none. */
static bool find_axes(const sve_soup *soup, vec3 axes[3], double shortest[3])
{
  int64_t n;
  const int64_t *points = sve_soup_loop(soup, 0, &n);
  vec3 rough[3], sums[3] = {{{0}}};
  rough[0] = vec3_unit(edge(soup, n, points, 0));
  rough[2] = soup->dimension == 2 ? soup->normal : vec3_unit(sve_soup_area(soup, n, points));
  rough[1] = vec3_cross(rough[2], rough[0]);
  for (int pass = 0; pass < 2; ++pass)
    for (int j = 0; j + 1 < soup->dimension; ++j)
      if (vec3_main_axis(rough[j]) > vec3_main_axis(rough[j + 1])) {
        const vec3 swapped = rough[j];
        rough[j] = rough[j + 1];
        rough[j + 1] = swapped;
      }
  shortest[0] = shortest[1] = shortest[2] = INFINITY;
  for (int64_t loop = 0; loop < soup->part_start[soup->n_parts]; ++loop) {
    points = sve_soup_loop(soup, loop, &n);
    for (int64_t i = 0; i < n; ++i) {
      const vec3 e = edge(soup, n, points, i);
      const vec3 parts = {{vec3_dot(e, rough[0]), vec3_dot(e, rough[1]), vec3_dot(e, rough[2])}};
      const int j = vec3_main_axis(parts);
      if (n != 4 || !(fabs(parts.at[j]) > 0.995 * vec3_norm(e)))
        return false;
      sums[j] = vec3_add(sums[j], parts.at[j], e); /* Long edges count most: their directions are surest. */
      shortest[j] = fmin(shortest[j], fabs(parts.at[j]));
    }
  }
  axes[2] = soup->dimension == 2 ? soup->normal : vec3_snap(vec3_unit(sums[2]));
  axes[0] = vec3_snap(vec3_normal_to(sums[0], axes[2]));
  axes[1] = vec3_snap(vec3_cross(axes[2], axes[0]));
  return true;
}

typedef struct {
  double height;
  int64_t point;
} entry;

static int by_height(const void *a, const void *b)
{
  const double x = ((const entry *)a)->height, y = ((const entry *)b)->height;
  return (x > y) - (x < y);
}

/* Groups the sorted nodes into levels, and adds level * stride to their lattice nodes. With a `spacing`
 * above 0, the levels must be multiples of it, and those that have no node count too.
 * @return The number of levels, or 0 if the nodes are on none or there are more than `room`. */
static int64_t find_levels(int64_t n, const entry *sorted, double tolerance, double spacing, int64_t room,
                           double *levels, int64_t stride, int64_t *point_node)
{
  int64_t count = 0;
  for (int64_t first = 0, end = 0; first < n; first = end) {
    while (end < n && sorted[end].height - sorted[first].height <= tolerance)
      ++end;
    const double level = sorted[(first + end) / 2].height;
    const double steps = spacing > 0 && count > 0 ? (level - levels[count - 1]) / spacing : 1;
    if (fabs(steps - round(steps)) > 0.01 || steps < 0.5 || (double)count + round(steps) > (double)room)
      return 0;
    for (int64_t left = llround(steps) - 1; left >= 0; --left)
      levels[count++] = level - (double)left * spacing;
    for (int64_t i = first; i < end; ++i)
      point_node[sorted[i].point] += (count - 1) * stride;
  }
  return count;
}

/* The low corner of the box that a part is, or -1. */
static int64_t find_box(sve_soup *soup, const sve_box_lattice *lattice, int64_t part)
{
  const int64_t n = sve_soup_corners(soup, part), nx = lattice->counts[0], nxy = nx * lattice->counts[1];
  int64_t low = INT64_MAX;
  for (int64_t i = 0; i < n; ++i)
    low = lattice->point_node[soup->corners[i]] < low ? lattice->point_node[soup->corners[i]] : low;
  int seen = 0;
  for (int64_t i = 0; i < n; ++i)
    for (int a = 0; a < 1 << soup->dimension; ++a)
      seen |= (lattice->point_node[soup->corners[i]] == low + (a & 1) + (a >> 1 & 1) * nx + (a >> 2) * nxy)
              << a;
  const bool inside = low % nx < nx - 1 && low % nxy < nxy - nx;
  return n == 1 << soup->dimension && seen == (1 << n) - 1 && inside ? low : -1;
}

sve_status sve_soup_find_lattice(sve_soup *soup, sve_box_lattice *lattice, bool *found)
{
  *found = false;
  double shortest[3];
  if (!find_axes(soup, lattice->axes, shortest))
    return SVE_OK;
  const int64_t room = 2 * soup->n_points + 4096;
  entry *sorted = SVE_TAKE(soup->pool, soup->n_points, entry);
  lattice->point_node = SVE_TAKE(soup->pool, soup->n_points, int64_t);
  lattice->owner_node = SVE_TAKE(soup->pool, soup->n_parts, int64_t);
  for (int j = 0; j < 3; ++j)
    lattice->nodes[j] = SVE_TAKE(soup->pool, room, double);
  SVE_TRY(sve_pool_check(soup->context, soup->pool));
  lattice->counts[2] = 1;
  lattice->nodes[2][0] = soup->height;

  int64_t stride = 1;
  for (int j = 0; j < soup->dimension; stride *= lattice->counts[j++]) {
    int64_t n = 0;
    for (int64_t p = 0; p < soup->n_points; ++p)
      if (soup->node[p] == p)
        sorted[n++] = (entry){vec3_dot(soup->x[p], lattice->axes[j]), p};
    qsort(sorted, (size_t)n, sizeof *sorted, by_height);
    lattice->counts[j] = find_levels(n, sorted, fmin(soup->tolerance, 0.02 * shortest[j]),
                                     soup->import->dual ? shortest[j] : 0, room, lattice->nodes[j], stride,
                                     lattice->point_node);
    /* A lattice that is nearly all empty would cost more than simplices do. */
    if (lattice->counts[j] < 2 || (double)stride * (double)lattice->counts[j] > 2e7 + 500 * (double)n)
      return SVE_OK;
  }
  for (int64_t p = 0; p < soup->n_points; ++p)
    if (soup->node[p] != p)
      lattice->point_node[p] = soup->node[p] < 0 ? -1 : lattice->point_node[soup->node[p]];
  for (int64_t part = 0; part < soup->n_parts; ++part)
    if ((lattice->owner_node[part] = find_box(soup, lattice, part)) < 0)
      return SVE_OK;
  *found = true;
  return SVE_OK;
}
