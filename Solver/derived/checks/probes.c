/* The probes: local quadratic fits at a few hundred places, from which the checks read a frame. */
#include "base/fit.h"
#include "base/kernel.h"
#include "base/random.h"
#include "conditioning/noise.h"
#include "derived/checks/checker.h"
#include "derived/samples.h"

#include <string.h>

/* A misfit beyond this many deviations of the noise is the flow's own: an edge or a layer that the samples do
 * not resolve. The gradient there is wrong, and a few such probes would outweigh all others. */
static const double TRUSTED_MISFIT = 3;
/* Exact data may have no noise at all. It then counts as this part of the root mean square misfit. */
static const double LEAST_NOISE = 1e-3;
enum { SAMPLES_PER_INDEPENDENT_PROBE = 6 }; /* Probes that lie closer share most of their weight. */

/* Offsets from the first sample, and Gaussian weights as wide as the patch is along each axis. */
static void weigh_patch(const sve_checker *checker, const sve_probe *probe, double *offsets, double *weights)
{
  const int d = checker->mesh->dimension, n = probe->count;
  const double *x = sve_mesh_positions(checker->mesh, checker->location);
  double variance[3] = {0};
  for (int s = 0; s < n; ++s)
    for (int j = 0; j < d; ++j) {
      offsets[s * d + j] = x[probe->sample[s] * d + j] - x[probe->sample[0] * d + j];
      variance[j] += offsets[s * d + j] * offsets[s * d + j] / n;
    }
  for (int s = 0; s < n; ++s) {
    double distance = 0;
    for (int j = 0; j < d; ++j)
      distance += variance[j] > 0 ? offsets[s * d + j] * offsets[s * d + j] / variance[j] : 0;
    weights[s] = exp(-0.6 * distance);
  }
}

static bool fit_probe(const sve_checker *checker, sve_probe *probe)
{
  const int d = checker->mesh->dimension, n = probe->count;
  double offsets[3 * SVE_PROBE_CAPACITY], weights[SVE_PROBE_CAPACITY];
  double stencil[SVE_FIT_MAX_TERMS * SVE_PROBE_CAPACITY];
  if (n < 3 * sve_fit_term_count(d, 2) / 2)
    return false;
  weigh_patch(checker, probe, offsets, weights);
  if (sve_fit_stencil(d, 2, n, offsets, weights, stencil) < 2)
    return false;
  stencil[0] -= 1;
  double misfit = 0, gradient = 0;
  for (int s = 0; s < n; ++s)
    misfit += stencil[s] * stencil[s];
  for (int k = n; k < (d + 1) * n; ++k)
    gradient += stencil[k] * stencil[k];
  probe->length = 1 / sqrt(gradient);
  for (int s = 0; s < n; ++s) {
    probe->laplacian[s] = 0;
    for (int j = 0, square = d + 1; j < d; square += d - j++) {
      probe->weight[s][j] = stencil[(j + 1) * n + s] * probe->length;
      probe->laplacian[s] += 2 * stencil[square * n + s] * probe->length;
    }
    probe->weight[s][SVE_MISFIT] = stencil[s] / sqrt(misfit);
  }
  return misfit > 1e-6;
}

/* One probe at a random place in each of equal runs of samples: a fixed stride could follow a grid line. */
sve_status sve_place_probes(sve_context *context, sve_pool *scratch, sve_checker *checker)
{
  const int64_t n = checker->n_samples, runs = n < SVE_MAX_PROBES ? n : SVE_MAX_PROBES;
  const sve_patch_rule rule = {.mesh = checker->mesh,
                               .location = checker->location,
                               .wanted = checker->mesh->dimension == 2 ? 19 : 45,
                               .capacity = SVE_PROBE_CAPACITY,
                               .taken = SVE_TAKE(scratch, n, bool)};
  checker->probes = SVE_TAKE(&checker->pool, runs, sve_probe);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_pool_check(context, &checker->pool));
  for (int64_t run = 0; run < runs; ++run) {
    sve_probe *probe = &checker->probes[checker->n_probes];
    const int64_t first = run * n / runs, length = (run + 1) * n / runs - first;
    probe->sample[0] = first + (int64_t)(sve_random_uniform(0, (uint64_t)run) * (double)length);
    if (!sve_owns(checker->mesh, checker->location, probe->sample[0]))
      continue;
    probe->count = sve_sample_patch(&rule, 1, probe->sample);
    checker->n_probes += fit_probe(checker, probe);
  }
  return SVE_OK;
}

