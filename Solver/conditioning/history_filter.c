/* Under each hat a mode keeps the part of its energy that noise does not explain, which balances bias against
 * variance. So the filter is long in quiet flow, and short or absent in a wake, a jet or a pulse. */
#include "base/dense.h"
#include "conditioning/history.h"

/* A mode counts from so many deviations of chance: the first where one of the two modes before it counts, the
 * second after two that do not, since the modes of a motion fade in order. Tuned. */
static const double energy_deviations[2] = {2, 4};
/* The pressure answers most to large scales, so a mode is judged by those. Its small scales make it count
 * only from this ratio of motion to noise, since they bring the noise of the large ones with them. Tuned. */
static const double least_small_signal = 0.75;
/* A mode's mean under the hat counts from this multiple of the square that noise gives it. This keeps motion
 * that is weak but wide, such as a vessel's pulse, to which the pressure answers most. Tuned. */
static const double mean_squares[2] = {3, 6};

/* The two modes after one that counts hold some motion that chance hides, and that is lost with them. For the
 * error bars it is taken as this part of the noise's variance. Tuned. */
static const double unseen_signal = 0.16;

static double wiener(double found, double noise)
{
  return found > noise ? 1 - noise / found : 0;
}

/* It starts where the energy counts, and must then rise faster than Wiener's to catch up with it. */
static double gain_of(double found, double least)
{
  return wiener(found * found, least * least);
}

sve_status sve_history_design(sve_context *context, sve_pool *pool, const sve_history *history,
                              double strength, sve_history_noise *noise)
{
  const int d = noise->hats.mesh->dimension, count = history->modes.count;
  noise->gains = SVE_TAKE(pool, noise->hats.n_nodes * count * (d + 1), double);
  noise->large_gains = SVE_TAKE(pool, noise->hats.n_nodes * count, double);
  SVE_TRY(sve_pool_check(context, pool));
  const double mean_span = pow(sve_shape_span(&noise->shape, false), d),
               energy_span = pow(sve_shape_span(&noise->shape, true), d);
  double smooth_span;
  const double smooth_part = sve_shape_smoothed(&noise->shape, d, SVE_MODE_SMOOTHING, &smooth_span);
  double variances[SVE_MOST_MODES];
  for (int k = 0; k < count; ++k)
    variances[k] =
        pow(noise->shape.deviation, 2) * sve_mode_variance(&history->modes, k, noise->time_correlation);
  for (int64_t node = 0; node < noise->hats.n_nodes; ++node) {
    const sve_hat_census *hat = &noise->census[node];
    const double per_sample = hat->weight > 0 ? hat->squares / (hat->weight * hat->weight) : 1;
    const double chance = sqrt(2 * fmin(energy_span * per_sample, 1) / d);
    const double smooth_chance = sqrt(2 * fmin(smooth_span * per_sample, 1) / d);
    for (int k = 0, latest = 0; k < count; ++k) {
      const sve_mode_moments *moments = &noise->moments[k * noise->hats.n_nodes + node];
      double *gains = &noise->gains[(node * count + k) * (d + 1)];
      const double variance = hat->level * variances[k];
      const int faded = k > latest + 2;
      const double small = 1 + fmax(energy_deviations[faded] * chance, least_small_signal);
      const double large = smooth_part * (1 + energy_deviations[faded] * smooth_chance);
      const double gain = k == 0 ? 1
                                 : fmax(gain_of(moments->square, small * variance),
                                        gain_of(moments->smooth_square, large * variance));
      const double of_mean = wiener(sve_dot(d, moments->mean, moments->mean) / d,
                                    mean_squares[faded] * variance * fmin(mean_span * per_sample, 1));
      latest = gain + of_mean > 0 ? k : latest;
      gains[0] = 1 + strength * (gain - 1);
      noise->large_gains[node * count + k] =
          gains[0] + (1 - gains[0]) * fmax(of_mean, faded ? 0 : unseen_signal);
      for (int i = 1; i <= d; ++i)
        gains[i] = of_mean * moments->mean[i - 1];
    }
  }
  return SVE_OK;
}

