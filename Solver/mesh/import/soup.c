/* Selects and cleans the fluid parts. */
#include "mesh/import/soup.h"

#include "mesh/import/keys.h"

#include <float.h>
#include <inttypes.h>

int64_t sve_soup_corners(sve_soup *soup, int64_t part)
{
  int64_t n = 0;
  ++soup->clock;
  for (int64_t k = soup->loop_start[soup->part_start[part]]; k < soup->loop_start[soup->part_start[part + 1]];
       ++k)
    if (soup->stamp[soup->loops[k]] != soup->clock) {
      soup->stamp[soup->loops[k]] = soup->clock;
      soup->corners[n++] = soup->loops[k];
    }
  return n;
}

vec3 sve_soup_mean(const sve_soup *soup, int64_t n, const int64_t *points)
{
  const vec3 first = soup->x[points[0]];
  vec3 sum = {{0}};
  for (int64_t i = 1; i < n; ++i)
    sum = vec3_add(sum, 1, vec3_sub(soup->x[points[i]], first));
  return vec3_add(first, 1 / (double)n, sum);
}

vec3 sve_soup_area(const sve_soup *soup, int64_t n, const int64_t *points)
{
  const vec3 first = soup->x[points[0]];
  vec3 area = {{0}};
  for (int64_t i = 2; i < n; ++i)
    area = vec3_add(area, 0.5,
                    vec3_cross(vec3_sub(soup->x[points[i - 1]], first), vec3_sub(soup->x[points[i]], first)));
  return area;
}

static bool ascends(int64_t n, const int64_t *start)
{
  for (int64_t i = 0; i < n; ++i)
    if (start[i + 1] < start[i])
      return false;
  return start[0] == 0;
}

static sve_status check_cells(sve_context *context, const sve_import_cells *cells)
{
  if (cells->n_parts < 1 || cells->n_points < 1 || cells->n_blends < 0)
    return sve_fail(context, SVE_ERR_INPUT, "The data has no cells. Grid or triangulate its points.");
  if (!ascends(cells->n_parts, cells->part_start) ||
      !ascends(cells->part_start[cells->n_parts], cells->loop_start) ||
      (cells->n_blends && !ascends(cells->n_blends, cells->blend_start)))
    return sve_fail(context, SVE_ERR_INPUT, "Arrays of starts must begin with 0 and never decrease.");
  for (int64_t k = 0; cells->n_blends && k < cells->blend_start[cells->n_blends]; ++k)
    if (cells->blend_points[k] < 0 || cells->blend_points[k] >= cells->n_points)
      return sve_fail(context, SVE_ERR_INPUT, "A cell names a point that does not exist. Repair the mesh.");
  for (int64_t part = 0; part < cells->n_parts; ++part) {
    const int64_t cell = cells->part_cell[part], *loop = &cells->part_start[part];
    if (cell < (part ? cells->part_cell[part - 1] : 0) || cell >= cells->n_cells)
      return sve_fail(context, SVE_ERR_INPUT, "List the parts cell after cell, for existing cells only.");
    if (cells->part_kind[part] != SVE_PART_SOLID && loop[1] - loop[0] != 1)
      return sve_fail(context, SVE_ERR_INPUT, "Cell %" PRId64 " is no solid: give its parts one loop.", cell);
    for (int64_t k = cells->loop_start[loop[0]]; k < cells->loop_start[loop[1]]; ++k)
      if (cells->loop_points[k] < 0 || cells->loop_points[k] >= cells->n_points + cells->n_blends)
        return sve_fail(context, SVE_ERR_INPUT,
                        "Cell %" PRId64 " names a point that does not exist. Repair the mesh.", cell);
  }
  return SVE_OK;
}