SVE_KERNEL void fit_field(int width, const sve_probe *probe, const double *field, double fit[][4])
{
  sve_four sums[3] = {{0}};
  for (int s = 0; s < probe->count; ++s)
    SVE_EACH (i, width)
      sums[i] += *(const sve_four *)probe->weight[s] * field[probe->sample[s] * width + i];
  memcpy(fit, sums, (size_t)width * sizeof *sums);
}

SVE_CLONED void fit_any(const sve_probe *probe, int width, const double *field, double fit[][4])
{
  if (width == 1)
    fit_field(1, probe, field, fit);
  else
    SVE_IN_DIMENSION(width, fit_field, probe, field, fit);
}

void sve_probe_fit(const sve_probe *probe, int width, const double *field, double fit[][4])
{
  fit_any(probe, width, field, fit);
}

static sve_reading read_probe(const sve_checker *checker, const sve_probe *probe, const double *velocity,
                              const double *across)
{
  const int d = checker->mesh->dimension;
  sve_reading reading = {
      .probe = probe,
      .x = vec3_load(d, sve_mesh_positions(checker->mesh, checker->location), *probe->sample),
      .u = vec3_load(d, velocity, *probe->sample)};
  sve_probe_fit(probe, d, velocity, reading.fit);
  for (int i = 0; i < d; ++i)
    reading.misfit += reading.fit[i][SVE_MISFIT] * reading.fit[i][SVE_MISFIT] / d;
  if (across && d == 2) {
    sve_probe_fit(probe, 1, across, &reading.fit[2]);
    reading.u.at[2] = across[*probe->sample];
    reading.misfit += 0 * reading.fit[2][SVE_MISFIT]; /* Passes a NaN on. */
  }
  return reading;
}

/* The noise goes by the median, which jumps and shear layers do not inflate; over several ranks, by the mean
 * of their medians. */
void sve_read_probes(const sve_checker *checker, int wanted, const double *velocity, const double *across,
                     sve_readings *readings)
{
  const int n = wanted < checker->n_probes ? wanted : checker->n_probes;
#pragma omp parallel for if (checker->n_samples > 2LL * SVE_PARALLEL_CELLS)
  for (int p = 0; p < n; ++p)
    readings->at[p] = read_probe(checker, &checker->probes[p * checker->n_probes / n], velocity, across);
  const int d = checker->mesh->dimension;
  double misfits[SVE_MAX_PROBES], total = 0;
  int count = 0;
  for (int p = 0; p < n; ++p)
    if (isfinite(readings->at[p].misfit)) {
      total += misfits[count] = readings->at[p].misfit;
      readings->at[count++] = readings->at[p];
    }
  double sums[3] = {count, total, count ? count * d * sve_variance_by_median(count, d, misfits) : 0};
  sve_sum_ranks(checker->mesh, 3, sums);
  readings->end = readings->at + count;
  readings->independent = fmin(sums[0], checker->n_all_samples / SAMPLES_PER_INDEPENDENT_PROBE);
  readings->noise = sums[0] > 0 ? sqrt(sums[2] / sums[0]) : 0;
  const double trusted =
      pow(TRUSTED_MISFIT * fmax(readings->noise, LEAST_NOISE * sqrt(sums[1] / sums[0])), 2);
  for (int p = 0; p < count; ++p)
    readings->at[p].trust = readings->at[p].misfit > trusted ? trusted / readings->at[p].misfit : 1;
}
