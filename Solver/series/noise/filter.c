/* Looks for noise in a window's own frames, and only then reads the longer run that its filter needs. */
#include "conditioning/history.h"
#include "flow/terms.h"
#include "flow/time_weights.h"
#include "series/noise/noise.h"

/* The frames of the filter. As a window's, they shift at the ends of a series, or go round a cycle. */
typedef struct {
  int count, first_slot;
  int64_t frame[SVE_MOST_MODES];
  double time[SVE_MOST_MODES];
} run;

static run run_around(const sve_call *call, const sve_series_window *window)
{
  const int64_t n = call->series->source.n_frames;
  const double *times = call->series->seconds;
  const double period = (times[n - 1] - times[0]) * (double)n / (double)(n - 1);
  run r = {.count = n < SVE_MOST_MODES ? (int)n : SVE_MOST_MODES};
  int64_t first = window->index - r.count / 2;
  if (sve_number(call, "Periodic") == 0)
    first = first < 0 ? 0 : first > n - r.count ? n - r.count : first;
  r.first_slot = (int)(window->index - first) - window->values.window.current;
  for (int a = 0; a < r.count; ++a) {
    r.frame[a] = (first + a + n) % n;
    const int64_t cycle = (first + a - r.frame[a]) / n;
    r.time[a] = times[r.frame[a]] + (double)cycle * period;
  }
  return r;
}

/* A frame on another grid is a gap. So is one that cannot be read, which is reported when it is asked for. */
static sve_status read_run(sve_call *call, const sve_series_window *window, const run *r,
                           sve_history *history)
{
  sve_series *series = call->series;
  series->frames_in_use = r->count;
  for (int a = 0; a < r->count; ++a) /* Reading one must not push out another. */
    if (!sve_cache_find(&series->digests, r->frame[a]))
      sve_cache_find(&series->frames, r->frame[a]);
  for (int a = 0; a < r->count; ++a) {
    sve_series_frame *frame;
    const sve_status status = sve_get_digest(call, r->frame[a], &frame);
    if (status != SVE_OK && (series->team || status == SVE_ERR_CANCELLED || status == SVE_ERR_MEMORY))
      return status;
    double apart = status != SVE_OK || sve_relate(window->frame, frame) != SVE_SAME_PLACES;
    SVE_TRY(sve_greatest(call, &apart));
    const int slot = a - r->first_slot;
    history->frames[a] =
        slot >= 0 && slot < window->values.window.count ? window->values.velocity[slot] : NULL;
    if (!history->frames[a] && !apart)
      SVE_TRY(sve_get_velocity(call, r->frame[a], window->index, &history->frames[a]));
  }
  history->modes = sve_modes_create(r->count, r->time);
  return SVE_OK;
}

/* What is to outlive `step` is taken from `call`. */
static sve_status filter(sve_call *step, sve_call *call, const sve_stencils *voxels, bool filters,
                         sve_series_window *window)
{
  sve_frame *values = &window->values;
  sve_window_noise *noise = window->noise;
  const run r = run_around(call, window);
  sve_history history = {.voxels = voxels};
  sve_history_noise found = {.shape = noise->shape};
  SVE_TRY(read_run(step, window, &r, &history));
  SVE_TRY(sve_history_measure(call->context, &step->pool, &history, &found));
  const int d = voxels->mesh->dimension, count = values->window.count;
  const double *own = values->velocity[values->window.current];
  const double strength =
      filters ? found.resolved * sve_ramp(found.shape.deviation, sve_clean_deviation(voxels->mesh, own)) : 0;
  SVE_TRY(sve_history_design(call->context, &step->pool, &history, strength, &found));

  double *filtered[SVE_WINDOW_CAPACITY] = {0};
  for (int slot = 0; slot < count && strength > 0; ++slot)
    filtered[slot] = SVE_ROOM(&call->pool, voxels->mesh->n_cells * d, double);
  noise->factors = SVE_TAKE(&call->pool, found.hats.n_nodes * count * count, double);
  noise->levels = SVE_TAKE(&call->pool, found.hats.n_nodes, double);
  SVE_TRY(sve_call_check(call));
  if (strength > 0)
    sve_history_filter(&history, &found, r.first_slot, count, filtered);
  for (int slot = 0; slot < count && strength > 0; ++slot)
    values->velocity[slot] = filtered[slot];
  sve_history_errors(&history, &found, r.first_slot, count, noise->factors);
  double weights[SVE_WINDOW_CAPACITY] = {0};
  weights[values->window.current] = 1;
  noise->kept = strength > 0 ? fmin(sve_history_variance(&found, count, noise->factors, weights), 1) : 1;
  sve_time_weights(&values->window, sve_time_order(values->window.scheme), ~0U, weights);
  values->rate_noise =
      found.shape.deviation * sqrt(sve_history_variance(&found, count, noise->factors, weights));
  noise->shape = found.shape;
  noise->time_correlation = found.time_correlation;
  noise->hats = found.hats;
  for (int64_t node = 0; node < found.hats.n_nodes; ++node)
    noise->levels[node] = found.shape.deviation * sqrt(found.census[node].level);
  return SVE_OK;
}

