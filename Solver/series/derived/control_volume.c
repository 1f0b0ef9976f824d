/* The table of the force and moment on what a box holds. */
#include "derived/contours/contours.h"
#include "flow/kinematics.h"
#include "flow/rate.h"
#include "flow/time_weights.h"
#include "flow/voxels/windows.h"
#include "series/derived/derived.h"
#include "series/noise/noise.h"
#include "series/round/round.h"

#include <string.h>
#include <sve/spread.h>

/* Of the data's extent, on each side of the box that is taken if none is given. */
static const double DEFAULT_MARGIN = 0.1;
/* Of the box's surface. Beyond it more is guessed than measured. */
static const double MOST_GAP = 0.5;
/* In nodes along each axis. A line through a gap this narrow is as good as the data. */
static const double HARMLESS_GAP = 4;
/* In cells. The edge of a mask flickers by less. */
static const double MOST_SHIFT = 2.5;

enum { FORCE, MOMENT, FORCE_DEVIATION, MOMENT_DEVIATION, LOWER, UPPER, N_VECTORS };

typedef struct {
  vec3 vectors[N_VECTORS];
  double scatter, gap;
} load_row;

/* The contours of one domain. */
typedef struct {
  sve_shared shared;
  sve_domain *domain;
  sve_box_survey survey;
  sve_contours contours;
} shell;

typedef struct {
  box3 bounds; /* In the world. */
  shell *latest;
  box3 first_body;
  bool has_deviations;
} progress;

static sve_status choose_bounds(sve_call *call, box3 *bounds)
{
  const double *given = sve_settings_numbers(call->series->settings, "Bounds");
  *bounds = (box3){{{given[0], given[2], given[4]}}, {{given[1], given[3], given[5]}}};
  if (vec3_norm(bounds->low) + vec3_norm(bounds->high) > 0)
    return SVE_OK;
  sve_series_frame *frame;
  SVE_TRY(sve_get_frame(call, 0, &frame));
  box3 data = box3_empty();
  for (int64_t p = 0; p < sve_geometry_count(&frame->data.geometry, SVE_AT_POINTS); ++p) {
    vec3 x;
    sve_geometry_point(&frame->data.geometry, p, x.at);
    box3_include(&data, x);
  }
  const vec3 size = vec3_sub(data.high, data.low);
  *bounds = (box3){vec3_add(data.low, DEFAULT_MARGIN, size), vec3_add(data.high, -DEFAULT_MARGIN, size)};
  return SVE_OK;
}

/* A plane takes no limits from the world's axis that is nearest to its normal. */
static sve_status place_box(sve_call *call, const sve_domain *domain, box3 bounds, sve_control_box *box)
{
  *box = (sve_control_box){0};
  const int across = domain->dimension == 2 ? vec3_main_axis(sve_domain_axis(domain, 2)) : -1;
  for (int axis = 0, j = 0; axis < 3; ++axis) {
    if (axis == across)
      continue;
    if (!(bounds.low.at[axis] < bounds.high.at[axis]))
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "Bounds has no width along %c: from %g to %g. Give xmin, xmax, ymin, ymax, zmin, zmax.",
                      "xyz"[axis], bounds.low.at[axis], bounds.high.at[axis]);
    for (int i = 0; i < domain->dimension; ++i)
      box->duals[j].at[i] = sve_domain_axis(domain, i).at[axis] / domain->info->frame.scale;
    box->offset.at[j] = domain->info->frame.origin[axis];
    box->limits.low.at[j] = bounds.low.at[axis];
    box->limits.high.at[j++] = bounds.high.at[axis];
  }
  return SVE_OK;
}

static sve_status refuse(sve_call *call, int64_t index, const sve_domain *domain, const char *fault,
                         const char *cure)
{
  box3 fluid = box3_empty();
  for (int64_t p = 0; p < domain->mesh->n_points; ++p)
    if (domain->mesh->point_region[p] >= 0)
      box3_include(&fluid,
                   sve_position_to_world(domain, vec3_load(domain->dimension, domain->mesh->points, p)));
  return sve_fail(
      call->context, SVE_ERR_INPUT,
      "At time %g the box %s. %s Bounds are in the data's length unit, in which the fluid spans x "
      "%g to %g, y %g to %g and z %g to %g.",
      sve_series_time(call->series, index), fault, cure, fluid.low.at[0], fluid.high.at[0], fluid.low.at[1],
      fluid.high.at[1], fluid.low.at[2], fluid.high.at[2]);
}

static void finish_shell(void *object)
{
  sve_drop(((shell *)object)->domain);
}

