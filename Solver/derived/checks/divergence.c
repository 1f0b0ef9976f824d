/* Is the velocity divergent, and would swapping or negating its components cure that?
 * With G the gradient at a probe, the field M u has the divergence M : G. So the second moments of G give
 * the mean square divergence of every candidate M at once. Noise adds the same amount to each. */
#include "base/dense.h"
#include "base/kernel.h"
#include "conditioning/noise.h"
#include "derived/checks/checker.h"

#include <math.h>
#include <string.h>

/* Limits on rms div u / rms |grad u|. A plane through isotropic turbulence has 0.41 by right. */
static const double CURABLE_LIMIT = 0.06, LIMIT_3D = 0.3, LIMIT_2D = 0.5;
/* Overlapping PIV windows and zero-filled MRI make noise about 3 times more divergent than it looks. */
static const double NOISE_FACTOR = 4;

typedef struct {
  int count;
  double moment[9][9];   /* The mean of G_ij G_kl, at [3 i + j][3 k + l]. */
  double noise_variance; /* The mean square misfit. */
} probe_statistics;

typedef struct {
  int source[3], sign[3], changes;
  double energy; /* The mean square divergence. */
} candidate;

/* Row i is the gradient of component i, and its misfit. */
SVE_KERNEL void fit_velocity(int d, const sve_probe *probe, const double *velocity, double fit[3][4])
{
  sve_four sums[3] = {{0}};
  for (int s = 0; s < probe->count; ++s)
    SVE_EACH (i, d)
      sums[i] += *(const sve_four *)probe->weight[s] * velocity[probe->sample[s] * d + i];
  memcpy(fit, sums, sizeof sums);
}

/* Returns the noise's deviation by the median, which jumps and shear layers do not inflate. Over several
 * ranks it is the mean of their medians. */
static double read_probes(const sve_checker *checker, const double *velocity, probe_statistics *statistics)
{
  const int d = checker->mesh->dimension;
  double misfits[SVE_MAX_PROBES];
  double fits[SVE_MAX_PROBES][3][4];
#pragma omp parallel for if (checker->n_samples > 16384)
  for (int p = 0; p < checker->n_probes; ++p)
    SVE_IN_DIMENSION(d, fit_velocity, &checker->probes[p], velocity, fits[p]);
  for (int p = 0; p < checker->n_probes; ++p) {
    double(*fit)[4] = fits[p], misfit = 0;
    for (int i = 0; i < d; ++i)
      misfit += fit[i][3] * fit[i][3] / d;
    if (!isfinite(misfit))
      continue;
    misfits[statistics->count++] = misfit;
    statistics->noise_variance += misfit;
    for (int a = 0; a < 9; ++a)
      for (int b = 0; b < 9; ++b)
        statistics->moment[a][b] += fit[a / 3][a % 3] * fit[b / 3][b % 3];
  }
  const double variance = statistics->count ? d * sve_variance_by_median(statistics->count, d, misfits) : 0;
  double sums[3] = {statistics->count, statistics->noise_variance, statistics->count * variance};
  sve_sum_ranks(checker->mesh, 3, sums);
  sve_sum_ranks(checker->mesh, 81, (double *)statistics->moment);
  statistics->count = (int)sums[0];
  if (statistics->count == 0)
    return 0;
  statistics->noise_variance = sums[1] / sums[0];
  for (int a = 0; a < 81; ++a)
    statistics->moment[a / 9][a % 9] /= statistics->count;
  return sqrt(sums[2] / sums[0]);
}

