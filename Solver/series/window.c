/* Puts an sve_frame together. */
#include "series/window.h"
#include "series/round/round.h"
#include "series/stream.h"

#include "series/noise/noise.h"

#include <string.h>

static sve_status get_fluid(sve_call *call, sve_fluid *fluid)
{
  *fluid = (sve_fluid){
      .density = sve_number(call, "Density"),
      .model = (sve_viscosity_model)sve_number(call, "ViscosityModel"),
      .viscosity = sve_number(call, "Viscosity"),
      .carreau_yasuda = {sve_number(call, "ZeroShearViscosity"), sve_number(call, "InfiniteShearViscosity"),
                         sve_number(call, "RelaxationTime"), sve_number(call, "YasudaExponent"),
                         sve_number(call, "CarreauIndex")},
      .power_law = {sve_number(call, "PowerLawConsistency"), sve_number(call, "PowerLawIndex")},
      .casson = {sve_number(call, "CassonViscosity"), sve_number(call, "YieldStress")},
      .minimum_shear_rate = sve_number(call, "MinimumShearRate")};
  SVE_TRY(sve_fluid_check(call->context, fluid));
  if (fluid->model == SVE_VISCOSITY_FIELD && !*sve_settings_text(call->series->settings, "ViscosityArray"))
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "ViscosityModel is 'Array', but there is no ViscosityArray. Choose one.");
  return SVE_OK;
}

/* Leaves NULL if the setting names no array. */
static sve_status gather_array(sve_call *call, const sve_series_window *window, const char *setting,
                               sve_quantity quantity, double factor, const double **result)
{
  static const int allowed[] = {SVE_ONE_COMPONENT, SVE_VECTOR_COMPONENTS, SVE_TENSOR_COMPONENTS};
  const sve_array_choice choice = sve_settings_array(call->series->settings, setting);
  if (!*choice.name)
    return SVE_OK;
  const sve_domain *domain = window->layout->domain;
  sve_field field;
  double *values;
  const sve_data *data = &window->frame->data;
  SVE_TRY(quantity == SVE_VECTOR
              ? sve_read_vectors(call->context, &call->pool, data, choice, setting, &field)
              : sve_read_field(call->context, &call->pool, data, choice, setting, allowed[quantity], &field));
  SVE_TRY(sve_domain_gather(call->context, &call->pool, domain, &field, quantity, domain->location, factor,
                            &values));
  *result = values;
  return SVE_OK;
}

/* Where the window's samples lie in a frame whose points have moved. */
static sve_status moved_positions(sve_call *call, const sve_series_window *window, const sve_series_frame *to,
                                  const double **result)
{
  const sve_domain *domain = window->layout->domain;
  const int64_t n = domain->counts[SVE_AT_POINTS];
  const sve_field shift = {SVE_AT_POINTS, 3, n, SVE_TAKE(&call->pool, 3 * n, double)};
  SVE_TRY(sve_call_check(call));
  for (int64_t p = 0; p < n; ++p) {
    vec3 start, end;
    sve_geometry_point(&window->frame->data.geometry, p, start.at);
    sve_geometry_point(&to->data.geometry, p, end.at);
    vec3_store(3, vec3_sub(end, start), shift.values, p);
  }
  double *moved;
  SVE_TRY(sve_domain_gather(call->context, &call->pool, domain, &shift, SVE_VECTOR, domain->location,
                            call->series->unit.length, &moved));
  const double *positions = sve_mesh_positions(domain->mesh, domain->location);
  for (int64_t k = 0; k < domain->dimension * domain->n_samples; ++k)
    moved[k] += positions[k];
  *result = moved;
  return SVE_OK;
}

static sve_status add_slots(sve_call *call, sve_series_window *window)
{
  sve_frame *values = &window->values;
  double moves = 0;
  for (int slot = 0; slot < values->window.count; ++slot) {
    sve_series_frame *neighbour;
    SVE_TRY(sve_get_velocity(call, values->window.frame[slot], window->index, &values->velocity[slot]));
    SVE_TRY(sve_get_digest(call, values->window.frame[slot], &neighbour));
    if (sve_relate(window->frame, neighbour) == SVE_MOVED) {
      SVE_TRY(moved_positions(call, window, neighbour, &values->position[slot]));
      moves = 1;
    }
  }
  SVE_TRY(sve_greatest(call, &moves));
  const sve_domain *domain = window->layout->domain;
  for (int slot = 0; moves && slot < values->window.count; ++slot)
    if (!values->position[slot])
      values->position[slot] = sve_mesh_positions(domain->mesh, domain->location);
  return SVE_OK;
}

sve_status sve_get_window(sve_call *call, int64_t index, bool alone, sve_series_window *window)
{
  const sve_series *series = call->series;
  *window = (sve_series_window){.index = index};
  sve_frame *values = &window->values;
  const bool accelerated = !alone && sve_settings_is_set(series->settings, "Acceleration");
  if (!alone && !accelerated)
    SVE_TRY(sve_window_select(call->context, (sve_time_scheme)sve_number(call, "TimeScheme"),
                              series->source.n_frames, series->seconds, sve_number(call, "Periodic") != 0,
                              index, &values->window));
  if (values->window.count <= 1)
    values->window = (sve_window){SVE_TIME_STEADY, 1, 0, {index}, {series->seconds[index]}};
  values->plain = strcmp(sve_settings_text(series->settings, "Formulation"), "Paper") == 0;
  values->denoise = (sve_denoise)sve_number(call, "Denoise");
  values->window_width = alone ? 0 : sve_number(call, "WindowSize");
  SVE_TRY(get_fluid(call, &values->fluid));
  SVE_TRY(sve_get_layout(call, index, &window->frame, &window->layout));
  if (values->fluid.model == SVE_VISCOSITY_FIELD)
    SVE_TRY(gather_array(call, window, "ViscosityArray", SVE_SCALARS, 1, &values->viscosity));
  if (accelerated)
    SVE_TRY(
        gather_array(call, window, "Acceleration", SVE_VECTOR, series->unit.speed, &values->acceleration));
  if (!alone) {
    SVE_TRY(gather_array(call, window, "BodyForce", SVE_VECTOR, 1, &values->body_force));
    SVE_TRY(gather_array(call, window, "ReynoldsStress", SVE_TENSOR, series->unit.speed * series->unit.speed,
                         &values->covariance));
  }
  vec3_store(3, sve_vector_to_mesh(window->layout->domain, sve_settings_vector(series->settings, "Gravity")),
             values->gravity, 0);
  SVE_TRY(sve_set_across(call, alone, window));
  SVE_TRY(add_slots(call, window));
  if (alone)
    return SVE_OK;
  SVE_TRY(sve_condition_window(call, window));
  return sve_number(call, "TimeScheme") == SVE_TIME_TAYLOR ? sve_set_convection(call, window) : SVE_OK;
}

sve_status sve_get_flow(sve_call *call, const sve_series_window *window, const sve_flow **flow)
{
  sve_layout *layout = window->layout;
  const bool means = sve_has_voxel_means(window->frame, layout->domain);
  const sve_flow_options options = {.location = layout->domain->location,
                                    .sampling = means ? SVE_VOXEL_MEANS : SVE_POINT_SAMPLES};
  if (!layout->flows[means])
    SVE_TRY(sve_flow_create(call->context, layout->domain->mesh, &options, &layout->flows[means]));
  *flow = layout->flows[means];
  return SVE_OK;
}