static sve_status update_shell(sve_call *call, int64_t index, sve_domain *domain, progress *state)
{
  if (state->latest && state->latest->domain == domain)
    return SVE_OK;
  shell *made = sve_call_create(call, sizeof *made, finish_shell);
  if (!made)
    return SVE_ERR_MEMORY;
  made->domain = sve_share(domain);
  sve_control_box box;
  SVE_TRY(place_box(call, domain, state->bounds, &box));
  SVE_TRY(sve_survey_box(call->context, &call->pool, domain->mesh, &box, &made->survey));
  if (made->survey.is_empty)
    return refuse(call, index, domain, "misses the fluid", "Put it round the body.");
  if (made->survey.leaves_data)
    return refuse(call, index, domain, "leaves the data", "Make it smaller.");
  if (made->survey.cuts_body)
    return refuse(call, index, domain, "cuts a body, or a hole in the data",
                  "Let it hold all of that or none, with fluid all round.");
  SVE_TRY(sve_contours_create(call->context, &made->shared.pool, domain->mesh, &box, &made->survey,
                              sve_number(call, "ShellDepth"), &made->contours));
  SVE_REPLACE(state->latest, sve_share(made));
  return SVE_OK;
}

/* Spreads d components, or d * d, to three or nine. */
static void set_states(const sve_mesh *mesh, int first, int rows, const double *values, double *states)
{
  for (int64_t k = 0; k < rows * mesh->n_cells; ++k)
    vec3_store(3, vec3_load(mesh->dimension, values, k), &states[k / rows * SVE_STATE_SIZE + first],
               k % rows);
}

/* All but the pressure. `terms` hold the window's. */
static sve_status gather_states(sve_call *call, const sve_frame *frame, const sve_terms *terms,
                                double **result)
{
  const sve_flow *flow = terms->flow;
  const sve_mesh *mesh = flow->mesh;
  const int d = mesh->dimension, order = sve_time_order(frame->window.scheme);
  const int64_t n = mesh->n_cells, n_samples = sve_mesh_count(mesh, flow->location);
  double *states = *result = SVE_TAKE(&call->pool, n * SVE_STATE_SIZE, double);
  double *rate = SVE_TAKE(&call->pool, d * n_samples, double),
         *spare = SVE_TAKE(&call->pool, d * n_samples, double);
  double *values = SVE_TAKE(&call->pool, d * d * n, double), *motion = SVE_TAKE(&call->pool, d * n, double);
  SVE_TRY(sve_call_check(call));
  set_states(mesh, SVE_STATE_VELOCITY, 1, terms->velocity, states);
  /* At a fixed place the rate is less by w . grad u, where w is the velocity of what it was taken along. */
  const double *carrier = frame->acceleration ? terms->velocity : NULL;
  if (frame->acceleration)
    sve_flow_cell_means(flow, d, frame->acceleration, values);
  else if (sve_window_is_unsteady(&frame->window)) {
    sve_rate_evaluate(flow, frame, frame->velocity, order, rate, spare);
    sve_flow_cell_means(flow, d, rate, values);
    if (frame->position[frame->window.current]) {
      sve_rate_evaluate(flow, frame, frame->position, order, rate, spare);
      sve_flow_cell_means(flow, d, rate, motion);
      carrier = motion;
    }
  }
  for (int64_t k = 0; carrier && k < d * n; ++k)
    values[k] -= sve_dot(d, &terms->gradient[k * d], &carrier[k / d * d]);
  set_states(mesh, SVE_STATE_RATE, 1, values, states);
  if (frame->body_force) {
    sve_flow_cell_means(flow, d, frame->body_force, values);
    set_states(mesh, SVE_STATE_BODY_FORCE, 1, values, states);
  }
  /* The estimator's pressure also balances the stress that PIV's windows hide. */
  const double hidden = frame->fluid.density * terms->window_width * terms->window_width;
  for (int64_t cell = 0; hidden > 0 && cell < n; ++cell) {
    double slopes[9] = {0};
    memcpy(slopes, &terms->gradient[cell * d * d], sizeof *slopes * d * d);
    double size[3];
    sve_grid_size(mesh, cell, size);
    sve_hide_stress(d, size, slopes, &values[cell * d * d]);
  }
  for (int64_t k = 0; k < d * d * n; ++k)
    values[k] = terms->viscous_stress[k] - hidden * values[k] - (terms->reynolds ? terms->reynolds[k] : 0);
  set_states(mesh, SVE_STATE_STRESS, d, values, states);
  return SVE_OK;
}