/* Candidate 0 to 47, as M = A P A^T in the mesh's axes A. False if it turns a plane's flow out of it. */
static bool try_candidate(const sve_checker *checker, const probe_statistics *statistics, int index,
                          candidate *trial)
{
  static const int ORDERS[6][3] = {{0, 1, 2}, {1, 0, 2}, {2, 1, 0}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}};
  const int d = checker->mesh->dimension;
  double m[9] = {0}, norm = 0;
  *trial = (candidate){0};
  for (int w = 0; w < 3; ++w) {
    trial->source[w] = ORDERS[index / 8][w];
    trial->sign[w] = (index >> w) & 1 ? -1 : 1;
    trial->changes += (trial->source[w] != w) + (trial->sign[w] < 0);
    for (int i = 0; i < d; ++i)
      for (int j = 0; j < d; ++j)
        m[3 * j + i] += checker->axes[j][w] * trial->sign[w] * checker->axes[i][trial->source[w]];
  }
  for (int a = 0; a < 9; ++a) { /* div(M u) = M_ji G_ij. */
    norm += m[a] * m[a];
    for (int b = 0; b < 9; ++b)
      trial->energy += m[3 * (a % 3) + a / 3] * statistics->moment[a][b] * m[3 * (b % 3) + b / 3];
  }
  trial->energy = fmax(trial->energy, 0);
  return norm > d - 0.01;
}

/* The candidate with the fewest changes among those that do about as well as the best. */
static candidate best_cure(const sve_checker *checker, const probe_statistics *statistics, candidate present)
{
  candidate trials[48], best = present;
  int count = 0;
  for (int index = 1; index < 48; ++index)
    if (try_candidate(checker, statistics, index, &trials[count])) {
      if (trials[count].energy < best.energy)
        best = trials[count];
      ++count;
    }
  const double good_enough =
      best.energy + fmin(0.1 * best.energy, 0.1 * (present.energy - best.energy)) + 1e-6 * present.energy;
  for (int k = count - 1; k >= 0; --k)
    if (trials[k].energy <= good_enough && trials[k].changes <= best.changes)
      best = trials[k];
  return best;
}

/* A cure must take away most of what noise does not explain, and more than chance could: the logarithm of
 * a ratio of two mean squares of n independent values has the deviation 2 / sqrt(n). */
static bool convinces(const sve_checker *checker, const probe_statistics *statistics, double before,
                      double after)
{
  const double independent = fmin(statistics->count, checker->n_all_samples / 6);
  const double noise = fmin(statistics->noise_variance, after);
  return after - noise < (checker->mesh->dimension == 3 ? 0.4 : 0.25) * (before - noise) &&
         before > after * exp(4 * 2 / sqrt(independent));
}

void sve_check_velocity(const sve_checker *checker, const double *velocity, const double *extremes,
                        sve_velocity_report *report)
{
  probe_statistics statistics = {0};
  report->noise = read_probes(checker, velocity, &statistics);
  sve_check_aliasing(checker, velocity, extremes, report);
  sve_check_dropouts(checker, velocity, report);
  double gradient = 0;
  for (int a = 0; a < 9; ++a)
    gradient += statistics.moment[a][a];
  if (!(sqrt(gradient) > 1e-6 * report->peak_speed)) /* Uniform, to single precision. */
    return;
  candidate present;
  try_candidate(checker, &statistics, 0, &present);
  report->divergence = report->cured_divergence = sqrt(present.energy / gradient);
  report->noise_divergence = sqrt(statistics.noise_variance / gradient);
  if (report->divergence < CURABLE_LIMIT)
    return;

  const candidate cure = best_cure(checker, &statistics, present);
  /* The jumps of aliasing are divergent too, so beside them only a clear cure is named. */
  report->curable = convinces(checker, &statistics, present.energy, cure.energy) &&
                    (!report->aliased || cure.energy < 0.25 * present.energy);
  if (report->curable) {
    memcpy(report->source, cure.source, sizeof cure.source);
    memcpy(report->sign, cure.sign, sizeof cure.sign);
    report->cured_divergence = sqrt(cure.energy / gradient);
  }
  const double limit = checker->mesh->dimension == 2 ? LIMIT_2D : LIMIT_3D;
  report->divergent =
      report->curable ||
      (!report->aliased && report->divergence > fmax(limit, NOISE_FACTOR * report->noise_divergence));
}
