#include "derived/checks/checker.h"

#include "base/fit.h"
#include "base/kernel.h"
#include "base/random.h"
#include "derived/samples.h"

#include <math.h>
#include <string.h>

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
  for (int s = 0; s < n; ++s) {
    for (int j = 0; j < d; ++j)
      probe->weight[s][j] = stencil[(j + 1) * n + s] / sqrt(gradient);
    probe->weight[s][3] = stencil[s] / sqrt(misfit);
  }
  return misfit > 1e-6;
}

/* One probe at a random place in each of equal runs of samples: a fixed stride could follow a grid line. */
static sve_status place_probes(sve_context *context, sve_pool *scratch, sve_checker *checker)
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

static sve_status set_up(sve_context *context, sve_pool *scratch, sve_checker *checker)
{
  const sve_mesh *mesh = checker->mesh;
  const double *first = checker->axes[0];
  if (first[0] == 0 && first[1] == 0 && first[2] == 0)
    for (int j = 0; j < 3; ++j)
      checker->axes[j][j] = 1;
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    checker->geometry.size = fmax(checker->geometry.size, mesh->region_diameter[region]);
  for (int64_t s = 0; s < checker->n_samples; ++s)
    checker->n_all_samples += sve_owns(mesh, checker->location, s);
  sve_sum_ranks(mesh, 1, &checker->n_all_samples);
  if (sve_mesh_is_grid(mesh))
    SVE_TRY(sve_check_thickness(context, scratch, mesh, &checker->geometry));
  return place_probes(context, scratch, checker);
}

sve_status sve_checker_create(sve_context *context, const sve_mesh *mesh, const sve_checker_options *options,
                              sve_checker **checker)
{
  SVE_BEGIN(checker);
  SVE_REQUIRE(mesh && (!options || (unsigned)options->location <= SVE_AT_CELLS));
  sve_checker *made = *checker = sve_object_create(context, sizeof *made);
  if (!made)
    return SVE_ERR_MEMORY;
  made->mesh = mesh;
  if (options) {
    made->location = options->location;
    memcpy(made->axes, options->axes, sizeof made->axes);
  }
  made->n_samples = sve_mesh_count(mesh, made->location);
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = set_up(context, &scratch, made);
  sve_pool_release(&scratch);
  if (status != SVE_OK) {
    sve_checker_destroy(made);
    *checker = NULL;
  }
  return status;
}

void sve_checker_destroy(sve_checker *checker)
{
  if (checker)
    sve_pool_release(&checker->pool);
}

sve_geometry_report sve_checker_geometry(const sve_checker *checker)
{
  return checker ? checker->geometry : (sve_geometry_report){0};
}

/* The greatest square of a speed, and then of each component its greatest value and that of its negative. */
SVE_KERNEL void find_extremes(int d, const sve_checker *checker, const double *velocity, sve_range samples,
                              double greatest[7])
{
  const int64_t *region = sve_mesh_regions(checker->mesh, checker->location);
  double peak = 0, high[3] = {0}, low[3] = {0};
  for (int64_t s = samples.begin; s < samples.end; ++s) {
    double square = 0;
    SVE_EACH (j, d) {
      const double u = velocity[s * d + j];
      square += u * u;
      high[j] = u > high[j] ? u : high[j];
      low[j] = u < low[j] ? u : low[j];
    }
    if (square > peak && region[s] >= 0 && sve_owns(checker->mesh, checker->location, s))
      peak = square;
  }
  greatest[0] = peak;
  SVE_EACH (j, d) {
    greatest[1 + 2 * j] = high[j];
    greatest[2 + 2 * j] = -low[j];
  }
}

sve_velocity_report sve_checker_velocity(const sve_checker *checker, const double *velocity)
{
  if (!checker || !velocity)
    return (sve_velocity_report){0};
  double greatest[7] = {0};
#pragma omp parallel reduction(max : greatest[:7]) if (checker->n_samples > 16384)
  SVE_IN_DIMENSION(checker->mesh->dimension, find_extremes, checker, velocity,
                   sve_thread_range(checker->n_samples), greatest);
  sve_max_ranks(checker->mesh, 7, greatest);
  sve_velocity_report report = {.peak_speed = sqrt(greatest[0]), .source = {0, 1, 2}, .sign = {1, 1, 1}};
  sve_check_velocity(checker, velocity, &greatest[1], &report);
  return report;
}
