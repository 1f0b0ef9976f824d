/* A reference flow as frames. */
#include "prepare/tool.h"
#include "validation/grids.h"

#include <string.h>
#include <sve/reference.h>

enum { POINTS_PER_REPORT = 16384 };

static sve_status read_grid(sve_context *context, const sve_settings *settings, sve_reference_grid *grid)
{
  SVE_TRY(sve_settings_check(context, settings));
  const sve_reference_flow_kind kind = (sve_reference_flow_kind)sve_settings_number(settings, "Flow");
  *grid = (sve_reference_grid){
      .flow = {.kind = kind,
               .dimension = kind == SVE_FLOW_BELTRAMI ? 3 : (int)sve_settings_number(settings, "Dimension"),
               .density = sve_settings_number(settings, "Density"),
               .viscosity = sve_settings_number(settings, "Viscosity"),
               .length = sve_settings_number(settings, "Length"),
               .speed = sve_settings_number(settings, "Speed"),
               .period = sve_settings_number(settings, "Period")},
      .resolution = sve_settings_number(settings, "Resolution"),
      .aspect_ratio = sve_settings_number(settings, "AspectRatio")};
  memcpy(grid->flow.axis, sve_settings_numbers(settings, "Axis"), sizeof grid->flow.axis);
  return sve_reference_flow_check(context, &grid->flow);
}

static bool is_mesh(const sve_settings *settings)
{
  return strcmp(sve_settings_text(settings, "Grid"), "Mesh") == 0;
}

sve_status sve_reference_describe(sve_context *context, const sve_settings *settings,
                                  sve_reference_plan *plan)
{
  if (!plan)
    return sve_fail(context, SVE_ERR_INPUT, "The plan needs a place to go to.");
  sve_reference_grid grid;
  SVE_TRY(read_grid(context, settings, &grid));
  /* One period, or the time in which the velocity decays by a factor of e. */
  const sve_reference_flow *flow = &grid.flow;
  const double diffusion = flow->density / flow->viscosity * pow(flow->length / acos(-1), 2);
  const double span = flow->kind == SVE_FLOW_WOMERSLEY      ? flow->period
                      : flow->kind == SVE_FLOW_TAYLOR_GREEN ? diffusion / 8
                      : flow->kind == SVE_FLOW_BELTRAMI     ? diffusion
                                                            : 0;
  *plan = (sve_reference_plan){
      span > 0 ? (int64_t)sve_settings_number(settings, "NumberOfFrames") : 0, span, {.kind = SVE_CELLS}};
  return is_mesh(settings) ? SVE_OK : sve_reference_image(context, &grid, &plan->geometry);
}

/* The velocity's mean is over the whole voxel, the others' over its fluid. False in the solid. */
static bool sample_voxel(const sve_reference_flow *flow, const double *center, const double *size,
                         double time, bool means, sve_reference_state *state, double *fraction)
{
  const double distance = sve_reference_flow_wall_distance(flow, center);
  *fraction = distance > 0;
  if (means || fabs(distance) < size[0])
    *state = sve_reference_flow_mean(flow, center, size, time, fraction);
  if (!means && distance > 0)
    *state = sve_reference_flow_at(flow, center, time);
  vec3_store(3, vec3_scale(means ? *fraction : 1, vec3_of(state->velocity)), state->velocity, 0);
  return means ? *fraction > 0 : distance > 0;
}

