/* What the velocity itself settles, once for all frames: whether the samples are points or means, where the
 * wall lies, which sheets move, and how much detail the noise allows. */
#include "derived/wall/layer.h"

/* The mean square residual, summed over the signals. */
static double no_slip_misfit(const sve_layer *layer, int64_t p, sve_fit_kind kind)
{
  sve_layer_fit fit;
  double values[SVE_LAYER_CAPACITY], coefficients[SVE_LAYER_TERMS], misfit = 0;
  sve_fit_no_slip(layer, p, kind, &fit);
  for (int signal = 0; signal < sve_layer_signal_count(layer); ++signal) {
    sve_fit_read(layer, &fit, signal, values);
    misfit += sve_fit_solve(&fit, values, coefficients);
  }
  return misfit / sve_fit_total_weight(&fit);
}

/* One way to read the samples, with the wall placed to suit it. */
typedef struct {
  sve_sampling sampling;
  double *shifts, *coarse_misfit, *fine_misfit;
} reading;

static sve_status try_reading(sve_context *context, sve_pool *pool, sve_layer *layer, reading *trial)
{
  const int64_t n = layer->surface.n_points;
  layer->sampling = trial->sampling;
  layer->shifts = trial->shifts = SVE_TAKE(pool, n, double);
  trial->coarse_misfit = SVE_TAKE(pool, n, double);
  trial->fine_misfit = SVE_TAKE(pool, n, double);
  SVE_TRY(sve_pool_check(context, pool));
  sve_layer_update_moments(layer);
  if (layer->voxels && !layer->options->fluid_fraction && !layer->options->surface)
    SVE_TRY(sve_layer_shift_wall(context, pool, layer));
#pragma omp parallel for schedule(dynamic, 64) if (n > 1024)
  for (int64_t p = 0; p < n; ++p) {
    trial->coarse_misfit[p] = no_slip_misfit(layer, p, SVE_COARSE_FIT);
    trial->fine_misfit[p] = no_slip_misfit(layer, p, SVE_FINE_FIT);
  }
  return SVE_OK;
}

/* The misfit that noise of variance 1 leaves. */
static double degrees_of_freedom(const sve_layer_fit *fit)
{
  double freedom = sve_fit_total_weight(fit), row[SVE_LAYER_CAPACITY];
  for (int i = 0; i < fit->m; ++i) {
    sve_fit_row(fit, i, row);
    for (int k = 0; k < fit->n; ++k)
      freedom -= fit->weights[k] * row[k] * fit->terms[k][i];
  }
  return freedom;
}

/* With c and f the slopes of a fit and of the next finer one, which is taken as unbiased, c + detail (f - c)
 * has the least error if 1 - detail = cov(noise of f, noise of f - c) / mean (f - c)^2. */
static void find_detail(sve_layer *layer, sve_fit_kind coarser)
{
  double covariance = 0, difference = 0, size = 1e-300;
  for (int64_t p = 0; p < layer->surface.n_points; ++p) {
    if (layer->moving[layer->surface.sheet[p]])
      continue;
    sve_layer_fit fit;
    double coarse[SVE_LAYER_CAPACITY], fine[SVE_LAYER_CAPACITY], values[SVE_LAYER_CAPACITY];
    double coefficients[SVE_LAYER_TERMS], misfit = 0;
    sve_fit_no_slip(layer, p, coarser, &fit);
    sve_fit_row(&fit, 0, coarse);
    sve_fit_no_slip(layer, p, coarser + 1, &fit);
    sve_fit_row(&fit, 0, fine);
    if (fit.exact < 2)
      continue;
    for (int signal = 0; signal < sve_layer_signal_count(layer); ++signal) {
      sve_fit_read(layer, &fit, signal, values);
      difference += pow(sve_dot(fit.n, fine, values) - sve_dot(fit.n, coarse, values), 2);
      misfit += sve_fit_solve(&fit, values, coefficients);
      size += coefficients[0] * coefficients[0];
    }
    const double freedom = degrees_of_freedom(&fit);
    if (freedom > 1e-3 * sve_fit_total_weight(&fit))
      covariance += misfit / freedom * (sve_dot(fit.n, fine, fine) - sve_dot(fit.n, fine, coarse));
  }
  layer->detail[coarser] = difference > 0 ? fmax(0, fmin(1 - covariance / difference, 1)) : 1;
  if (coarser == SVE_COARSE_FIT)
    layer->unresolved = sqrt(layer->detail[coarser] * difference / size);
}

/* Scanners record means, so point samples must leave half the misfit at the walls at rest: else noise would
 * decide between two readings that give different shear. Moving sheets have no vote and no shift, since both
 * rest on no slip. */
static sve_status choose_reading(sve_context *context, sve_pool *pool, sve_layer *layer, const reading *usual,
                                 const reading *other)
{
  const int64_t n = layer->surface.n_points;
  for (int64_t p = 0; p < n; ++p)
    usual->coarse_misfit[p] = fmin(usual->coarse_misfit[p], other->coarse_misfit[p]);
  SVE_TRY(sve_layer_find_motion(context, pool, layer, usual->coarse_misfit));
  double gain = 0;
  for (int64_t p = 0; p < n; ++p)
    if (layer->moving[layer->surface.sheet[p]])
      usual->shifts[p] = other->shifts[p] = 0;
    else
      gain += usual->fine_misfit[p] - 2 * other->fine_misfit[p];
  layer->sampling = (gain > 0 ? other : usual)->sampling;
  layer->shifts = (gain > 0 ? other : usual)->shifts;
  sve_layer_update_moments(layer);
  return SVE_OK;
}

sve_status sve_layer_calibrate(sve_context *context, sve_pool *pool, sve_layer *layer)
{
  const sve_wall_options *options = layer->options;
  const bool unknown = layer->voxels && options->sampling == SVE_SAMPLING_FOUND && !options->fluid_fraction;
  const bool means = layer->voxels && options->sampling != SVE_POINT_SAMPLES;
  reading usual = {.sampling = means ? SVE_VOXEL_MEANS : SVE_POINT_SAMPLES};
  reading points = {.sampling = SVE_POINT_SAMPLES};
  SVE_TRY(try_reading(context, pool, layer, &usual));
  if (unknown)
    SVE_TRY(try_reading(context, pool, layer, &points));
  SVE_TRY(choose_reading(context, pool, layer, &usual, unknown ? &points : &usual));
  SVE_TRY(sve_progress(context, "Fitting the velocity at the wall", 0));
  find_detail(layer, SVE_COARSE_FIT);
  if (layer->detail[0] > 0)
    find_detail(layer, SVE_FINE_FIT);
  return SVE_OK;
}