/* Turns a cell's amplitudes, `stride` apart by mode, into what the filter removes of them. */
SVE_KERNEL void find_removed(int d, const sve_modes *modes, const sve_history_noise *noise, int64_t cell,
                             unsigned gaps, int stride, double *amplitudes)
{
  double local[SVE_MOST_MODES * 4], gains[SVE_MOST_MODES], own[SVE_MOST_MODES * 3];
  const bool known = !isnan(amplitudes[0]);
  sve_hats_interpolate(d, &noise->hats, cell, modes->count * (d + 1), noise->gains, local);
  for (int k = 0; k < modes->count; ++k) {
    gains[k] = local[k * (d + 1)];
    SVE_EACH (i, d)
      own[k * d + i] = known ? amplitudes[k * stride + i] - local[k * (d + 1) + 1 + i] : 0;
  }
  if (gaps && known)
    sve_modes_refill(modes, d, gaps, gains, own);
  for (int k = 0; k < modes->count; ++k)
    SVE_EACH (i, d)
      amplitudes[k * stride + i] = (1 - gains[k]) * own[k * d + i];
}

SVE_CLONED void filter_tile(const sve_history *history, const sve_history_noise *noise, int first, int count,
                            double *const *filtered, sve_range cells)
{
  enum { STRIDE = 3 * SVE_MODE_TILE };
  const sve_modes *modes = &history->modes;
  const int d = noise->hats.mesh->dimension;
  const int64_t offset = cells.begin * d, n = cells.end * d - offset;
  double amplitudes[SVE_MOST_MODES * STRIDE], removed[STRIDE];
  const double *by_mode[SVE_MOST_MODES];
  unsigned gaps[SVE_MODE_TILE];
  sve_modes_expand(modes, d, history->frames, cells.begin, cells.end, STRIDE, amplitudes, gaps);
  for (int64_t t = 0; t < cells.end - cells.begin; ++t)
    SVE_IN_DIMENSION(d, find_removed, modes, noise, cells.begin + t, gaps[t], STRIDE, &amplitudes[t * d]);
  for (int k = 0; k < SVE_MOST_MODES; ++k)
    by_mode[k] = &amplitudes[k * STRIDE];
  for (int a = first; a < first + count; ++a) {
    sve_combine_fields(modes->count, (const double *)modes->value + a, SVE_MOST_MODES, by_mode, 0, n,
                       removed);
    for (int64_t k = 0; k < n; ++k)
      filtered[a - first][offset + k] = history->frames[a][offset + k] - removed[k];
  }
}

void sve_history_filter(const sve_history *history, const sve_history_noise *noise, int first, int count,
                        double *const *filtered)
{
  const int64_t n = noise->hats.mesh->n_cells;
#pragma omp parallel for if (n > 2048)
  for (int64_t cell = 0; cell < n; cell += SVE_MODE_TILE)
    filter_tile(history, noise, first, count, filtered,
                (sve_range){cell, cell + SVE_MODE_TILE < n ? cell + SVE_MODE_TILE : n});
}

static void add_mode(const sve_modes *modes, int k, double variance, int first, int count, double *covariance)
{
  for (int a = 0; a < count; ++a)
    for (int b = 0; b <= a; ++b)
      covariance[a * count + b] += variance * modes->value[k][first + a] * modes->value[k][first + b];
}

/* A mode of gain g keeps g^2 of the noise's variance, and loses motion of g (1 - g) of it: g in all. */
void sve_history_errors(const sve_history *history, const sve_history_noise *noise, int first, int count,
                        double *factors)
{
  const sve_modes *modes = &history->modes;
  double shares[SVE_MOST_MODES];
  for (int k = 0; k < modes->count; ++k)
    shares[k] = sve_mode_variance(modes, k, noise->time_correlation);
  for (int64_t node = 0; node < noise->hats.n_nodes; ++node) {
    double *matrix = &factors[node * count * count];
    for (int k = 0; k < modes->count; ++k)
      add_mode(modes, k, shares[k] * noise->large_gains[node * modes->count + k], first, count, matrix);
    sve_small_cholesky(count, matrix);
  }
}

double sve_history_variance(const sve_history_noise *noise, int count, const double *factors,
                            const double *weights)
{
  double sum = 0, total = 0;
  for (int64_t node = 0; node < noise->hats.n_nodes; ++node) {
    total += noise->census[node].weight;
    for (int b = 0; b < count; ++b) {
      double part = 0;
      for (int a = b; a < count; ++a)
        part += weights[a] * factors[(node * count + a) * count + b];
      sum += noise->census[node].weight * part * part;
    }
  }
  return total > 0 ? sum / total : sve_dot(count, weights, weights);
}
