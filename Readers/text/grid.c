#include "text/grid.h"

#include "base/dense.h"

#include <stdio.h>

/* A later frame on a shifted grid halves the spacing; rounding changes it by far less. */
static const double LEAST_SPACING_RATIO = 0.7;
/* In steps. Rounded coordinates miss their line by up to 0.3, and a staggered grid by 0.5. */
static const double FARTHEST_FROM_LINE = 0.35;
/* A vessel that fills less of its box than this is no different from scattered points. */
static const double LEAST_FILLED = 0.02;
/* Relative: a plane may be written in single precision. */
static const double PLANE_TOLERANCE = 1e-6;

/* Of its width: a slice through a mesh is flat only to the five digits that ParaView writes. */
static const double THICKEST_PLANE = 1e-4;

#define SHARE_ONE_GRID "All files of a series must share one grid."
#define FIRST_AND_LAST_LINE(table, part) (table)->lines[(part)->first], last_line(table, part)

static int last_line(const sve_table *table, const sve_part *part)
{
  return table->lines[part->first + part->count - 1];
}

static double position_on(const sve_text_grid *grid, const sve_table *table, int axis, int64_t row)
{
  return table_position(table, axis, row) * (fabs(table->scales[axis]) / grid->to_metres[axis]);
}

enum { OUTSIDE = -1, BETWEEN = -2 };

/* The index of the line that x lies on, or one of the above. */
static int64_t locate(const sve_text_grid *grid, int a, double x)
{
  const double *lines = grid->lines[a];
  int64_t low = 0, high = grid->axes[a].count - 1;
  if (high == 0)
    return fabs(x - lines[0]) <= PLANE_TOLERANCE * fabs(x) + grid->thickness / grid->to_metres[a] ? 0
                                                                                                  : OUTSIDE;
  while (high - low > 1)
    *(lines[(low + high) / 2] < x ? &low : &high) = (low + high) / 2;
  const double steps = (x - lines[low]) / (lines[high] - lines[low]);
  if (!(steps > -0.5 && steps < 1.5))
    return OUTSIDE;
  return fabs(steps - (steps >= 0.5)) > FARTHEST_FROM_LINE ? BETWEEN : steps < 0.5 ? low : high;
}

static sve_status fit_axis(sve_context *context, sve_pool *pool, const sve_table *table, const sve_part *part,
                           int a, sve_text_grid *grid)
{
  sve_axis *axis = &grid->axes[a];
  const bool flat = sve_extent_along(table, part, a) <= grid->thickness;
  if (flat && axis->count == 1 && locate(grid, a, position_on(grid, table, a, part->first)) == 0)
    return SVE_OK;
  const int64_t known = axis->occupied, n = flat ? 1 : part->count;
  sve_pool scratch = {0};
  double *x = SVE_TAKE(&scratch, known + n, double);
  SVE_TRY(sve_pool_check(context, &scratch));
  for (int64_t i = 0; i < known + n; ++i)
    x[i] = i < known ? grid->occupied[a][i] : position_on(grid, table, a, part->first + i - known);
  const sve_status status = sve_axis_fit(context, known + n, x, axis);
  grid->lines[a] = grid->occupied[a] = SVE_COPY(pool, x, axis->occupied, double);
  sve_pool_release(&scratch);
  SVE_TRY(status);
  if (axis->spacing > 0)
    grid->lines[a] = SVE_TAKE(pool, axis->count, double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t i = 0; axis->spacing > 0 && i < axis->count; ++i)
    grid->lines[a][i] = axis->origin + axis->spacing * (double)i;
  return SVE_OK;
}