static sve_status allocate(sve_soup *soup)
{
  const sve_import_cells *cells = soup->cells;
  const int64_t n_loops = cells->part_start[cells->n_parts];
  sve_pool *pool = soup->pool;
  soup->n_points = cells->n_points + cells->n_blends;
  soup->x = SVE_TAKE(pool, soup->n_points, vec3);
  soup->node = SVE_TAKE(pool, soup->n_points, int64_t);
  soup->read = SVE_TAKE(pool, soup->n_points, uint8_t);
  soup->corners = SVE_TAKE(pool, soup->n_points, int64_t);
  soup->stamp = SVE_TAKE(pool, soup->n_points, int64_t);
  soup->passive = SVE_TAKE(pool, cells->n_cells, uint8_t);
  soup->owner = SVE_TAKE(pool, cells->n_parts, int64_t);
  soup->twin = SVE_TAKE(pool, cells->n_parts, int64_t);
  soup->part_start = SVE_TAKE(pool, cells->n_parts + 1, int64_t);
  soup->loop_start = SVE_TAKE(pool, n_loops + 1, int64_t);
  soup->loops = SVE_TAKE(pool, cells->loop_start[n_loops], int64_t);
  return sve_pool_check(soup->context, pool);
}

/* Also sets the flags of the blends, which are fluid if all their points are. */
static void place_points(sve_soup *soup, const uint8_t *user_fluid, uint8_t *fluid)
{
  const sve_import_cells *cells = soup->cells;
  for (int64_t p = 0; p < cells->n_points; ++p) {
    soup->x[p] = vec3_of(&cells->points[3 * p]);
    fluid[p] = !user_fluid || user_fluid[p];
  }
  for (int64_t b = 0, p = cells->n_points; b < cells->n_blends; ++b, ++p) {
    fluid[p] = true;
    for (int64_t k = cells->blend_start[b]; k < cells->blend_start[b + 1]; ++k) {
      soup->x[p] = vec3_add(soup->x[p], cells->blend_weights[k], soup->x[cells->blend_points[k]]);
      fluid[p] = fluid[p] && fluid[cells->blend_points[k]];
    }
  }
}

/* Counts the fluid points of a part, and all its points. */
static int64_t count_fluid(const sve_import_cells *cells, const uint8_t *fluid, int64_t part, int64_t *n)
{
  const int64_t first = cells->loop_start[cells->part_start[part]];
  int64_t count = 0;
  *n = cells->loop_start[cells->part_start[part + 1]] - first;
  for (int64_t k = 0; k < *n; ++k)
    count += fluid[cells->loop_points[first + k]];
  return count;
}

static void copy_part(sve_soup *soup, int64_t part)
{
  const sve_import_cells *cells = soup->cells;
  int64_t n_loops = soup->part_start[soup->n_parts], end = soup->loop_start[n_loops];
  for (int64_t loop = cells->part_start[part]; loop < cells->part_start[part + 1]; ++loop) {
    for (int64_t k = cells->loop_start[loop]; k < cells->loop_start[loop + 1]; ++k)
      soup->read[soup->loops[end++] = cells->loop_points[k]] = 1;
    soup->loop_start[++n_loops] = end;
  }
  soup->owner[soup->n_parts] = cells->part_cell[part];
  soup->part_start[++soup->n_parts] = n_loops;
}

/* Coordinates may have passed through single precision or six printed digits. */
static sve_status measure(sve_soup *soup)
{
  box3 box = box3_empty();
  bool single = true;
  for (int64_t p = 0; p < soup->n_points; ++p) {
    if (!soup->read[p])
      continue;
    if (!(vec3_norm(soup->x[p]) < FLT_MAX))
      return sve_fail(soup->context, SVE_ERR_INPUT, "Point %" PRId64 " is not finite. Repair the mesh.", p);
    box3_include(&box, soup->x[p]);
    for (int j = 0; j < 3 && p < soup->cells->n_points; ++j)
      single = single && (double)(float)soup->x[p].at[j] == soup->x[p].at[j];
  }
  const double reach = fmax(vec3_norm(box.low), vec3_norm(box.high));
  soup->diameter = vec3_norm(vec3_sub(box.high, box.low));
  soup->noise = 1e-12 * soup->diameter + 8 * DBL_EPSILON * reach;
  soup->tolerance = 1e-5 * soup->diameter + (single ? 4 * FLT_EPSILON * reach : soup->noise);
  return SVE_OK;
}

