/* Measures noise by the part of the divergence that changes from cell to cell. */
#include "conditioning/noise.h"

#include "conditioning/shape.h"
#include "mesh/halo/halo.h"

#include <math.h>

/* The mean of |x|^(1/2) for a standard normal x: 2^(1/4) Gamma(3/4) / sqrt(pi). */
static const double mean_root = 0.82218;
/* Under white noise of deviation s, the divergence in a simplex less that at its points has about this part
 * of the deviation s |H|, with H the gradients of the hats. Tuned: regular triangles have 0.85, and
 * tetrahedra 0.89. Points that were added to split cells bring no noise of their own, which halves it. */
static const double simplex_gain = 0.8, split_cell_gain = 0.4;

double sve_deviation_of_roots(double sum, double count)
{
  return count > 0 ? pow(sum / count / mean_root, 2) : 0;
}

SVE_CLONED void add_roots(int64_t n, const double *values, double totals[2])
{
  double roots = 0, count = 0;
#pragma omp simd reduction(+ : roots, count)
  for (int64_t k = 0; k < n; ++k) {
    roots += sqrt(isnan(values[k]) ? 0 : fabs(values[k]));
    count += isnan(values[k]) ? 0.0 : 1.0;
  }
  totals[0] += roots;
  totals[1] += count;
}

void sve_sum_roots(const sve_stencils *voxels, int width, const double *values, double totals[2])
{
  totals[0] = totals[1] = 0;
#pragma omp parallel for reduction(+ : totals[:2]) if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r) {
    const sve_voxel_run *run = &voxels->runs[r];
    if (run->owned)
      add_roots((run->end - run->first) * width, &values[run->first * width], totals);
  }
  sve_sum_ranks(voxels->mesh, 2, totals);
}

double sve_robust_deviation(const sve_stencils *voxels, int width, const double *values)
{
  double totals[2];
  sve_sum_roots(voxels, width, values, totals);
  return sve_deviation_of_roots(totals[0], totals[1]);
}

SVE_KERNEL void take_divergence(int d, sve_voxel_run run, bool scaled, const double *field,
                                double *divergence)
{
  const double scale = !scaled ? 1 : run.inner ? sqrt(2 / sve_divergence_bound(d, &run)) : NAN;
#pragma omp simd
  for (int64_t cell = run.first; cell < run.end; ++cell)
    divergence[cell] = sve_voxel_divergence(d, &run, scale, field, cell);
}

SVE_CLONED void find_divergence(const sve_stencils *voxels, bool scaled, const double *field,
                                double *divergence)
{
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, take_divergence, voxels->runs[r], scaled, field, divergence);
}

void sve_scaled_divergence(const sve_stencils *voxels, const double *field, double *divergence)
{
  find_divergence(voxels, true, field, divergence);
}

enum { ROUGHNESS, SIZE, COUNT, N_TOTALS };

/* Sums the roots of the divergence's second differences, and of the divergence itself, each over its
 * deviation under unit noise: a row a then has the variance 2 sum a_j^2, and rows two apart along j the
 * covariance -a_j^2. */
SVE_CLONED void add_roughness(int d, const sve_voxel_run *run, const double *divergence,
                              double totals[N_TOTALS])
{
  const double variance = SVE_IN_DIMENSION(d, sve_divergence_bound, run) / 2, *own = &divergence[run->first];
  const int64_t n = run->end - run->first;
  double n_axes = 0, sizes[2] = {0};
  for (int j = 0; j < d; ++j)
    if (run->flanked[j]) {
      const double *low = own + run->step[2 * j][0], *high = own + run->step[2 * j + 1][0];
      double roots = 0;
#pragma omp simd reduction(+ : roots)
      for (int64_t k = 0; k < n; ++k)
        roots += sqrt(fabs(low[k] - 2 * own[k] + high[k]));
      totals[ROUGHNESS] += roots / sqrt(sqrt(6 * variance - 2 * run->row[j] * run->row[j]));
      n_axes += 1;
    }
  add_roots(n, own, sizes);
  totals[SIZE] += n_axes * sizes[0] / sqrt(sqrt(variance));
  totals[COUNT] += n_axes * (double)n;
}

sve_roughness sve_voxel_roughness(const sve_stencils *voxels, const double *field, double *divergence)
{
  find_divergence(voxels, false, field, divergence);
  double totals[N_TOTALS] = {0};
#pragma omp parallel for reduction(+ : totals[:N_TOTALS]) if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    if (voxels->runs[r].inner && voxels->runs[r].owned)
      add_roughness(voxels->mesh->dimension, &voxels->runs[r], divergence, totals);
  sve_sum_ranks(voxels->mesh, N_TOTALS, totals);
  if (!(totals[SIZE] > 0))
    return (sve_roughness){0, 0};
  return (sve_roughness){sve_deviation_of_roots(totals[ROUGHNESS], totals[COUNT]),
                         pow(totals[ROUGHNESS] / totals[SIZE], 4)};
}

sve_roughness sve_simplex_roughness(const sve_mesh *mesh, double roots, double trust)
{
  const double gain = sve_has_added_points(mesh) ? split_cell_gain : simplex_gain;
  return (sve_roughness){sve_deviation_of_roots(roots, trust) / gain, 0};
}
