/* Finds the plane of 2D data, and collapses a mesh that is one cell thick. */
#include "mesh/import/soup.h"

typedef struct {
  double low, high;
} range;

/* Gives up once the range is wider than `limit`. */
static range heights(const sve_soup *soup, int64_t first_part, int64_t end_part, vec3 direction, double limit)
{
  range r = {INFINITY, -INFINITY};
  const int64_t end = soup->loop_start[soup->part_start[end_part]];
  for (int64_t k = soup->loop_start[soup->part_start[first_part]]; k < end && r.high - r.low <= limit; ++k) {
    const double height = vec3_dot(soup->x[soup->loops[k]], direction);
    r.low = height < r.low ? height : r.low;
    r.high = height > r.high ? height : r.high;
  }
  return r;
}

static vec3 loop_area(const sve_soup *soup, int64_t loop)
{
  int64_t n;
  const int64_t *points = sve_soup_loop(soup, loop, &n);
  return sve_soup_area(soup, n, points);
}

/* The mean normal of the loops that nearly have this one: their rounding errors cancel. */
static vec3 refine_normal(const sve_soup *soup, vec3 normal)
{
  vec3 sum = {{0}};
  for (int64_t loop = 0; loop < soup->part_start[soup->n_parts]; ++loop) {
    const vec3 area = loop_area(soup, loop);
    const double along = vec3_dot(area, normal);
    if (fabs(along) > 0.999 * vec3_norm(area))
      sum = vec3_add(sum, along < 0 ? -1 : 1, area);
  }
  return vec3_snap(vec3_unit(sum));
}

static sve_status find_plane(sve_soup *soup)
{
  vec3 largest = {{0}};
  for (int64_t part = 0; part < soup->n_parts; ++part) {
    const vec3 area = loop_area(soup, part);
    largest = vec3_dot(area, area) > vec3_dot(largest, largest) ? area : largest;
  }
  if (!(vec3_norm(largest) > soup->noise * soup->diameter))
    return sve_soup_all_degenerate(soup);
  soup->normal = refine_normal(soup, vec3_unit(largest));
  const range r = heights(soup, 0, soup->n_parts, soup->normal, INFINITY);
  soup->height = (r.low + r.high) / 2;
  if (r.high - r.low > soup->tolerance + 2e-4 * soup->diameter)
    return sve_fail(
        soup->context, SVE_ERR_INPUT,
        "The data is a curved surface, or lies in several planes (%.2g%% of its size apart), so it "
        "bounds no flow. Give the volume instead, or one plane slice of it.",
        100 * (r.high - r.low) / soup->diameter);
  return SVE_OK;
}

static int64_t end_of_cell(const sve_soup *soup, int64_t part)
{
  int64_t end = part + 1;
  while (end < soup->n_parts && soup->owner[end] == soup->owner[part])
    ++end;
  return end;
}

/* How far a node may lie off the slab's side. At most a tenth of the thickness, or a very thin slab's two
 * sides would be taken for one. */
static double slack(const sve_soup *soup, range slab)
{
  return fmin(soup->tolerance + 1e-3 * (slab.high - slab.low), 0.1 * (slab.high - slab.low));
}

/* Whether every cell reaches from the bottom of the mesh to its top, along about `normal`. */
static bool is_slab(const sve_soup *soup, vec3 *normal, range *slab)
{
  const range first = heights(soup, 0, end_of_cell(soup, 0), *normal, INFINITY);
  const double limit = 1.5 * (first.high - first.low) + 0.01 * soup->diameter;
  *slab = heights(soup, 0, soup->n_parts, *normal, limit);
  if (slab->high - slab->low > limit)
    return false;
  *normal = refine_normal(soup, *normal);
  *slab = heights(soup, 0, soup->n_parts, *normal, INFINITY);
  const double margin = slack(soup, *slab);
  for (int64_t part = 0, end; part < soup->n_parts; part = end) {
    end = end_of_cell(soup, part);
    const range r = heights(soup, part, end, *normal, INFINITY);
    if (r.low > slab->low + margin || r.high < slab->high - margin)
      return false;
  }
  return margin > 0;
}

static bool lies_below(const sve_soup *soup, int64_t loop, vec3 normal, double height)
{
  int64_t n;
  const int64_t *points = sve_soup_loop(soup, loop, &n);
  for (int64_t i = 0; i < n; ++i)
    if (vec3_dot(soup->x[points[i]], normal) > height)
      return false;
  return true;
}

/* A wedge is given as a slab of no thickness, its middle plane. Its other faces stand upright on that. */
static bool is_bottom(const sve_soup *soup, int64_t loop, vec3 normal, range slab)
{
  if (slab.high > slab.low)
    return lies_below(soup, loop, normal, slab.low + slack(soup, slab));
  int64_t n;
  const int64_t *points = sve_soup_loop(soup, loop, &n);
  const vec3 area = loop_area(soup, loop);
  return 2 * fabs(vec3_dot(area, normal)) > vec3_norm(area) &&
         vec3_dot(sve_soup_mean(soup, n, points), normal) < slab.low;
}

