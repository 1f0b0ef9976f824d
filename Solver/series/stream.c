#include "series/stream.h"

#include "derived/checks/carried.h"
#include "flow/across.h"
#include "flow/kinematics.h"

static const double ROUNDING = 1e-6;

sve_status sve_set_convection(sve_call *call, sve_series_window *window)
{
  const sve_domain *domain = window->layout->domain;
  sve_frame *values = &window->values;
  const vec3 given = sve_settings_vector(call->series->settings, "ConvectionVelocity");
  vec3 velocity = vec3_norm(given) > 0
                      ? sve_vector_to_mesh(domain, vec3_scale(call->series->unit.speed, given))
                      : sve_mean_velocity(domain->mesh, domain->location, values);
  if (sve_is_round(&values->axis)) {
    const vec3 along = vec3_load(2, values->axis.direction, 0);
    velocity = vec3_scale(vec3_dot(velocity, along), along);
  }
  if (vec3_norm(velocity) < ROUNDING * call->series->unit.speed * vec3_norm(given))
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "The ConvectionVelocity has no part along the data's %s, and a frame shows no change in any "
        "other direction. Give one that has, or 0 0 0 for the mean.",
        sve_is_round(&values->axis) ? "axis" : "plane");
  values->window.scheme = SVE_TIME_TAYLOR;
  vec3_store(3, velocity, values->convection, 0);
  return SVE_OK;
}

sve_status sve_get_stream_options(sve_call *call, const sve_series_window *window, sve_system *system)
{
  const sve_settings *settings = call->series->settings;
  const int count = sve_settings_count(settings, "FreeStreamVelocity");
  if (!(system->by_free_stream = sve_number(call, "Reference") == SVE_BERNOULLI))
    return SVE_OK;
  if (count > 3)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "FreeStreamVelocity has %d numbers. Give the speed, or the components of the velocity.",
                    count);
  if (window->values.fluid.density == 0)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The Reference 'Bernoulli' needs a Density above 0. For Stokes flow use 'Point'.");
  const double *given = sve_settings_numbers(settings, "FreeStreamVelocity");
  system->stream = (sve_free_stream_options){sqrt(sve_dot(count, given, given)) * call->series->unit.speed,
                                             system->level.pressure, vec3_of(window->values.gravity),
                                             vec3_of(system->level.point)};
  return SVE_OK;
}

/* In the world, and in the velocity unit. */
static sve_status note_velocity(sve_call *call, const sve_solution *solution, const char *name, vec3 velocity,
                                sve_data *notes)
{
  vec3 world = {{0}};
  for (int axis = 0; axis < 3; ++axis)
    world = vec3_add(world, velocity.at[axis] / call->series->unit.speed,
                     sve_domain_axis(solution->layout->domain, axis));
  return sve_data_add_note(call->context, notes, (sve_note){.name = name, .count = 3, .numbers = world.at});
}

sve_status sve_report_convection(sve_call *call, int64_t index, sve_solution *solution)
{
  const sve_terms *terms = solution->terms;
  const vec3 stream = vec3_of(terms->convection);
  SVE_TRY(note_velocity(call, solution, "ConvectionVelocity", stream, &solution->extras));
  const sve_carried_verdict verdict = sve_judge_carried(terms);
  if (verdict == SVE_MAY_BE_CARRIED)
    return SVE_OK;
  return sve_warn(
      call->context, "not carried", index,
      "The TimeScheme 'Taylor' takes the flow as carried unchanged, but %s, and the pressure may be wrong "
      "by half or more. Use frames that resolve the motion, or solve for the mean pressure after "
      "Snapshot Statistics.",
      verdict == SVE_STREAM_TOO_SLOW ? "its eddies are faster than the stream" : "it meets a body at rest");
}

sve_status sve_note_free_stream(sve_call *call, const sve_solution *solution, sve_data *notes)
{
  if (sve_number(call, "Reference") != SVE_BERNOULLI)
    return SVE_OK;
  const sve_free_stream *stream = &solution->stream;
  SVE_TRY(note_velocity(call, solution, "FreeStreamVelocity",
                        vec3_scale(stream->speed, vec3_unit_or(stream->velocity, (vec3){{1, 0, 0}})), notes));
  SVE_TRY(sve_note_number(call->context, notes, "FreeStreamShare", stream->share));
  return sve_note_number(call->context, notes, "FreeStreamSpread", stream->spread);
}

sve_status sve_warn_of_free_stream(sve_call *call, int64_t index, const sve_solution *solution)
{
  if (sve_number(call, "Reference") != SVE_BERNOULLI)
    return SVE_OK;
  sve_context *context = call->context;
  const sve_free_stream *stream = &solution->stream;
  const double unit = call->series->unit.speed;
  if (stream->is_missing)
    return sve_warn(
        context, "no free stream", index,
        "The Reference 'Bernoulli' needs undisturbed flow, but hardly any of the fluid is "
        "irrotational. The level and PressureCoefficient come from its calmest tenth, and may be far "
        "off. Widen the view, or use the Reference 'Point'.");
  if (stream->is_at_rest)
    return sve_warn(
        context, "still free stream", index,
        "The undisturbed fluid is at rest. It has the ReferencePressure, but PressureCoefficient has no "
        "scale and is NaN. For a jet, set FreeStreamVelocity to the speed of its core.");
  if (stream->is_other)
    return sve_warn(
        context, "other free stream", index,
        "FreeStreamVelocity is %g, but the undisturbed flow has about %.2g. Give it in the velocity "
        "unit, or leave it to be found.",
        stream->speed / unit, vec3_norm(stream->velocity) / unit);
  return SVE_OK;
}

void sve_pressure_to_coefficient(const sve_call *call, const sve_solution *solution, int64_t count,
                                 double *values)
{
  const double level = sve_number(call, "ReferencePressure"), speed = solution->stream.speed;
  const double dynamic = sve_number(call, "Density") * speed * speed / (2 * call->series->unit.pressure);
  for (int64_t i = 0; i < count; ++i)
    values[i] = solution->stream.is_at_rest ? NAN : (values[i] - level) / dynamic;
}
