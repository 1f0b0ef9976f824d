/* The table of the force and moment on each body. */
#include "series/derived/derived.h"
#include "series/round/round.h"

#include <stdlib.h>
#include <string.h>
#include <sve/loads.h>
#include <sve/spread.h>

enum {
  FORCE,
  MOMENT,
  PRESSURE_FORCE,
  PRESSURE_MOMENT,
  VISCOUS_FORCE,
  VISCOUS_MOMENT,
  CENTROID,
  FORCE_UNCERTAINTY,
  MOMENT_UNCERTAINTY,
  N_VECTORS
};

typedef struct {
  int id;
  bool is_cut_off;
  double area;
  vec3 vectors[N_VECTORS];
} body_row;

typedef struct {
  int count;
  body_row *bodies;
  bool has_uncertainty;
  int n_known;      /* The bodies of this frame and all before it, */
  sve_place *known; /* where each was last seen. */
} frame_rows;

vec3 sve_moment_to_world(const sve_domain *domain, const double *moment)
{
  vec3 world = {{0}};
  for (int axis = 0; axis < 3; ++axis)
    world = vec3_add(world, sve_domain_is_mirrored(domain) ? -moment[axis] : moment[axis],
                     sve_domain_axis(domain, axis));
  return world;
}

static void revolve(const sve_round_load *load, body_row *row)
{
  row->is_cut_off &= !load->is_closed;
  row->area = load->area;
  row->vectors[CENTROID] = load->centroid;
  row->vectors[PRESSURE_FORCE] = load->forces[0];
  row->vectors[VISCOUS_FORCE] = load->forces[1];
  row->vectors[PRESSURE_MOMENT] = load->moments[0];
  row->vectors[VISCOUS_MOMENT] = load->moments[1];
}

static sve_status fill_rows(sve_call *call, sve_call *table_call, const sve_domain *domain,
                            const sve_bodies *bodies, const sve_field *field, double unit, frame_rows *rows)
{
  const sve_location location = sve_mesh_is_grid(domain->mesh) ? domain->location : field->location;
  double *stress;
  sve_symmetry_axis axis;
  SVE_TRY(sve_get_axis(call, domain, &axis));
  SVE_TRY(sve_domain_gather(call->context, &call->pool, domain, field, SVE_TENSOR, location, unit, &stress));
  const int n = (int)sve_bodies_count(bodies);
  sve_load *pressure = SVE_TAKE(&call->pool, n, sve_load), *viscous = SVE_TAKE(&call->pool, n, sve_load);
  sve_round_load *round = sve_is_round(&axis) ? SVE_TAKE(&call->pool, n, sve_round_load) : NULL;
  *rows = (frame_rows){.count = n, .bodies = SVE_TAKE(&table_call->pool, n, body_row)};
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_call_check(table_call));
  const vec3 center =
      sve_position_to_mesh(domain, sve_settings_vector(call->series->settings, "MomentCenter"));
  SVE_TRY(sve_bodies_loads(call->context, bodies, location, stress, center.at, pressure, viscous));
  if (round) {
    SVE_TRY(sve_gather_full_tensor(call, domain, field, location, unit, &stress));
    SVE_TRY(sve_round_loads(call, domain, bodies, location, stress, round));
  }
  for (int body = 0; body < n; ++body) {
    vec3 *v = rows->bodies[body].vectors, centroid = {{0}};
    rows->bodies[body].is_cut_off = sve_bodies_is_cut_off(bodies, body);
    rows->bodies[body].area = sve_bodies_area(bodies, body, centroid.at);
    v[CENTROID] = sve_position_to_world(domain, centroid);
    v[PRESSURE_FORCE] = sve_vector_to_world(domain, vec3_of(pressure[body].force));
    v[VISCOUS_FORCE] = sve_vector_to_world(domain, vec3_of(viscous[body].force));
    v[PRESSURE_MOMENT] = sve_moment_to_world(domain, pressure[body].moment);
    v[VISCOUS_MOMENT] = sve_moment_to_world(domain, viscous[body].moment);
    if (round)
      revolve(&round[body], &rows->bodies[body]);
    v[FORCE] = vec3_add(v[PRESSURE_FORCE], 1, v[VISCOUS_FORCE]);
    v[MOMENT] = vec3_add(v[PRESSURE_MOMENT], 1, v[VISCOUS_MOMENT]);
    if (!isfinite(vec3_norm(v[FORCE]) + vec3_norm(v[MOMENT])))
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "The stress is not finite on a wall. Choose a Mask that leaves out where it is not.");
  }
  return SVE_OK;
}

