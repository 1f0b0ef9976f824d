#include "series/derived/wall.h"
#include "series/round/round.h"

#include "series/noise/noise.h"

/* Enough phases of a cycle to place a wall and find its noise; each more costs a read and a fit. */
enum { CALIBRATION_FRAMES = 8 };

uint64_t sve_wall_key(const sve_series_frame *frame)
{
  return sve_hash(frame->fingerprint, frame->fraction.values, frame->fraction.count * sizeof(double));
}

static sve_status surface_in_mesh(sve_call *call, const sve_geometry *given, const sve_domain *domain,
                                  sve_wall_surface *surface)
{
  const int d = domain->dimension;
  sve_cell_lists cells;
  SVE_TRY(sve_list_cells(call->context, &call->pool, given, &cells));
  const int64_t n_points = sve_geometry_count(given, SVE_AT_POINTS);
  double *points = SVE_TAKE(&call->pool, d * n_points, double);
  int64_t *faces = SVE_TAKE(&call->pool, d * cells.count, int64_t), n_faces = 0;
  SVE_TRY(sve_call_check(call));
  for (int64_t p = 0; p < n_points; ++p) {
    vec3 x;
    sve_geometry_point(given, p, x.at);
    vec3_store(d, sve_position_to_mesh(domain, x), points, p);
  }
  for (int64_t cell = 0; cell < cells.count; ++cell)
    if (cells.start[cell + 1] - cells.start[cell] == d) {
      for (int a = 0; a < d; ++a)
        faces[n_faces * d + a] = cells.points[cells.start[cell] + a];
      ++n_faces;
    }
  *surface = (sve_wall_surface){n_points, n_faces, points, faces};
  return n_faces > 0
             ? SVE_OK
             : sve_context_fail(call->context, SVE_ERR_INPUT,
                                d == 3
                                    ? "WallSurface has no polygons. Give the wall of this 3D flow as a "
                                      "surface of triangles."
                                    : "WallSurface has no lines. Give the wall of this 2D flow as a curve in "
                                      "its plane, from Slice or Feature Edges.");
}

static void finish_shape(void *shape)
{
  sve_data_release(&((sve_wall_shape *)shape)->data);
}

static sve_status shape_in_world(sve_context *context, const sve_series_wall *wall, sve_wall_shape *shape)
{
  const sve_wall_layout layout = sve_wall_get_layout(wall->fit);
  const sve_domain *domain = wall->domain;
  const int d = domain->dimension;
  const int64_t n = layout.surface.n_points, n_faces = layout.surface.n_faces;
  sve_data *data = &shape->data;
  double *points = sve_data_take(context, data, 3 * n, sizeof *points);
  int64_t *start = sve_data_take(context, data, n_faces + 1, sizeof *start);
  int64_t *corners = sve_data_take(context, data, d * n_faces, sizeof *corners);
  uint8_t *types = sve_data_take(context, data, n_faces, sizeof *types);
  data->geometry = (sve_geometry){.kind = SVE_CELLS,
                                  .n_points = n,
                                  .n_cells = n_faces,
                                  .points = points,
                                  .cell_types = types,
                                  .cell_start = start,
                                  .cell_points = corners};
  /* Lines that are lit by normals in their own plane would be black. */
  float *normals = sve_data_add_array(context, data,
                                      (sve_array){"Normals", SVE_AT_POINTS, 3, SVE_FLOAT32,
                                                  .role = d == 3 ? SVE_ACTIVE_NORMALS : SVE_NO_ROLE});
  if (!points || !start || !corners || !types || !normals)
    return SVE_ERR_MEMORY;
  int64_t n_moving = 0;
  for (int64_t p = 0; p < n; ++p) {
    vec3_store(3, sve_position_to_world(domain, vec3_load(d, layout.surface.points, p)), points, p);
    const vec3 normal = sve_vector_to_world(domain, vec3_load(d, layout.normals, p));
    for (int i = 0; i < 3; ++i)
      normals[3 * p + i] = (float)normal.at[i];
    n_moving += layout.moving[p];
  }
  for (int64_t f = 0; f < n_faces; ++f) {
    for (int a = 0; a < d; ++a)
      corners[f * d + a] = layout.surface.faces[f * d + (sve_domain_is_mirrored(domain) ? d - 1 - a : a)];
    types[f] = d == 3 ? SVE_CELL_TRIANGLE : SVE_CELL_LINE;
    start[f + 1] = (f + 1) * d;
  }
  shape->moving_fraction = n > 0 ? (double)n_moving / (double)n : 0;
  shape->unresolved = layout.unresolved;
  shape->shift = layout.shift;
  shape->voxel_means = layout.sampling == SVE_VOXEL_MEANS;
  return SVE_OK;
}

/* The fluid's share of every box of the mesh's grid, fluid or not. */
static sve_status fraction_of_boxes(sve_call *call, const sve_series_frame *frame,
                                    const sve_import_info *info, const double **result)
{
  double *values = SVE_TAKE(&call->pool, info->n_boxes, double);
  SVE_TRY(sve_call_check(call));
  for (int64_t box = 0; box < info->n_boxes; ++box)
    values[box] = NAN;
  for (int64_t i = 0; i < frame->fraction.count; ++i)
    if (info->boxes[i] >= 0)
      values[info->boxes[i]] = frame->fraction.values[i];
  *result = values;
  return SVE_OK;
}

static void finish(void *object)
{
  sve_series_wall *wall = object;
  sve_drop(wall->shape);
  sve_wall_destroy(wall->fit);
  sve_wall_destroy(wall->swirl_fit);
  sve_drop(wall->domain);
}