sve_status sve_soup_select(sve_soup *soup, const sve_import_options *options)
{
  const sve_import_cells *cells = soup->cells;
  SVE_TRY(check_cells(soup->context, cells));
  SVE_TRY(allocate(soup));
  uint8_t *fluid = SVE_TAKE(soup->pool, soup->n_points, uint8_t);
  SVE_TRY(sve_pool_check(soup->context, soup->pool));
  place_points(soup, options->fluid[SVE_AT_POINTS], fluid);

  const uint8_t *cell_fluid = options->fluid[SVE_AT_CELLS];
  bool has_area = false;
  int64_t n;
  soup->dimension = 2;
  for (int64_t part = 0; part < cells->n_parts; ++part) {
    has_area = has_area || cells->part_kind[part] <= SVE_PART_POLYGON;
    if (cells->part_kind[part] == SVE_PART_SOLID && (!cell_fluid || cell_fluid[cells->part_cell[part]]) &&
        count_fluid(cells, fluid, part, &n) > 0)
      soup->dimension = 3;
  }
  if (!has_area)
    return sve_fail(
        soup->context, SVE_ERR_INPUT,
        "The data has only points or lines, and no cells with area or volume. Grid or triangulate it.");

  const int kind = soup->dimension == 3 ? SVE_PART_SOLID : SVE_PART_POLYGON;
  for (int64_t part = 0; part < cells->n_parts; ++part) {
    const int64_t cell = cells->part_cell[part];
    if (cells->part_kind[part] != kind)
      soup->passive[cell] |= cells->part_kind[part] > kind && cells->part_kind[part] != SVE_PART_CENTER;
    else if (soup->import->dual ||
             ((!cell_fluid || cell_fluid[cell]) && count_fluid(cells, fluid, part, &n) == n))
      copy_part(soup, part);
  }
  if (soup->n_parts == 0)
    return sve_import_no_fluid(soup->context);
  SVE_TRY(measure(soup));
  return soup->diameter > 0 ? SVE_OK : sve_soup_all_degenerate(soup);
}

/* Writes a loop's nodes from `end` on, without repeats. @return The new end: `end` if it has collapsed. */
static int64_t clean_loop(sve_soup *soup, int64_t from, int64_t to, int64_t end)
{
  const int64_t first = end;
  for (int64_t k = from; k < to; ++k) {
    const int64_t node = soup->node[soup->loops[k]];
    if (end - first >= 2 && soup->loops[end - 2] == node)
      --end; /* A spike that goes out and comes back. */
    else if (end == first || soup->loops[end - 1] != node)
      soup->loops[end++] = node;
  }
  if (end > first && soup->loops[end - 1] == soup->loops[first])
    --end;
  return end - first < 3 ? first : end;
}

sve_status sve_soup_clean(sve_soup *soup)
{
  sve_keys keys;
  SVE_TRY(sve_keys_create(soup->context, soup->pool, soup->n_parts, &keys));
  sve_import_info *info = &soup->import->info;
  int64_t kept = 0, loop = 0, from = 0; /* The lists shrink in place, behind `loop` and `from`. */
  for (int64_t part = 0; part < soup->n_parts; ++part) {
    const int64_t end_loop = soup->part_start[part + 1], owner = soup->owner[part];
    int64_t n_loops = soup->part_start[kept];
    for (; loop < end_loop; ++loop) {
      const int64_t to = soup->loop_start[loop + 1];
      const int64_t end = clean_loop(soup, from, to, soup->loop_start[n_loops]);
      from = to;
      if (end > soup->loop_start[n_loops])
        soup->loop_start[++n_loops] = end;
    }
    soup->part_start[kept + 1] = n_loops;
    const int64_t n = sve_soup_corners(soup, kept);
    if (n <= soup->dimension || (soup->dimension == 3 && n_loops - soup->part_start[kept] < 4)) {
      sve_finding_add(&info->degenerate, owner);
      soup->passive[owner] = 1;
      continue;
    }
    soup->owner[kept] = owner;
    soup->twin[kept] = sve_keys_find(&keys, n, soup->corners, kept);
    if (soup->twin[kept] != kept && (kept == 0 || soup->owner[kept - 1] != owner))
      sve_finding_add(&info->duplicate, owner);
    ++kept;
  }
  soup->n_parts = kept;
  return kept ? SVE_OK : sve_soup_all_degenerate(soup);
}

sve_status sve_soup_all_degenerate(const sve_soup *soup)
{
  return sve_fail(soup->context, SVE_ERR_INPUT,
                  "Every fluid cell is degenerate, with no area or volume. Check the points' coordinates.");
}