/* The deviations of the loads over the estimator's noise samples of the pressure, if it has any. */
static sve_status add_uncertainty(sve_call *call, int64_t index, const sve_series_frame *frame,
                                  const sve_domain *domain, const sve_bodies *bodies, sve_location location,
                                  frame_rows *rows)
{
  const sve_array_choice choice = {"PressureNoiseSamples", frame->velocity.location};
  if (!(rows->has_uncertainty = sve_has_result(call, frame, choice, &(sve_array){0})))
    return SVE_OK;
  sve_field samples;
  double unit, *changes;
  SVE_TRY(sve_read_result(call, index, choice, "Stress", SVE_ANY_COMPONENTS, &samples, &unit));
  SVE_TRY(
      sve_domain_gather(call->context, &call->pool, domain, &samples, SVE_SCALARS, location, unit, &changes));
  sve_symmetry_axis axis;
  SVE_TRY(sve_get_axis(call, domain, &axis));
  sve_round_load *round = sve_is_round(&axis) ? SVE_TAKE(&call->pool, rows->count, sve_round_load) : NULL;
  const int d = round ? 3 : domain->dimension;
  const int64_t n = sve_mesh_count(domain->mesh, location), size = 6 * (int64_t)rows->count;
  double *stress = SVE_TAKE(&call->pool, n * d * d, double),
         *values = SVE_TAKE(&call->pool, 3 * size, double);
  sve_load *loads = SVE_TAKE(&call->pool, 2 * (int64_t)rows->count, sve_load);
  SVE_TRY(sve_call_check(call));
  sve_spread spread = {size, 0, values + size, values + 2 * size};
  const vec3 center =
      sve_position_to_mesh(domain, sve_settings_vector(call->series->settings, "MomentCenter"));
  for (int sample = 0; sample < samples.components; ++sample) {
    for (int64_t i = 0; i < n; ++i)
      for (int j = 0; j < d; ++j)
        stress[(i * d + j) * d + j] = -changes[i * samples.components + sample];
    SVE_TRY(round ? sve_round_loads(call, domain, bodies, location, stress, round)
                  : sve_bodies_loads(call->context, bodies, location, stress, center.at, loads,
                                     loads + rows->count));
    for (int64_t body = 0; body < rows->count; ++body) {
      vec3_store(3, round ? round[body].forces[0] : sve_vector_to_world(domain, vec3_of(loads[body].force)),
                 values, 2 * body);
      vec3_store(3, round ? round[body].moments[0] : sve_moment_to_world(domain, loads[body].moment), values,
                 2 * body + 1);
    }
    sve_spread_add(&spread, values);
  }
  sve_spread_deviation(&spread, values);
  for (int k = 0; k < 2 * rows->count; ++k)
    rows->bodies[k / 2].vectors[FORCE_UNCERTAINTY + k % 2] = vec3_load(3, values, k);
  return SVE_OK;
}

static int compare_ids(const void *a, const void *b)
{
  return ((const body_row *)a)->id - ((const body_row *)b)->id;
}

/* A body keeps the number of the one that was last seen nearest to it: a mask that changes can reorder the
 * areas. */
static sve_status number_bodies(sve_call *call, sve_call *table_call, const sve_domain *domain, int64_t index,
                                frame_rows *rows)
{
  const frame_rows before = index > 0 ? rows[-1] : (frame_rows){0};
  sve_place *places = SVE_TAKE(&call->pool, rows->count, sve_place);
  int *ids = SVE_TAKE(&call->pool, rows->count, int);
  rows->known = SVE_TAKE(&table_call->pool, before.n_known + rows->count, sve_place);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_call_check(table_call));
  const double turn = 2 * acos(-1.0);
  for (int k = 0; k < rows->count; ++k) {
    const double area = rows->bodies[k].area,
                 radius = domain->dimension == 2 ? area / turn : sqrt(area / (2 * turn));
    places[k] = (sve_place){rows->bodies[k].vectors[CENTROID], radius / call->series->unit.length};
  }
  SVE_TRY(sve_match_places(call, rows->count, places, before.n_known, before.known, ids, &rows->n_known));
  for (int id = 0; id < before.n_known; ++id)
    rows->known[id] = before.known[id];
  for (int k = 0; k < rows->count; ++k) {
    rows->known[rows->bodies[k].id = ids[k]] = places[k];
    if (rows->bodies[k].is_cut_off)
      SVE_TRY(sve_warn(
          call->context, "open body", index,
          "The wall of body %d is not closed: a shadow, a gap in the data or a support joins it to the edge "
          "of "
          "the fluid. Its force lacks the hidden part, and depends on the pressure's level. Use "
          "ControlVolumeLoads, which bridges the gap far from the body, or data that surrounds the body.",
          ids[k]));
  }
  qsort(rows->bodies, rows->count, sizeof *rows->bodies, compare_ids);
  return SVE_OK;
}