/* From a frame and the pressure on its cells. */
static sve_status take_load(sve_call *call, const shell *around, const sve_frame *frame, sve_terms *terms,
                            const double *pressure, sve_balance *balance)
{
  const sve_domain *domain = around->domain;
  const sve_mesh *mesh = domain->mesh;
  const double density = frame->fluid.density;
  const vec3 gravity = vec3_load(mesh->dimension, frame->gravity, 0);
  double *states;
  SVE_TRY(sve_terms_evaluate(call->context, terms, frame));
  SVE_TRY(gather_states(call, frame, terms, &states));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int i = 0; i < mesh->dimension; ++i)
      states[cell * SVE_STATE_SIZE + SVE_STATE_STRESS + 4 * i] -=
          pressure[cell] - density * vec3_dot(gravity, vec3_load(mesh->dimension, mesh->centers, cell));
  SVE_TRY(sve_contours_balance(call->context, mesh, &around->contours, density, gravity, states, balance));
  const vec3 center =
      sve_position_to_mesh(domain, sve_settings_vector(call->series->settings, "MomentCenter"));
  balance->moment = sve_moment_to_world(
      domain,
      vec3_add(balance->moment, 1, vec3_cross(vec3_sub(around->contours.center, center), balance->force)).at);
  balance->force = sve_vector_to_world(domain, balance->force);
  return SVE_OK;
}

static sve_status judge(sve_call *call, int64_t index, const sve_balance *balance, progress *state)
{
  const sve_domain *domain = state->latest->domain;
  if (balance->gap > MOST_GAP)
    return refuse(call, index, domain, "has no data on over half its surface",
                  "Move its sides into the fluid, all round the body.");
  if ((double)balance->widest_gap > pow(HARMLESS_GAP, domain->dimension - 1))
    SVE_TRY(
        sve_warn(call->context, "bridged gap", index,
                 "%.0f%% of the box's surface lies in a shadow or another gap in the data. The flow there is "
                 "interpolated, and made to conserve mass. That fails if the gap hides a wake, or if the box "
                 "cuts a body there: keep that side well away from the body.",
                 100 * balance->gap));
  const sve_box_survey *survey = &state->latest->survey;
  if (isinf(state->first_body.low.at[0]))
    state->first_body = survey->body;
  const vec3 low = vec3_sub(survey->body.low, state->first_body.low),
             high = vec3_sub(survey->body.high, state->first_body.high);
  /* Both ends of a body move, but only one if a hole opens beside it. */
  const double shift = fmin(vec3_norm(low), vec3_norm(high));
  if (!isfinite(shift) || shift <= MOST_SHIFT * survey->step)
    return SVE_OK;
  return sve_warn(call->context, "moving body", index,
                  "The hole in the box moves. If it is a body that accelerates, add to Force the mass of the "
                  "fluid that it displaces times the acceleration of its centroid.");
}

/* Each of the estimator's noise samples is drawn again, so that the velocity's errors meet the pressure's
 * that they caused. */
static sve_status add_deviations(sve_call *call, const shell *around, const sve_series_window *window,
                                 sve_terms *const terms[2], const double *pressure, load_row *row)
{
  const sve_array_choice choice = {"PressureNoiseSamples", window->frame->velocity.location};
  const int64_t n = around->domain->mesh->n_cells;
  sve_field samples;
  sve_noise_source source;
  double unit, *changes, *noisy = SVE_TAKE(&call->pool, n, double);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_read_result(call, window->index, choice, "Pressure", SVE_ANY_COMPONENTS, &samples, &unit));
  SVE_TRY(sve_domain_gather(call->context, &call->pool, around->domain, &samples, SVE_SCALARS, SVE_AT_CELLS,
                            unit, &changes));
  SVE_TRY(sve_get_noise_source(call, window, terms[0], &source));
  sve_spread force = {3, 0, (double[3]){0}, (double[3]){0}}, moment = {3, 0, (double[3]){0}, (double[3]){0}};
  for (int k = 0; k < samples.components; ++k) {
    for (int64_t cell = 0; cell < n; ++cell)
      noisy[cell] = pressure[cell] + changes[cell * samples.components + k];
    sve_call step = sve_call_within(call);
    sve_frame values;
    sve_balance balance = {0};
    const sve_status status = sve_get_noisy_values(&step, &source, k, &values);
    SVE_TRY(sve_call_end(
        &step, status == SVE_OK ? take_load(&step, around, &values, terms[1], noisy, &balance) : status));
    sve_spread_add(&force, balance.force.at);
    sve_spread_add(&moment, balance.moment.at);
  }
  sve_spread_deviation(&force, row->vectors[FORCE_DEVIATION].at);
  sve_spread_deviation(&moment, row->vectors[MOMENT_DEVIATION].at);
  row->vectors[LOWER] = vec3_add(row->vectors[FORCE], -1, row->vectors[FORCE_DEVIATION]);
  row->vectors[UPPER] = vec3_add(row->vectors[FORCE], 1, row->vectors[FORCE_DEVIATION]);
  return SVE_OK;
}

