/* The fluid of a frame as points and cells of its own. */
#include "mesh/import/import.h"
#include "series/results.h"

static const char FROM_VOXELS_NOTE[] = "FluidAloneOfVoxels";

/* The corners of a linear cell, in the order of its type. */
static int64_t corners_of(const sve_geometry *g, int64_t cell, int64_t room[8], const int64_t **corners,
                          uint8_t *type)
{
  if (!sve_geometry_is_grid(g)) {
    *corners = &g->cell_points[g->cell_start[cell]];
    *type = g->cell_types[cell];
    return g->cell_start[cell + 1] - g->cell_start[cell];
  }
  const int n = sve_import_grid_corners(g->counts, cell, room);
  for (int a = 2; a < n; a += 4) { /* Round each face: a tilted image has no pixels or voxels. */
    const int64_t third = room[a + 1];
    room[a + 1] = room[a];
    room[a] = third;
  }
  *corners = room;
  *type = n == 8 ? SVE_CELL_HEXAHEDRON : SVE_CELL_QUAD;
  return n;
}

/* `flags` has the points with results, and gains those of the cells. */
static sve_status extract(sve_call *call, const sve_geometry *g, uint8_t *flags, sve_selection cells,
                          sve_fluid_alone *alone)
{
  sve_pool *pool = &alone->shared.pool;
  const int64_t n_points = sve_geometry_count(g, SVE_AT_POINTS), *corners;
  int64_t *start = SVE_TAKE(pool, cells.count + 1, int64_t), room[8];
  uint8_t *types = SVE_TAKE(pool, cells.count, uint8_t);
  alone->taken[SVE_AT_CELLS] = (sve_selection){
      cells.count, cells.entries ? SVE_COPY(pool, cells.entries, cells.count, int64_t) : NULL};
  SVE_TRY(sve_pool_check(call->context, pool));
  for (int64_t k = 0; k < cells.count; ++k) {
    const int64_t n = corners_of(g, sve_selected(cells, k), room, &corners, &types[k]);
    start[k + 1] = start[k] + n;
    for (int64_t a = 0; a < n; ++a)
      flags[corners[a]] = 1;
  }
  const sve_selection taken = alone->taken[SVE_AT_POINTS] = sve_select(pool, n_points, flags);
  double *points = SVE_TAKE(pool, 3 * taken.count, double);
  int64_t *cell_points = SVE_TAKE(pool, start[cells.count], int64_t);
  SVE_TRY(sve_pool_check(call->context, pool));
  for (int64_t k = 0; k < taken.count; ++k)
    sve_geometry_point(g, sve_selected(taken, k), &points[3 * k]);
  for (int64_t k = 0; k < cells.count; ++k)
    for (int64_t a = corners_of(g, sve_selected(cells, k), room, &corners, &types[k]); a-- > 0;)
      cell_points[start[k] + a] = sve_place_in(taken, 0, corners[a]);
  alone->geometry = (sve_geometry){.kind = SVE_CELLS,
                                   .n_points = taken.count,
                                   .n_cells = cells.count,
                                   .points = points,
                                   .cell_types = types,
                                   .cell_start = start,
                                   .cell_points = cell_points,
                                   .joined = g->joined};
  return SVE_OK;
}

sve_status sve_get_fluid_alone(sve_call *call, int64_t index, sve_fluid_alone **alone)
{
  sve_series *series = call->series;
  sve_series_frame *frame;
  sve_layout *layout = NULL;
  SVE_TRY(series->scattered ? sve_get_frame(call, index, &frame)
                            : sve_get_layout(call, index, &frame, &layout));
  if ((*alone = sve_series_kept(series, SVE_KEPT_FLUID_ALONE, frame->fingerprint)))
    return sve_call_hold(call, *alone);
  const sve_geometry *g = &frame->data.geometry;
  if (layout && g->parts)
    return sve_fail(
        call->context, SVE_ERR_UNSUPPORTED,
        "The ResultsOn 'Fluid' gives linear cells only, and the input has others. Use 'Input', and "
        "then Threshold on a result.");
  const int64_t n = sve_geometry_count(g, SVE_AT_POINTS);
  uint8_t *flags = SVE_TAKE(&call->pool, n, uint8_t);
  SVE_TRY(sve_call_check(call));
  for (int64_t i = 0; !layout && frame->fluid[SVE_AT_POINTS] && i < n; ++i)
    flags[i] = frame->fluid[SVE_AT_POINTS][i];
  for (int64_t k = 0; layout && k < layout->domain->reached[SVE_AT_POINTS].count; ++k)
    flags[sve_selected(layout->domain->reached[SVE_AT_POINTS], k)] = 1;
  if (!(*alone = sve_call_create(call, sizeof **alone, NULL)))
    return SVE_ERR_MEMORY;
  SVE_TRY(
      extract(call, g, flags, layout ? layout->domain->reached[SVE_AT_CELLS] : (sve_selection){0}, *alone));
  sve_series_keep(series, SVE_KEPT_FLUID_ALONE, frame->fingerprint, *alone);
  return SVE_OK;
}

sve_status sve_add_fluid_arrays(sve_call *call, const sve_fluid_alone *alone, const sve_data *frame,
                                sve_data *data)
{
  sve_context *context = call->context;
  for (int k = 0; k < frame->n_arrays; ++k) {
    sve_array picked = frame->arrays[k];
    if (sve_series_drops_input(call->series, picked.name) || picked.components == 0)
      continue;
    picked.values = NULL;
    void *values = sve_data_add_array(context, data, picked);
    if (!values)
      return SVE_ERR_MEMORY;
    sve_pick_values(frame, &frame->arrays[k], alone->taken[picked.location], values);
  }
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS && alone->taken[at].count > 0; ++at) {
    int64_t *entries = sve_data_add_array(
        context, data, (sve_array){.name = "InputIndex", .location = at, .components = 1, .type = SVE_INT64});
    if (!entries)
      return SVE_ERR_MEMORY;
    for (int64_t k = 0; k < alone->taken[at].count; ++k)
      entries[k] = sve_selected(alone->taken[at], k);
  }
  const bool voxels = frame->geometry.kind == SVE_IMAGE || frame->geometry.voxel_centers;
  return voxels ? sve_note_number(context, data, FROM_VOXELS_NOTE, 1) : SVE_OK;
}

sve_status sve_refuse_fluid_alone(sve_context *context, const sve_data *frame)
{
  if (!sve_data_note(frame, FROM_VOXELS_NOTE))
    return SVE_OK;
  return sve_fail(
      context, SVE_ERR_INPUT,
      "The input is the fluid alone of an image, which has lost the voxels that place the wall and "
      "the openings. Set the estimator's ResultsOn to 'Input'.");
}
