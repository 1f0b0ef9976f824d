/* From the rows of a frame to a geometry with arrays. */
#include "common/tracks.h"
#include "prepare/repair.h"
#include "text/grid.h"

static sve_status shape_grid(sve_context *context, const sve_text_grid *grid, sve_data *frame)
{
  sve_geometry *shape = &frame->geometry;
  double widest = 0;
  for (int a = 0; a < 3; ++a) {
    shape->counts[a] = grid->axes[a].count;
    shape->kind = grid->axes[a].count > 1 && grid->axes[a].spacing == 0 ? SVE_RECTILINEAR : shape->kind;
    widest = fmax(widest, grid->axes[a].spacing * grid->to_metres[a]);
  }
  for (int a = 0; a < 3 && shape->kind == SVE_IMAGE; ++a) {
    shape->origin[a] = grid->lines[a][0] * grid->to_metres[a];
    shape->spacing[a] = shape->counts[a] > 1 ? grid->axes[a].spacing * grid->to_metres[a] : widest;
  }
  for (int a = 0; a < 3 && shape->kind == SVE_RECTILINEAR; ++a) {
    double *lines = sve_data_take(context, frame, shape->counts[a], sizeof *lines);
    if (!(shape->coordinates[a] = lines))
      return SVE_ERR_MEMORY;
    for (int64_t i = 0; i < shape->counts[a]; ++i)
      lines[i] = grid->lines[a][i] * grid->to_metres[a];
  }
  return SVE_OK;
}

static sve_status place_points(const sve_table *table, int64_t n, const int *row_at, double *points,
                               sve_data *frame)
{
  for (int64_t k = 0; points && k < 3 * n; ++k)
    points[k] = table_position(table, (int)(k % 3), row_at[k / 3]) * fabs(table->scales[k % 3]);
  frame->geometry.points = points;
  return points ? SVE_OK : SVE_ERR_MEMORY;
}

/* A vertex for each valid row. */
static sve_status shape_vertices(sve_context *context, const sve_table *table, const sve_part *part,
                                 int *row_at, sve_data *frame)
{
  int64_t n = 0;
  for (int64_t row = part->first; row < part->first + part->count; ++row)
    if (!isnan(table->velocity[3 * row]))
      row_at[n++] = (int)row;
  return place_points(table, n, row_at, sve_add_vertices(context, n, frame), frame);
}

/* Gives the array's values, which are NaN where a point has no row. */
static double *place_array(sve_context *context, sve_array array, const double *values, const int *row_at,
                           sve_data *frame)
{
  const int64_t n = sve_geometry_count(&frame->geometry, SVE_AT_POINTS), width = array.components;
  double *placed = sve_data_add_array(context, frame, array);
  for (int64_t point = 0; placed && point < n; ++point)
    for (int c = 0; c < width; ++c) {
      const double value = row_at[point] < 0 ? NAN : values[width * row_at[point] + c];
      placed[width * point + c] = isfinite(value) ? value : NAN;
    }
  return placed;
}

/* The other named columns of numbers, as they are written. */
static sve_status add_columns(sve_context *context, const sve_table *table, const int *row_at,
                              sve_data *frame)
{
  SVE_EACH_COLUMN (column, table) {
    if (table_role(table, column) < SVE_FLAG || column->name.text.n == 0 || column->word_line ||
        !column->filled)
      continue;
    const size_t size = column->name.text.n + sizeof " 1000";
    char *name = sve_data_take(context, frame, 1, size);
    if (!name)
      return SVE_ERR_MEMORY;
    memcpy(name, column->name.text.at, column->name.text.n);
    if (strcmp(name, "Velocity") == 0 || strcmp(name, SVE_VECTOR_STATUS) == 0 ||
        sve_data_array(frame, name, SVE_AT_POINTS))
      sve_append(name, size, " %d", frame->n_arrays + 1);
    if (!place_array(context, (sve_array){.name = name, .components = 1}, column->values, row_at, frame))
      return SVE_ERR_MEMORY;
  }
  return SVE_OK;
}