sve_status sve_build_wall(sve_call *call, int64_t index, const sve_geometry *given, sve_series_wall **result)
{
  sve_series_frame *frame, *other;
  sve_layout *layout;
  sve_patches *patches = NULL;
  if (!given)
    SVE_TRY(sve_get_patches(call, index, &patches));
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  sve_series_wall *wall = *result = sve_call_create(call, sizeof *wall, finish);
  if (!wall || !(wall->shape = sve_shared_create(call->context, sizeof *wall->shape, finish_shape)))
    return SVE_ERR_MEMORY;
  const sve_domain *domain = wall->domain = sve_share(layout->domain);
  wall->key = sve_wall_key(frame);
  sve_wall_surface surface;
  sve_wall_options options = {.location = domain->location,
                              .sampling = (sve_sampling)sve_number(call, "Sampling"),
                              .motion = (sve_wall_motion)sve_number(call, "WallMotion"),

                              .surface = given ? &surface : NULL};
  SVE_TRY(given ? surface_in_mesh(call, given, domain, &surface)
                : sve_get_true_walls(call, domain, patches, &options.patches));
  if (sve_has_voxel_means(frame, domain) && domain->info->boxes)
    SVE_TRY(fraction_of_boxes(call, frame, domain->info, &options.fluid_fraction));

  const double *velocity[CALIBRATION_FRAMES];
  const int64_t n_frames = call->series->source.n_frames;
  const int64_t n_tried = n_frames < CALIBRATION_FRAMES ? n_frames : CALIBRATION_FRAMES;
  int n = 0;
  for (int64_t k = 0; k < n_tried; ++k) {
    SVE_TRY(sve_get_frame(call, k * n_frames / n_tried, &other));
    if (other->fingerprint == frame->fingerprint && sve_wall_key(other) == wall->key)
      SVE_TRY(sve_get_velocity(call, k * n_frames / n_tried, index, &velocity[n++]));
  }
  bool deforms;
  const double *own, *carried;
  SVE_TRY(sve_get_velocity(call, index, index, &own));
  SVE_TRY(sve_get_carried_velocity(call, index, &carried, &deforms));
  if (n == 0 || carried != own) {
    velocity[0] = carried;
    n = 1;
  }
  /* A wall that creeps would pass for one at rest, and no slip would turn its speed into shear. */
  options.motion = deforms && options.motion == SVE_WALL_MOTION_FOUND ? SVE_WALL_MOVING : options.motion;
  SVE_TRY(sve_wall_create(call->context, domain->mesh, &options, n, velocity, &wall->fit));
  SVE_TRY(sve_fit_swirl(call, frame, &options, wall));
  return shape_in_world(call->context, wall, wall->shape);
}

/* In the mesh's axes. Swirl pulls across the plane. */
static int shear_components(const sve_series_wall *wall)
{
  return sve_is_round(&wall->axis) ? 3 : wall->domain->dimension;
}

static sve_status shear_from_traction(sve_call *call, const sve_series_wall *wall, int64_t index,
                                      double *shear)
{
  sve_series_frame *frame;
  SVE_TRY(sve_get_frame(call, index, &frame));
  const sve_array_choice choice = {"RecoveredStress", frame->velocity.location};
  if (!sve_has_result(call, frame, choice, &(sve_array){0}))
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "The Method 'Recovered Traction' needs the array RecoveredStress. Apply the Stress Velocity "
        "Estimator first, with that among its Results, or use the Method 'Velocity Fit'.");
  sve_field field;
  double unit, *stress;
  SVE_TRY(sve_read_result(call, index, choice, "Method", SVE_TENSOR_COMPONENTS, &field, &unit));
  if (sve_is_round(&wall->axis))
    SVE_TRY(sve_round_traction(call, wall, &field, unit, shear));
  else {
    SVE_TRY(sve_domain_gather(call->context, &call->pool, wall->domain, &field, SVE_TENSOR,
                              wall->domain->location, unit, &stress));
    sve_wall_traction(wall->fit, stress, shear);
  }
  for (int64_t k = 0; k < shear_components(wall) * wall->shape->data.geometry.n_points; ++k)
    if (!isfinite(shear[k]))
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "RecoveredStress has no value at part of the wall. Use the estimator's own Mask.");
  return SVE_OK;
}

sve_status sve_shear_on_wall(sve_call *call, const sve_series_wall *wall, int64_t index, double *shear)
{
  const int d = shear_components(wall);
  const int64_t n = wall->shape->data.geometry.n_points;
  double *in_mesh = SVE_TAKE(&call->pool, d * n, double);
  SVE_TRY(sve_call_check(call));
  if (sve_shear_from_traction(call))
    SVE_TRY(shear_from_traction(call, wall, index, in_mesh));
  else {
    sve_series_window window;
    const double *velocity;
    SVE_TRY(sve_get_window(call, index, true, &window));
    SVE_TRY(sve_get_carried_velocity(call, index, &velocity, &(bool){false}));
    if (velocity == window.values.velocity[0])
      SVE_TRY(sve_get_filtered_velocity(call, index, &velocity));
    SVE_TRY(sve_is_round(&wall->axis) ? sve_round_shear(call, wall, &window, velocity, in_mesh)
                                      : sve_wall_shear(call->context, wall->fit, &window.values.fluid,
                                                       velocity, window.values.viscosity, in_mesh));
  }
  for (int64_t p = 0; p < n; ++p)
    for (int i = 0; i < 3; ++i) {
      shear[3 * p + i] = 0;
      for (int j = 0; j < d; ++j)
        shear[3 * p + i] +=
            in_mesh[d * p + j] * wall->domain->info->frame.axes[j][i] / call->series->unit.pressure;
    }
  return SVE_OK;
}