/* The second terms are for the noisy copies. */
static sve_status fill_row(sve_call *call, const sve_series_window *window, sve_terms *const terms[2],
                           progress *state, load_row *row)
{
  static const char estimated[] = "RecoveredPressure";
  const sve_location location = window->frame->velocity.location;
  sve_array_choice choice = sve_settings_array(call->series->settings, "Pressure");
  choice = *choice.name ? choice : (sve_array_choice){estimated, location};
  sve_field field;
  double unit, *pressure;
  SVE_TRY(sve_read_result(call, window->index, choice, "Pressure", SVE_ONE_COMPONENT, &field, &unit));
  SVE_TRY(sve_domain_gather(call->context, &call->pool, window->layout->domain, &field, SVE_SCALARS,
                            SVE_AT_CELLS, unit, &pressure));
  sve_balance balance;
  SVE_TRY(take_load(call, state->latest, &window->values, terms[0], pressure, &balance));
  *row = (load_row){{[FORCE] = balance.force, [MOMENT] = balance.moment}, balance.scatter, balance.gap};
  SVE_TRY(judge(call, window->index, &balance, state));
  state->has_deviations &=
      strcmp(choice.name, estimated) == 0 &&
      sve_has_result(call, window->frame, (sve_array_choice){"PressureNoiseSamples", location},
                     &(sve_array){0});
  return state->has_deviations ? add_deviations(call, state->latest, window, terms, pressure, row) : SVE_OK;
}

static sve_status measure(sve_call *call, int64_t index, progress *state, load_row *row)
{
  sve_series_window window;
  const sve_flow *flow;
  SVE_TRY(sve_get_window(call, index, false, &window));
  SVE_TRY(sve_refuse_round(call, window.layout->domain));
  if (window.values.window.scheme == SVE_TIME_TAYLOR)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "A flow round a body is not carried unchanged, so the TimeScheme 'Taylor' gives no load. "
                    "Use frames that resolve the motion, or the mean flow with its ReynoldsStress.");
  SVE_TRY(update_shell(call, index, window.layout->domain, state));
  SVE_TRY(sve_get_flow(call, &window, &flow));
  sve_terms *terms[2] = {0};
  sve_status status = SVE_OK;
  for (int k = 0; status == SVE_OK && k < 1 + state->has_deviations; ++k)
    status = sve_terms_create(call->context, flow, &terms[k]);
  if (status == SVE_OK)
    status = fill_row(call, &window, terms, state, row);
  sve_terms_destroy(terms[0]);
  sve_terms_destroy(terms[1]);
  return status;
}

static sve_status write_table(sve_call *call, const load_row *rows, bool has_deviations, sve_data *table)
{
  static const char *const names[N_VECTORS] = {
      "Force", "Moment", "ForceUncertainty", "MomentUncertainty", "ForceLower", "ForceUpper"};
  const int64_t n = call->series->source.n_frames;
  table->geometry = (sve_geometry){.kind = SVE_TABLE, .n_points = n};
  double *times = sve_data_add_array(call->context, table, (sve_array){.name = "Time", .components = 1});
  for (int k = 0; times && k < (has_deviations ? N_VECTORS : FORCE_DEVIATION); ++k) {
    double *values = sve_data_add_array(call->context, table, (sve_array){.name = names[k], .components = 3});
    if (!values)
      return SVE_ERR_MEMORY;
    for (int64_t i = 0; i < n; ++i)
      vec3_store(3, rows[i].vectors[k], values, i);
  }
  double *scatter =
             sve_data_add_array(call->context, table, (sve_array){.name = "ForceScatter", .components = 1}),
         *gaps = sve_data_add_array(call->context, table, (sve_array){.name = "Gap", .components = 1});
  if (!times || !scatter || !gaps)
    return SVE_ERR_MEMORY;
  for (int64_t i = 0; i < n; ++i) {
    times[i] = sve_series_time(call->series, i);
    scatter[i] = rows[i].scatter;
    gaps[i] = rows[i].gap;
  }
  return SVE_OK;
}

sve_status sve_series_control_volume_loads(sve_context *context, sve_series *series,
                                           const sve_settings *settings, sve_data *table)
{
  sve_call call;
  SVE_TRY(sve_begin_derived(context, series, "ControlVolumeLoads", settings, 0, table, &call));
  const int64_t n = series->source.n_frames;
  load_row *rows = SVE_TAKE(&call.pool, n, load_row);
  progress state = {.first_body = box3_empty(), .has_deviations = true};
  sve_status status = rows ? choose_bounds(&call, &state.bounds) : sve_call_check(&call);
  for (int64_t i = 0; status == SVE_OK && i < n; ++i) {
    sve_call step = sve_call_within(&call);
    status = sve_progress(context, "Control volume loads", (double)i / (double)n);
    status = sve_call_end(&step, status == SVE_OK ? measure(&step, i, &state, &rows[i]) : status);
  }
  sve_drop(state.latest);
  return sve_end_derived(
      &call, status == SVE_OK ? write_table(&call, rows, state.has_deviations, table) : status, table);
}
