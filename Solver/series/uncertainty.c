/* Error bars: the scatter of the pressure over noisy copies of a frame and its neighbours. */
#include "series/estimation.h"
#include "series/noise/noise.h"

#include <omp.h>
#include <sve/spread.h>

/* Pressures are collected on the user's points and cells, since the deviation of a mean is not the mean
 * deviation. */
typedef struct {
  sve_spread spread;
  double *clean, *change;
  float *samples; /* Where the velocity lies; else NULL. */
} collector;

typedef struct {
  sve_solution *const *copies;
  sve_frame values[SVE_WIDEST_BLOCK];
} noisy_frames;

static sve_status evaluate_copy(sve_context *context, void *data, int64_t k)
{
  const noisy_frames *frames = data;
  return sve_terms_evaluate(context, frames->copies[k]->terms, &frames->values[k]);
}

/* Side by side, since a frame of PIV is too small to be shared among threads. */
static sve_status evaluate_copies(sve_call *call, const sve_noise_source *source, int first, int count,
                                  sve_solution *const *copies)
{
  noisy_frames frames = {.copies = copies};
  for (int k = 0; k < count; ++k)
    SVE_TRY(sve_get_noisy_values(call, source, first + k, &frames.values[k]));
  return sve_context_run_jobs(call->context, count, evaluate_copy, &frames, &(int64_t){0});
}

static sve_status collect(sve_call *call, const sve_solution *noisy, int n_samples, collector collectors[2])
{
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at) {
    collector *c = &collectors[at];
    SVE_TRY(sve_scatter_pressure(call, noisy, at, noisy->layout->domain->reached[at], 1, c->change));
    for (int64_t i = 0; i < c->spread.n; ++i) {
      c->change[i] -= c->clean[i];
      if (c->samples)
        c->samples[i * n_samples + c->spread.count] = (float)c->change[i];
    }
    sve_spread_add(&c->spread, c->change);
  }
  return SVE_OK;
}

sve_status sve_propagate_noise(sve_call *call, const sve_system *system, const sve_series_window *window,
                               sve_solution *solution)
{
  enum { MOST_SAMPLES = 65536 }; /* Each is a component of an array. */
  const double wanted = sve_number(call, "NoiseSamples");
  if (wanted < 2 || wanted > MOST_SAMPLES)
    return sve_fail(call->context, SVE_ERR_INPUT, "NoiseSamples is %g. Give from 2 to %d.", wanted,
                    MOST_SAMPLES);
  const sve_domain *domain = window->layout->domain;
  const int n_samples = (int)wanted;
  const double room = sve_result_budget(call->series) / sve_solution_bytes(domain, 0);
  const int width = (int)fmin(fmin(fmax(room, 1), SVE_WIDEST_BLOCK), n_samples);
  sve_solution *copies[SVE_WIDEST_BLOCK] = {0};
  for (int k = 0; k < width; ++k)
    SVE_TRY(sve_solution_create(call, window, 0, &copies[k]));

  sve_noise_source source;
  SVE_TRY(sve_get_noise_source(call, window, solution->terms, &source));
  collector collectors[2];
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at) {
    const int64_t n = domain->reached[at].count;
    double *values = SVE_TAKE(&call->pool, 4 * n, double);
    SVE_TRY(sve_call_check(call));
    collectors[at] = (collector){{n, 0, values, values + n}, values + 2 * n, values + 3 * n, NULL};
    SVE_TRY(sve_scatter_pressure(call, solution, at, domain->reached[at], 1, collectors[at].clean));
  }
  const sve_location location = window->frame->velocity.location;
  collector *kept = &collectors[location];
  if (!(kept->samples = solution->noise.samples[location] =
            sve_data_take(call->context, &solution->extras, kept->spread.n, n_samples * sizeof(float))))
    return SVE_ERR_MEMORY;

  const int together = call->series->team ? 1 : omp_get_max_threads(); /* Ranks must stay in step. */
  for (int first = 0; first < n_samples; first += width) {
    const int count = n_samples - first < width ? n_samples - first : width;
    for (int k = 0; k < count; k += together) {
      SVE_TRY(sve_progress(call->context, "Solving noise samples", (double)(first + k) / n_samples));
      sve_call step = sve_call_within(call);
      SVE_TRY(sve_call_end(&step, evaluate_copies(&step, &source, first + k,
                                                  count - k < together ? count - k : together, &copies[k])));
    }
    SVE_TRY(sve_solve_block(call, system, count, copies));
    for (int k = 0; k < count; ++k)
      SVE_TRY(collect(call, copies[k], n_samples, collectors));
  }
  for (int64_t i = 0; i < kept->spread.n; ++i)
    for (int k = 0; k < n_samples; ++k)
      kept->samples[i * n_samples + k] = (float)(kept->samples[i * n_samples + k] - kept->spread.mean[i]);
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at) {
    double *deviation = solution->noise.deviation[at] =
        sve_data_take(call->context, &solution->extras, collectors[at].spread.n, sizeof(double));
    if (!deviation)
      return SVE_ERR_MEMORY;
    sve_spread_deviation(&collectors[at].spread, deviation);
  }
  return SVE_OK;
}