static sve_status measure(sve_call *call, sve_call *table_call, int64_t index, frame_rows *rows)
{
  sve_series_frame *frame;
  sve_layout *layout;
  sve_patches *patches;
  SVE_TRY(
      sve_progress(call->context, "Surface loads", (double)index / (double)call->series->source.n_frames));
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  sve_array_choice choice = sve_settings_array(call->series->settings, "Stress");
  choice = *choice.name ? choice : (sve_array_choice){"RecoveredStress", frame->velocity.location};
  sve_field field;
  double unit;
  const int *walls;
  SVE_TRY(sve_read_result(call, index, choice, "Stress", SVE_TENSOR_COMPONENTS, &field, &unit));
  const sve_domain *domain = layout->domain;
  SVE_TRY(sve_get_patches(call, index, &patches));
  SVE_TRY(sve_get_true_walls(call, domain, patches, &walls));
  sve_bodies *bodies = NULL;
  SVE_TRY(sve_bodies_create(call->context, domain->mesh, walls, &bodies));
  sve_status status = fill_rows(call, table_call, domain, bodies, &field, unit, rows);
  if (status == SVE_OK && strcmp(choice.name, "RecoveredStress") == 0)
    status = add_uncertainty(call, index, frame, domain, bodies,
                             sve_mesh_is_grid(domain->mesh) ? domain->location : field.location, rows);
  sve_bodies_destroy(bodies);
  SVE_TRY(status);
  return number_bodies(call, table_call, domain, index, rows);
}

static sve_status write_table(sve_call *call, const frame_rows *rows, sve_data *table)
{
  static const char *const names[N_VECTORS] = {"Force",          "Moment",           "PressureForce",
                                               "PressureMoment", "ViscousForce",     "ViscousMoment",
                                               "Centroid",       "ForceUncertainty", "MomentUncertainty"};
  table->geometry = (sve_geometry){.kind = SVE_TABLE};
  int n_vectors = N_VECTORS;
  for (int64_t i = 0; i < call->series->source.n_frames; ++i) {
    table->geometry.n_points += rows[i].count;
    n_vectors = rows[i].has_uncertainty ? n_vectors : FORCE_UNCERTAINTY;
  }
  if (table->geometry.n_points == 0)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The fluid has no wall: all its boundary is open. Choose a Mask that leaves out the "
                    "body, and check that no shadow joins the body to the edge.");
  double *times = sve_data_add_array(call->context, table, (sve_array){.name = "Time", .components = 1}),
         *vectors[N_VECTORS];
  int32_t *ids = sve_data_add_array(call->context, table,
                                    (sve_array){.name = "Body", .components = 1, .type = SVE_INT32});
  for (int k = 0; k < n_vectors; ++k)
    if (!(vectors[k] =
              sve_data_add_array(call->context, table, (sve_array){.name = names[k], .components = 3})))
      return SVE_ERR_MEMORY;
  double *areas = sve_data_add_array(call->context, table, (sve_array){.name = "Area", .components = 1});
  if (!times || !ids || !areas)
    return SVE_ERR_MEMORY;
  for (int64_t i = 0, row = 0; i < call->series->source.n_frames; ++i)
    for (const body_row *body = rows[i].bodies; body < rows[i].bodies + rows[i].count; ++body, ++row) {
      times[row] = sve_series_time(call->series, i);
      ids[row] = body->id;
      areas[row] = body->area;
      for (int k = 0; k < n_vectors; ++k)
        vec3_store(3, body->vectors[k], vectors[k], row);
    }
  return SVE_OK;
}

sve_status sve_series_loads(sve_context *context, sve_series *series, const sve_settings *settings,
                            const sve_labelled_surface *labels, sve_data *table)
{
  sve_call call;
  SVE_TRY(sve_begin_derived(context, series, "SurfaceLoads", settings, 0, table, &call));
  call.labels = labels;
  frame_rows *rows = SVE_TAKE(&call.pool, series->source.n_frames, frame_rows);
  sve_status status = sve_call_check(&call);
  for (int64_t i = 0; status == SVE_OK && i < series->source.n_frames; ++i) {
    sve_call step = sve_call_within(&call);
    status = sve_call_end(&step, measure(&step, &call, i, &rows[i]));
  }
  return sve_end_derived(&call, status == SVE_OK ? write_table(&call, rows, table) : status, table);
}
