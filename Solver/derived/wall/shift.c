/* A binary mask leaves the wall uncertain by a part of a voxel, and a tenth of a voxel costs about a fifth
 * of the shear. The velocity knows better: a wall further out by e adds e * slope * (the fluid's fraction)
 * to each sample. Lengths are in cells. */
#include "derived/wall/layer.h"

enum { STEPS = 4 };
static const double GREATEST_SHIFT = 0.75;

/* Sums over the signals, which neighbouring points pool: the best shift is pull / information. */
enum { PULL, INFORMATION, MISFIT, N_SUMS };

/* Each signal is fitted with a slip velocity, and e is the regression of the slips on the slopes. The noise
 * that the two share is taken out of their product. */
static void weigh_shift(const sve_layer *layer, int64_t p, sve_fit_kind kind, double sums[N_SUMS])
{
  sve_layer_fit fit;
  double change[SVE_LAYER_CAPACITY], values[SVE_LAYER_CAPACITY];
  double mimic[SVE_LAYER_TERMS], coefficients[SVE_LAYER_TERMS];
  sve_fit_no_slip(layer, p, kind, &fit);
  for (int k = 0; k < fit.n; ++k)
    change[k] = layer->samples[fit.samples[k]].moments[0];
  const double novelty = sve_fit_solve(&fit, change, mimic);
  sums[PULL] = sums[INFORMATION] = sums[MISFIT] = 0;
  if (!(novelty > 1e-9))
    return;
  double free_misfit = 0, slip_energy = 0, slip_gain = 0;
  for (int signal = 0; signal < sve_layer_signal_count(layer); ++signal) {
    sve_fit_read(layer, &fit, signal, values);
    const double misfit = sve_fit_solve(&fit, values, coefficients);
    const double slip = sve_fit_dot(&fit, change, values) / novelty;
    const double slope = coefficients[0] - slip * mimic[0];
    free_misfit += misfit - novelty * slip * slip;
    slip_energy += novelty * slip * slip;
    sums[PULL] += novelty * slope * slip;
    sums[INFORMATION] += novelty * slope * slope;
  }
  if (!(sums[INFORMATION] > 0))
    return;
  sums[MISFIT] =
      fmax(free_misfit + slip_energy - sums[PULL] * sums[PULL] / sums[INFORMATION], 1e-6 * sums[INFORMATION]);
  for (int k = 0; k < fit.n; ++k)
    slip_gain += pow(fit.weights[k] * change[k], 2) / novelty;
  sums[PULL] += mimic[0] * slip_gain * free_misfit / sve_fit_total_weight(&fit);
  sums[PULL] += sums[INFORMATION] * layer->shifts[p] / layer->points[p].height;
}

/* The coarse and the placing fit each count by 1 / their misfit. The misfit in the divisor draws the shift
 * towards none, the mask's own estimate: without it, noise would move the wall where the flow is slow. The
 * first step may start far off, so it uses the stiffer coarse fit alone, and draws less. */
static double pooled_shift(const double *coarse, const double *placing, bool first)
{
  if (!(coarse[MISFIT] > 0))
    return 0;
  const double share = first || !(placing[MISFIT] > 0) ? 0 : coarse[MISFIT] / placing[MISFIT];
  const double trust =
      coarse[INFORMATION] + share * placing[INFORMATION] + (first ? 0.1 : 1) * coarse[MISFIT];
  return fmax(-GREATEST_SHIFT, fmin((coarse[PULL] + share * placing[PULL]) / trust, GREATEST_SHIFT));
}

sve_status sve_layer_shift_wall(sve_context *context, sve_pool *pool, const sve_layer *layer)
{
  const int64_t n = layer->surface.n_points;
  double *sums = SVE_TAKE(pool, 2 * N_SUMS * n, double), *scratch = SVE_TAKE(pool, 2 * N_SUMS * n, double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int step = 0; step < STEPS; ++step) {
    SVE_TRY(sve_progress(context, "Placing the wall", (double)step / STEPS));
#pragma omp parallel for schedule(dynamic, 64) if (n > 1024)
    for (int64_t p = 0; p < n; ++p) {
      weigh_shift(layer, p, SVE_COARSE_FIT, &sums[2 * p * N_SUMS]);
      if (step > 0)
        weigh_shift(layer, p, SVE_PLACING_FIT, &sums[(2 * p + 1) * N_SUMS]);
    }
    sve_surface_smooth(&layer->surface, 2 * N_SUMS, 1, sums, scratch);
    for (int64_t p = 0; p < n; ++p)
      layer->shifts[p] = layer->points[p].height *
                         pooled_shift(&sums[2 * p * N_SUMS], &sums[(2 * p + 1) * N_SUMS], step == 0);
    sve_layer_update_moments(layer);
  }
  return SVE_OK;
}