static sve_status add_uncertainty(sve_context *context, const sve_table *table, const int *row_at,
                                  sve_data *frame)
{
  const sve_array array = {.name = "VelocityUncertainty", .components = 3};
  return !table->uncertainty || place_array(context, array, table->uncertainty, row_at, frame)
             ? SVE_OK
             : SVE_ERR_MEMORY;
}

static sve_status repair(sve_context *context, const sve_settings *settings, double *velocity, uint8_t *marks,
                         const sve_text_grid *grid, sve_data *frame)
{
  const sve_geometry *shape = &frame->geometry;
  const bool may_be_piv = shape->kind == SVE_IMAGE || sve_settings_is_set(settings, "MedianTest");
  const sve_repairs repairs = {.median_test = may_be_piv && sve_settings_number(settings, "MedianTest") != 0,
                               .median_threshold = sve_settings_number(settings, "MedianThreshold"),
                               .median_noise = sve_settings_number(settings, "MedianNoise"),
                               .largest_hole = (int)sve_settings_number(settings, "LargestHole")};
  sve_lattice lattice = {0};
  for (int a = 0; a < 3; ++a) {
    lattice.size[a] = shape->counts[a];
    lattice.lines[a] = grid->curved || grid->axes[a].spacing > 0 ? NULL : grid->lines[a];
  }
  const int64_t n = sve_geometry_count(shape, SVE_AT_POINTS);
  double outliers = 0;
  for (int64_t i = 0; i < n; ++i)
    outliers += isfinite(velocity[3 * i] + velocity[3 * i + 1] + velocity[3 * i + 2]);
  SVE_TRY(sve_repair(context, &lattice, &repairs, velocity, marks));
  for (int64_t i = 0; i < n; ++i)
    outliers -= marks[i] == SVE_MEASURED;
  const sve_note note = {.name = "MedianOutliers", .count = 1, .numbers = &outliers};
  return repairs.median_test ? sve_data_add_note(context, frame, note) : SVE_OK;
}

sve_status sve_make_text_frame(sve_context *context, sve_pool *scratch, const sve_table *table,
                               const sve_part *part, const sve_text_grid *grid, sve_data *frame,
                               char doubt[SVE_MESSAGE_SIZE])
{
  int *row_at = SVE_TAKE(scratch, grid ? grid->count : part->count, int);
  SVE_TRY(sve_pool_check(context, scratch));
  if (grid)
    SVE_TRY(sve_place_rows(context, table, part, grid, row_at, doubt));
  if (grid && grid->curved) {
    frame->geometry =
        (sve_geometry){.kind = SVE_CURVED, .counts = {part->size[0], part->size[1], part->size[2]}};
    SVE_TRY(place_points(table, part->count, row_at,
                         sve_data_take(context, frame, part->count, 3 * sizeof(double)), frame));
  } else
    SVE_TRY(grid ? shape_grid(context, grid, frame) : shape_vertices(context, table, part, row_at, frame));
  SVE_TRY(add_uncertainty(context, table, row_at, frame));
  SVE_TRY(add_columns(context, table, row_at, frame));
  if (!grid)
    SVE_TRY(sve_add_track_arrays(context, table, row_at, frame));
  const sve_array status = {.name = SVE_VECTOR_STATUS, .components = 1, .type = SVE_UINT8},
                  vectors = {.name = "Velocity", .components = 3, .role = SVE_ACTIVE_VECTORS};
  uint8_t *marks = grid ? sve_data_add_array(context, frame, status) : NULL;
  double *velocity = place_array(context, vectors, table->velocity, row_at, frame);
  if (!velocity || (grid && !marks))
    return SVE_ERR_MEMORY;
  return grid ? repair(context, table->settings, velocity, marks, grid, frame) : SVE_OK;
}