/* Glances at the frames of `near`, and filters the window's slots, which are those or only the current one.
 */
static sve_status condition(sve_call *call, const sve_frame *near, sve_series_window *window)
{
  sve_frame *values = &window->values;
  const sve_flow *flow;
  SVE_TRY(sve_get_flow(call, window, &flow));
  sve_window_noise *noise = window->noise = SVE_TAKE(&call->pool, 1, sve_window_noise);
  SVE_TRY(sve_call_check(call));
  /* A difference over fewer frames holds more motion than a frame's own divergence does. */
  const int count = near->window.count >= 3 && !near->position[0] ? near->window.count : 1;
  sve_history history = {flow->voxels, {.count = 1}, {near->velocity[near->window.current]}};
  if (count > 1)
    history.modes = sve_modes_create(count, near->window.time);
  for (int slot = 0; slot < count && count > 1; ++slot)
    history.frames[slot] = near->velocity[slot];
  for (int slot = 0; slot < values->window.count; ++slot)
    noise->measured[slot] = values->velocity[slot];
  noise->kept = 1;
  SVE_TRY(sve_history_glance(call->context, &history, count > 1 ? near->window.current : 0, &noise->shape));
  double weights[SVE_WINDOW_CAPACITY];
  sve_time_weights(&values->window, sve_time_order(values->window.scheme), ~0U, weights);
  values->rate_noise =
      count > 1 ? noise->shape.deviation * sqrt(sve_dot(SVE_WINDOW_CAPACITY, weights, weights)) : 0;

  /* A backward scheme is chosen so as not to look ahead. */
  const bool filters = values->denoise != SVE_DENOISE_OFF && !values->plain &&
                       (near->window.scheme == SVE_TIME_CENTRAL || near->window.scheme == SVE_TIME_CENTRAL_4);
  if (noise->shape.deviation > 0 && count > 1 && call->series->source.n_frames >= SVE_LEAST_MODES &&
      (filters || sve_number(call, "EstimateNoise") > 0)) {
    sve_call step = sve_call_within(call);
    SVE_TRY(sve_call_end(&step, filter(&step, call, flow->voxels, filters, window)));
  }
  values->noise = noise->shape;
  values->noise.deviation *= sqrt(noise->kept);
  return SVE_OK;
}

static bool is_on_voxels(const sve_series_window *window)
{
  const sve_domain *domain = window->layout->domain;
  return sve_mesh_is_grid(domain->mesh) && domain->location == SVE_AT_CELLS;
}

sve_status sve_condition_window(sve_call *call, sve_series_window *window)
{
  const bool wanted = !window->values.plain || sve_number(call, "EstimateNoise") > 0;
  return wanted && is_on_voxels(window) ? condition(call, &window->values, window) : SVE_OK;
}

sve_frame sve_measured_values(const sve_series_window *window)
{
  sve_frame values = window->values;
  for (int slot = 0; window->noise && slot < values.window.count; ++slot)
    values.velocity[slot] = window->noise->measured[slot];
  return values;
}

sve_status sve_get_filtered_velocity(sve_call *call, int64_t index, const double **samples)
{
  const sve_series *series = call->series;
  sve_series_window window;
  SVE_TRY(sve_get_window(call, index, true, &window));
  *samples = window.values.velocity[0];
  if (!is_on_voxels(&window) || window.values.denoise == SVE_DENOISE_OFF ||
      series->source.n_frames < SVE_LEAST_MODES)
    return SVE_OK;
  sve_frame near = {0};
  SVE_TRY(sve_window_select(call->context, SVE_TIME_CENTRAL, series->source.n_frames, series->seconds,
                            sve_number(call, "Periodic") != 0, index, &near.window));
  for (int slot = 0; slot < near.window.count; ++slot) {
    sve_series_frame *frame;
    SVE_TRY(sve_get_digest(call, near.window.frame[slot], &frame));
    if (sve_relate(window.frame, frame) != SVE_SAME_PLACES)
      return SVE_OK;
    SVE_TRY(sve_get_velocity(call, near.window.frame[slot], index, &near.velocity[slot]));
  }
  SVE_TRY(condition(call, &near, &window));
  *samples = window.values.velocity[0];
  return SVE_OK;
}

sve_status sve_note_noise(sve_context *context, const sve_series_window *window, const sve_terms *terms,
                          sve_data *notes)
{
  const sve_window_noise *noise = window->noise;
  sve_noise_model model = sve_terms_noise(terms);
  if (noise && (noise->shape.width > 1 || noise->kept < 1))
    model.deviation = fmax(model.deviation, noise->shape.deviation);
  if (noise) {
    model.width = sve_shape_span(&noise->shape, false);
    model.time_correlation = noise->time_correlation;
    model.frame_filter = 1 - noise->kept;
  }
  sve_noise_figure figure;
  for (int k = 0; (figure = sve_noise_model_figure(&model, k)).name; ++k)
    SVE_TRY(sve_note_number(context, notes, figure.name, figure.value));
  return model.measured && terms->flow->voxels
             ? sve_note_number(context, notes, "WindowWidth", fmax(terms->window_width, 1))
             : SVE_OK;
}