static sve_status sample(sve_context *context, const sve_reference_flow *flow, double time, bool means,
                         sve_data *frame)
{
  const sve_geometry *geometry = &frame->geometry;
  const bool image = geometry->kind == SVE_IMAGE;
  sve_reference_state state = {0};
  double fraction = 1;
  struct {
    const char *name;
    int components;
    sve_role role;
    const double *from; /* NULL if this flow does without the array. */
    double *to;
  } arrays[] = {
      {"Velocity", 3, SVE_ACTIVE_VECTORS, state.velocity, NULL},
      {"ExactPressure", 1, SVE_ACTIVE_SCALARS, &state.pressure, NULL},
      {"ExactStress", 9, SVE_NO_ROLE, state.stress, NULL},
      {"BodyForce", 3, SVE_NO_ROLE, flow->kind == SVE_FLOW_STOKES ? state.body_force : NULL, NULL},
      {"FluidFraction", 1, SVE_NO_ROLE, image && sve_reference_is_duct(flow) ? &fraction : NULL, NULL}};
  enum { N_ARRAYS = sizeof arrays / sizeof *arrays };
  for (int k = 0; k < N_ARRAYS; ++k) {
    const sve_array array = {
        .name = arrays[k].name, .components = arrays[k].components, .role = arrays[k].role};
    if (arrays[k].from && !(arrays[k].to = sve_data_add_array(context, frame, array)))
      return SVE_ERR_MEMORY;
  }
  const int64_t count = sve_geometry_count(geometry, SVE_AT_POINTS);
  for (int64_t point = 0; point < count; ++point) {
    if (point % POINTS_PER_REPORT == 0)
      SVE_TRY(sve_progress(context, "Sampling the flow", (double)point / (double)count));
    double x[3] = {0};
    sve_geometry_point(geometry, point, x);
    const bool fluid = !image || sample_voxel(flow, x, geometry->spacing, time, means, &state, &fraction);
    if (!image)
      state = sve_reference_flow_at(flow, x, time);
    for (int k = 0; k < N_ARRAYS; ++k)
      for (int c = 0; arrays[k].from && c < arrays[k].components; ++c)
        *arrays[k].to++ = fluid || arrays[k].from == &fraction ? arrays[k].from[c] : NAN;
  }
  return SVE_OK;
}

/* Records the settings with which an estimator recovers this flow's pressure. */
static sve_status record(sve_context *context, const sve_reference_flow *flow, bool means,
                         sve_settings *settings, sve_data *frame)
{
  const double whole_means = means;
  if (sve_data_array(frame, "FluidFraction", SVE_AT_POINTS)) {
    SVE_TRY(sve_data_add_note(context, frame, (sve_note){"SVE_WholeVoxelMeans", 1, &whole_means, NULL}));
    SVE_TRY(sve_settings_set_array(context, settings, "Mask", means ? "FluidFraction" : "", SVE_AT_POINTS));
  }
  SVE_TRY(sve_settings_set_array(context, settings, "Velocity", "Velocity", SVE_AT_POINTS));
  SVE_TRY(sve_settings_set_array(context, settings, "BodyForce",
                                 flow->kind == SVE_FLOW_STOKES ? "BodyForce" : "", SVE_AT_POINTS));
  SVE_TRY(sve_settings_set(context, settings, "Periodic", flow->kind == SVE_FLOW_WOMERSLEY ? "on" : "off"));
  return sve_settings_record(context, settings, frame);
}

sve_status sve_reference_frame(sve_context *context, const sve_settings *settings, double time,
                               sve_data *frame)
{
  SVE_TRY(sve_tool_begin(context, &(sve_data){0}, settings, frame));
  if (!isfinite(time))
    return sve_fail(context, SVE_ERR_INPUT, "The time is not a finite number. Give one.");
  sve_reference_grid grid;
  SVE_TRY(read_grid(context, settings, &grid));
  const bool means = strcmp(sve_settings_text(settings, "Sampling"), "Voxel Means") == 0;
  sve_settings *recorded = NULL;
  sve_status status = is_mesh(settings) ? sve_reference_mesh(context, &grid, frame)
                                        : sve_reference_image(context, &grid, &frame->geometry);
  if (status == SVE_OK)
    status = sample(context, &grid.flow, time, means, frame);
  if (status == SVE_OK)
    status = sve_settings_copy(context, settings, &recorded);
  if (status == SVE_OK)
    status = record(context, &grid.flow, means, recorded, frame);
  sve_settings_destroy(recorded);
  return sve_tool_end(status, &(sve_pool){0}, frame);
}
