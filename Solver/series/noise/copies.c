/* Noisy copies of a window. Independent draws for its slots are mixed as the filter over frames mixes noise,
 * which spares each copy the whole run. */
#include "base/random.h"
#include "conditioning/history.h"
#include "flow/across.h"
#include "flow/terms.h"
#include "series/checks.h"
#include "series/noise/noise.h"

#include <stdlib.h>
#include <string.h>

/* Where the frames' differences hold less than this part of one frame's noise, it is the same in all. */
static const double least_fresh_part = 0.5;

bool sve_wants_error_bars(const sve_settings *settings)
{
  return sve_settings_number(settings, "NoiseLevel") > 0 ||
         sve_settings_number(settings, "EstimateNoise") > 0;
}

/* Puts the data's own uncertainty in place of the deviations, wherever it has one. A vector's components are
 * turned to the mesh's axes as variances. */
static sve_status take_stated(sve_call *call, const sve_series_window *window, double *deviations)
{
  static const char usual[] = "VelocityUncertainty";
  const sve_domain *domain = window->layout->domain;
  sve_array_choice choice = sve_settings_array(call->series->settings, usual);
  if (!*choice.name) {
    choice = (sve_array_choice){usual, window->frame->velocity.location};
    if (!sve_choose_array(&window->frame->data, choice))
      return SVE_OK;
  }
  sve_field field;
  double *stated;
  SVE_TRY(sve_read_field(call->context, &call->pool, &window->frame->data, choice, usual,
                         SVE_ONE_COMPONENT | SVE_VECTOR_COMPONENTS, &field));
  SVE_TRY(sve_domain_gather(call->context, &call->pool, domain, &field, SVE_SCALARS, domain->location,
                            call->series->unit.speed, &stated));
  const int d = domain->dimension, n = field.components;
  for (int j = 0; j < d; ++j) {
    const vec3 axis = sve_domain_axis(domain, j);
    for (int64_t i = 0; i < domain->n_samples; ++i) {
      double variance = 0;
      for (int c = 0; c < n; ++c) {
        const double part = n > 1 ? fabs(axis.at[c]) : 1, value = stated[i * n + c];
        variance += part == 0 ? 0 : value >= 0 ? pow(part * value, 2) : NAN;
      }
      if (variance > 0 && isfinite(variance)) /* Programs write 0 or -1 for vectors that they filled in. */
        deviations[i * d + j] = sqrt(variance);
    }
  }
  return SVE_OK;
}

/* The noise that one frame shows, where the differences between frames show none. */
static sve_status look_at_frame(sve_call *call, sve_noise_source *source, double *correlation)
{
  const sve_series_window *window = source->window;
  const sve_noise_model model = sve_terms_noise(source->terms);
  if (!window->noise) {
    source->shape.deviation = model.deviation;
    return model.measured ? SVE_OK : sve_checked_noise(call, window, &source->shape.deviation);
  }
  if (source->shape.deviation >= least_fresh_part * model.deviation)
    return SVE_OK;
  const double *own = window->noise->measured[window->values.window.current];
  *correlation = 1;
  source->by_nodes = false;
  return sve_shape_find(call->context, source->terms->flow->voxels, own, 0, &source->shape);
}

sve_status sve_get_noise_source(sve_call *call, const sve_series_window *window, const sve_terms *terms,
                                sve_noise_source *source)
{
  const sve_window_noise *noise = window->noise;
  const sve_domain *domain = window->layout->domain;
  const double level = sve_number(call, "NoiseLevel") * call->series->unit.speed;
  *source = (sve_noise_source){window, terms, noise ? noise->shape : (sve_noise_shape){.width = 1},
                               .by_nodes = noise && noise->factors,
                               .seed = (uint64_t)(int64_t)sve_number(call, "Seed")};
  double correlation = 0;
  if (level > 0)
    source->shape.deviation = level;
  else
    SVE_TRY(look_at_frame(call, source, &correlation));
  const int d = domain->dimension, count = window->values.window.count;
  for (int k = 0; k < count * count; ++k)
    source->mixing[k] = pow(correlation, abs(k / count - k % count));
  sve_small_cholesky(count, source->mixing);

  source->deviations = SVE_TAKE(&call->pool, d * domain->n_samples, double);
  SVE_TRY(sve_call_check(call));
  for (int64_t i = 0; i < domain->n_samples; ++i) {
    double deviation = source->shape.deviation;
    if (noise && source->by_nodes && level == 0)
      SVE_IN_DIMENSION(d, sve_hats_interpolate, &noise->hats, i, 1, noise->levels, &deviation);
    for (int j = 0; j < d; ++j)
      source->deviations[i * d + j] = deviation;
  }
  return level > 0 ? SVE_OK : take_stated(call, window, source->deviations);
}