sve_status sve_include_in_grid(sve_context *context, sve_pool *pool, const sve_table *table,
                               const sve_part *part, sve_text_grid *grid)
{
  const bool first = grid->count == 0;
  double occupied = 1, count = 1, extents[3];
  for (int a = 0; a < 3; ++a)
    extents[a] = sve_extent_along(table, part, a);
  sve_sort_ascending(3, extents);
  grid->thickness = first ? THICKEST_PLANE * extents[1] : grid->thickness;
  for (int a = 0; a < 3; ++a) {
    const double spacing = grid->axes[a].spacing;
    grid->to_metres[a] = first ? fabs(table->scales[a]) : grid->to_metres[a];
    SVE_TRY(fit_axis(context, pool, table, part, a, grid));
    if (spacing > 0 && !(grid->axes[a].spacing > LEAST_SPACING_RATIO * spacing))
      return sve_fail(
          context, SVE_ERR_INPUT,
          "The positions in lines %d to %d are not on the grid of the earlier files. " SHARE_ONE_GRID,
          FIRST_AND_LAST_LINE(table, part));
    occupied *= (double)grid->axes[a].occupied;
    count *= (double)grid->axes[a].count;
  }
  /* n scattered points need about n lines each way. */
  const double rows = part->count;
  const bool scattered = first && occupied > fmin(rows / LEAST_FILLED, fmax(rows * rows / 4, rows));
  grid->curved = first && occupied != rows && sve_is_sound_zone(table, part);
  if (grid->curved) {
    grid->count = part->count;
    return SVE_OK;
  }
  if (scattered && part->joins_zones)
    return sve_fail(
        context, SVE_ERR_UNSUPPORTED,
        "The zones in lines %d to %d make no single grid. Open the file with ParaView's Tecplot reader.",
        FIRST_AND_LAST_LINE(table, part));
  if (scattered && part->size[1] > 1)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "The %d points in lines %d to %d are scattered: they are neither on lines along x, y and z, nor "
        "the %d x %d x %d points of their zone in order. The file is truncated, or I and J are wrong. "
        "Otherwise turn on ScatteredPoints.",
        part->count, FIRST_AND_LAST_LINE(table, part), part->size[0], part->size[1], part->size[2]);
  grid->scattered = scattered && table->names.n > 0; /* Without names, wrong columns are as likely. */
  if (grid->scattered)
    return SVE_OK;
  if (scattered)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "The %d points in lines %d to %d are scattered, not on a grid along x, y and z. Check XColumn "
        "and YColumn. For loose points turn on ScatteredPoints.",
        part->count, FIRST_AND_LAST_LINE(table, part));
  if (count > SVE_MOST_VECTORS)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "The positions up to line %d span %g grid points, more than the limit of %d. Export a part of "
        "the field.",
        last_line(table, part), count, SVE_MOST_VECTORS);
  grid->count = (int64_t)count;
  return SVE_OK;
}

/* Whether the rows are all there up to some point of the last grid line, as a cut leaves them. */
static bool ends_early(const sve_table *table, const sve_part *part, const sve_text_grid *grid)
{
  const int last = part->first + part->count - 1;
  for (int a = 0; a < 3 && part->count < grid->count; ++a) {
    const int64_t slab = grid->count / grid->axes[a].count;
    int run = 0;
    while (run < part->count && table_position(table, a, last - run) == table_position(table, a, last))
      ++run;
    if (grid->axes[a].count > 1 && grid->count - part->count < slab && run == part->count % slab)
      return true;
  }
  return false;
}

static bool ends_in_corner(const sve_table *table, const sve_part *part)
{
  const int last = part->first + part->count - 1;
  for (int a = 0; a < 3; ++a) {
    bool below = false, above = false;
    for (int row = part->first; row < last; ++row) {
      below |= table_position(table, a, row) < table_position(table, a, last);
      above |= table_position(table, a, row) > table_position(table, a, last);
    }
    if (below && above)
      return false;
  }
  return true;
}

/* Missing rows are allowed, so a count that falls short is no proof of a cut. */
static sve_status check_for_cut(sve_context *context, const sve_table *table, const sve_part *part,
                                const sve_text_grid *grid, char *doubt)
{
  const bool too_few = part->count < part->announced, early = ends_early(table, part, grid),
             mid_line = !table->ends_in_line_break && part == table->parts + table->n_parts - 1,
             whole = part->count == grid->count;
  if (!early && !(too_few && (whole || (mid_line && !ends_in_corner(table, part)))))
    return SVE_OK;
  snprintf(doubt, SVE_MESSAGE_SIZE, "The %s ends at line %d after %d of %.0f vectors",
           table->n_parts > 1 ? "frame" : "file", last_line(table, part), part->count,
           too_few ? part->announced : (double)grid->count);
  if ((early && (too_few || mid_line)) || (whole && mid_line))
    return sve_fail(context, SVE_ERR_INPUT, "%s: it is truncated. Copy or export it again.", doubt);
  sve_append(doubt, SVE_MESSAGE_SIZE, ": it may be truncated.");
  return SVE_OK;
}