/* Fills `flat` with the faces at the bottom, and moves all nodes to the middle plane. */
static sve_status take_bottom(const sve_soup *soup, range slab, sve_soup *flat)
{
  const int64_t n_loops = soup->part_start[soup->n_parts];
  flat->dimension = 2;
  flat->height = (slab.low + slab.high) / 2;
  flat->n_parts = 0;
  flat->x = SVE_TAKE(soup->pool, soup->n_points, vec3);
  flat->node = SVE_TAKE(soup->pool, soup->n_points, int64_t);
  flat->owner = SVE_TAKE(soup->pool, n_loops, int64_t);
  flat->twin = SVE_TAKE(soup->pool, n_loops, int64_t);
  flat->part_start = SVE_TAKE(soup->pool, n_loops + 1, int64_t);
  flat->loop_start = SVE_TAKE(soup->pool, n_loops + 1, int64_t);
  flat->loops = SVE_TAKE(soup->pool, soup->loop_start[n_loops], int64_t);
  SVE_TRY(sve_pool_check(soup->context, soup->pool));
  for (int64_t p = 0; p < soup->n_points; ++p)
    flat->x[p] = vec3_add(soup->x[p], flat->height - vec3_dot(soup->x[p], flat->normal), flat->normal);
  int64_t end = 0;
  for (int64_t part = 0; part < soup->n_parts; ++part)
    for (int64_t loop = soup->part_start[part]; loop < soup->part_start[part + 1]; ++loop) {
      if (!is_bottom(soup, loop, flat->normal, slab))
        continue;
      for (int64_t k = soup->loop_start[loop]; k < soup->loop_start[loop + 1]; ++k)
        flat->loops[end++] = soup->loops[k];
      flat->owner[flat->n_parts++] = soup->owner[part];
      flat->part_start[flat->n_parts] = flat->n_parts;
      flat->loop_start[flat->n_parts] = end;
    }
  return SVE_OK;
}

/* Cells without a face at the bottom, such as most tetrahedra, only receive results. The others then do not
 * stand straight on their faces, so their samples keep their own centres. */
static sve_status adopt_leaning_cells(sve_soup *soup, const sve_soup *flat)
{
  bool leaning = false;
  for (int64_t part = 0, i = 0; part < soup->n_parts; ++part) {
    while (i < flat->n_parts && flat->owner[i] < soup->owner[part])
      ++i;
    if (i == flat->n_parts || flat->owner[i] != soup->owner[part]) {
      leaning = true;
      soup->passive[soup->owner[part]] = 1;
    }
  }
  if (!leaning)
    return SVE_OK;
  vec3 *centers = soup->import->sample_centers = SVE_TAKE(&soup->import->pool, soup->cells->n_cells, vec3);
  SVE_TRY(sve_pool_check(soup->context, &soup->import->pool));
  for (int64_t part = 0, end; part < soup->n_parts; part = end) {
    end = end_of_cell(soup, part);
    for (int64_t i = part; i < end; ++i)
      centers[soup->owner[part]] = vec3_add(centers[soup->owner[part]], 1 / (double)(end - part),
                                            sve_soup_mean(soup, sve_soup_corners(soup, i), soup->corners));
  }
  return SVE_OK;
}

/* Leaves the soup as it is unless every node lies over a node at the bottom. */
static sve_status collapse(sve_soup *soup, vec3 normal, range slab)
{
  sve_soup flat = *soup;
  flat.normal = normal;
  SVE_TRY(take_bottom(soup, slab, &flat));
  SVE_TRY(sve_soup_merge(&flat));
  for (int64_t p = 0; p < soup->n_points; ++p)
    if (soup->node[p] == p && flat.node[p] < 0)
      return SVE_OK;
  SVE_TRY(adopt_leaning_cells(soup, &flat));
  for (int64_t p = 0; p < soup->n_points; ++p)
    soup->node[p] = soup->node[p] < 0 ? -1 : flat.node[soup->node[p]];
  flat.node = soup->node;
  flat.clock = soup->clock;
  *soup = flat;
  const sve_finding duplicate = soup->import->info.duplicate;
  SVE_TRY(sve_soup_clean(soup));
  soup->import->info.duplicate = duplicate;
  return SVE_OK;
}

/* If the mesh is a slab, every cell has a corner at its bottom and its top, and the cells at that corner
 * include one with a face there. So the faces at the first cell's corners are all that need trying. */
static bool touches_first_part(const sve_soup *soup, int64_t loop)
{
  int64_t n;
  const int64_t *points = sve_soup_loop(soup, loop, &n);
  for (int64_t i = 0; i < n; ++i)
    if (soup->stamp[points[i]] == soup->clock)
      return true;
  return false;
}

sve_status sve_soup_flatten(sve_soup *soup)
{
  if (soup->dimension == 2)
    return find_plane(soup);
  if (soup->import->dual)
    return SVE_OK;
  vec3 thinnest = {{0}};
  range least = {0, INFINITY}, slab;
  sve_soup_corners(soup, 0);
  for (int64_t loop = 0; loop < soup->part_start[soup->n_parts]; ++loop) {
    if (!touches_first_part(soup, loop))
      continue;
    vec3 normal = vec3_unit(loop_area(soup, loop));
    if (fabs(vec3_dot(normal, thinnest)) < 0.999 && is_slab(soup, &normal, &slab) &&
        slab.high - slab.low < least.high - least.low) {
      thinnest = normal;
      least = slab;
    }
  }
  if (!isinf(least.high))
    return collapse(soup, thinnest, least);
  sve_wedge wedge;
  if (!sve_soup_find_wedge(soup, &wedge, &thinnest))
    return SVE_OK;
  const double middle = vec3_dot(vec3_of(wedge.point), thinnest);
  SVE_TRY(collapse(soup, thinnest, (range){middle, middle}));
  if (soup->dimension == 2)
    soup->import->info.wedge = wedge;
  return SVE_OK;
}