/* White noise is drawn on the user's own entries, so that it passes through all that the data does. */
static sve_status draw_white(sve_call *call, const sve_noise_source *source, int sample, int64_t frame,
                             double **values)
{
  const sve_series_window *window = source->window;
  const sve_selection held = window->frame->held;
  const int n = window->frame->velocity.components;
  double *noise = SVE_COPY(&call->pool, window->frame->packed, n * held.count, double);
  int64_t n_draws = 0;
  for (int64_t i = 0; i < n * held.count; ++i)
    n_draws += !isnan(window->frame->packed[i]);
  double *draws = SVE_TAKE(&call->pool, n_draws, double);
  SVE_TRY(sve_call_check(call));
  /* Sample 0 is left to VoxelMeasurement, whose noise the data may hold. */
  sve_noise_add(1 / call->series->unit.speed, source->seed, sample + 1, frame, n_draws, draws);
  for (int64_t i = 0, next = 0; i < n * held.count; ++i)
    noise[i] = isnan(noise[i]) ? NAN : draws[next++];
  return sve_to_samples(call, window, noise, values);
}

static sve_status draw(sve_call *call, const sve_noise_source *source, int sample, int64_t frame,
                       double **values)
{
  if (source->shape.width <= 1)
    return draw_white(call, source, sample, frame, values);
  const sve_domain *domain = source->window->layout->domain;
  *values = SVE_TAKE(&call->pool, domain->dimension * domain->n_samples, double);
  SVE_TRY(sve_call_check(call));
  return sve_shape_draw(call->context, domain->mesh, &source->shape,
                        sve_random_stream(sve_random_stream(source->seed, sample + 1), frame), *values);
}

/* In place: a slot takes only the draws up to its own. */
SVE_KERNEL void mix(int d, const sve_noise_source *source, double *const *draws, int64_t i)
{
  const sve_frame *values = &source->window->values;
  const sve_window_noise *noise = source->window->noise;
  const int count = values->window.count;
  double local[SVE_WINDOW_CAPACITY * SVE_WINDOW_CAPACITY];
  if (source->by_nodes)
    sve_hats_interpolate(d, &noise->hats, i, count * count, noise->factors, local);
  const double *factor = source->by_nodes ? local : source->mixing;
  for (int64_t k = i * d; k < (i + 1) * d; ++k)
    for (int a = count - 1; a >= 0; --a) {
      double sum = 0;
      for (int b = 0; b <= a; ++b)
        sum += factor[a * count + b] * draws[b][k];
      draws[a][k] = values->velocity[a][k] + source->deviations[k] * sum;
    }
}

sve_status sve_get_noisy_values(sve_call *call, const sve_noise_source *source, int sample, sve_frame *values)
{
  const sve_domain *domain = source->window->layout->domain;
  *values = source->window->values;
  double *draws[SVE_WINDOW_CAPACITY] = {0};
  for (int slot = 0; slot < values->window.count; ++slot) {
    SVE_TRY(draw(call, source, sample, values->window.frame[slot], &draws[slot]));
    values->velocity[slot] = draws[slot];
  }
#pragma omp parallel for if (domain->n_samples > SVE_PARALLEL_CELLS)
  for (int64_t i = 0; i < domain->n_samples; ++i)
    SVE_IN_DIMENSION(domain->dimension, mix, source, draws, i);
  if (values->across &&
      sve_is_round(&values->axis)) { /* Swirl passes no filter, and is taken to be as noisy as u. */
    double *swirl;
    SVE_TRY(draw(call, source, sample, call->series->source.n_frames + source->window->index, &swirl));
    for (int64_t i = 0; i < domain->n_samples; ++i)
      swirl[i] = values->across[i] + source->deviations[2 * i] * swirl[2 * i];
    values->across = swirl;
  }
  values->adapt_like = source->terms;
  values->noise.deviation *= sqrt(2); /* The copy holds the noise twice. */
  values->rate_noise *= sqrt(2);
  return SVE_OK;
}