static sve_status check_components(sve_context *context, const sve_table *table, const sve_part *part,
                                   const sve_text_grid *grid)
{
  int dimension = 0;
  for (int a = 0; a < 3; ++a) {
    dimension += grid->axes[a].count > 1;
    if (grid->axes[a].count > 1 && !table->of[SVE_U + a])
      return sve_fail(
          context, SVE_ERR_INPUT,
          "The grid extends along %c, but line %d has no velocity along it. Set %cColumn, or export "
          "one plane to each file.",
          "xyz"[a], table -> names_line, "UVW"[a]);
  }
  if (dimension < 2)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "Lines %d to %d hold one row of vectors, not a field. The file is truncated, or XColumn and "
        "YColumn are wrong.",
        FIRST_AND_LAST_LINE(table, part));
  return SVE_OK;
}

/* Rows that are left out for being invalid make ragged holes. A frame that lacks whole lines, and nothing
 * else, was made on another grid, or was cut at the end of a line. */
static void check_size(const sve_part *part, const sve_text_grid *grid, const int *row_at, char *doubt)
{
  int64_t used[3] = {0}, stride = 1, occupied = 1;
  for (int a = 0; a < 3; stride *= grid->axes[a++].count) {
    const int64_t n = grid->axes[a].count;
    occupied *= grid->axes[a].occupied;
    for (int64_t i = 0; i < n; ++i) {
      int64_t k = 0;
      while (k < grid->count / n && row_at[k % stride + stride * (i + n * (k / stride))] < 0)
        ++k;
      used[a] += k < grid->count / n;
    }
  }
  if (part->count < occupied && part->count == used[0] * used[1] * used[2])
    snprintf(doubt, SVE_MESSAGE_SIZE,
             "A frame has %lld x %lld x %lld vectors, and the series %lld x %lld x %lld: it has another "
             "grid, or is "
             "truncated. The vectors that it lacks were taken as invalid.",
             (long long)used[0], (long long)used[1], (long long)used[2], (long long)grid->axes[0].count,
             (long long)grid->axes[1].count, (long long)grid->axes[2].count);
}

static bool same_vector(const double *u, const double *v)
{
  return (u[0] == v[0] && u[1] == v[1] && u[2] == v[2]) || (isnan(u[0]) && isnan(v[0]));
}

sve_status sve_place_rows(sve_context *context, const sve_table *table, const sve_part *part,
                          const sve_text_grid *grid, int *row_at, char doubt[SVE_MESSAGE_SIZE])
{
  *doubt = 0;
  SVE_TRY(check_components(context, table, part, grid));
  if (grid->curved) {
    if (part->count != grid->count || !sve_is_sound_zone(table, part))
      return sve_fail(
          context, SVE_ERR_INPUT,
          "Lines %d to %d are no whole curved zone of %lld points, as the first frame is. The file is "
          "truncated, or has another grid.",
          FIRST_AND_LAST_LINE(table, part), (long long)grid->count);
    for (int k = 0; k < part->count; ++k)
      row_at[k] = part->first + k;
    return SVE_OK;
  }
  for (int64_t point = 0; point < grid->count; ++point)
    row_at[point] = -1;
  int outside = 0;
  for (int64_t row = part->first; row < part->first + part->count; ++row) {
    int64_t point = 0;
    for (int a = 2; a >= 0 && point >= 0; --a) {
      const double x = position_on(grid, table, a, row);
      const int64_t i = locate(grid, a, x);
      if (i == BETWEEN)
        return sve_fail(context, SVE_ERR_INPUT,
                        "Line %d has %c = %g, which is between the grid lines. " SHARE_ONE_GRID,
                        table->lines[row], "xyz"[a], x);
      point = i == OUTSIDE ? OUTSIDE : point * grid->axes[a].count + i;
    }
    if (point == OUTSIDE)
      ++outside;
    else if (row_at[point] < 0 ||
             same_vector(&table->velocity[3 * row], &table->velocity[3 * (int64_t)row_at[point]]))
      row_at[point] = (int)row;
    else
      return sve_fail(
          context, SVE_ERR_INPUT,
          "Lines %d and %d give different vectors at one position. Export one frame to each file, with "
          "enough digits; for a volume, set ZColumn.",
          table->lines[row_at[point]], table->lines[row]);
  }
  if (outside > 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "%d vectors in lines %d to %d lie outside the grid of the first files. " SHARE_ONE_GRID,
                    outside, FIRST_AND_LAST_LINE(table, part));
  check_size(part, grid, row_at, doubt);
  return check_for_cut(context, table, part, grid, doubt);
}
