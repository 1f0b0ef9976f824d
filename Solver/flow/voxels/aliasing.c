/* The energies of the rate and of its refinement, each divided by its gain, are equal if the frames are
 * unrelated, and far apart if they resolve the motion. Both are differentiated along the flow first, which
 * keeps what travels and drops the pulse of a whole vessel. */
#include "flow/voxels/aliasing.h"

#include "base/dense.h"
#include "conditioning/diffusion.h"
#include "mesh/halo/halo.h"

enum { SMOOTHING_STEPS = 30 }; /* A Gaussian of about three voxels. */

/* A travelling wave has this ratio at four to five frames a period. Beyond it the error of du/dt exceeds what
 * the rest of the momentum balance tells, and the solve would turn it into pressure. Tuned. */
static const double half_doubt_ratio = 0.6;
/* Below this ratio over all cells the doubt is negligible, and its smoothing would be wasted time. */
static const double resolved_ratio = 1e-3;
/* The rate counts as at least that of structures with this part of the local speed. Without it, steady flow
 * would be doubted by a ratio of two rounding errors. */
static const double least_amplitude = 0.01;

/* The refinement's energy less what noise gives it, lest noise pass for fast motion; and the rate's energy.
 */
SVE_KERNEL void measure(int d, const sve_stencils *voxels, const double *velocity,
                        const sve_rate_estimates *estimates, int64_t cell, double energies[2])
{
  const double *u = &velocity[cell * d];
  double rate[9], refinement[9], gain = 0;
  sve_voxel_slopes(d, voxels, SVE_FIT_EVEN, estimates->rate, false, cell, rate);
  sve_voxel_slopes(d, voxels, SVE_FIT_EVEN, estimates->refinement, false, cell, refinement);
  for (int face = 0; face < 2 * d; ++face)
    gain += pow(u[face / 2] * voxels->central[2 * d * cell + face], 2);
  double own = 0; /* The fit's weight of the cell itself is minus the sum of the others. */
  for (int64_t entry = voxels->fit_start[cell] + 1; entry < voxels->fit_start[cell + 1]; ++entry) {
    const double weight = sve_dot(d, u, &voxels->fit_weight[SVE_FIT_EVEN][entry * d]);
    gain += weight * weight;
    own -= weight;
  }
  gain += own * own;
  energies[0] = -gain * d * estimates->noise * estimates->noise;
  energies[1] = gain * least_amplitude * least_amplitude * sve_dot(d, u, u);
  for (int i = 0; i < d; ++i) {
    energies[0] += pow(sve_dot(d, &refinement[i * d], u), 2) / estimates->refinement_gain;
    energies[1] += pow(sve_dot(d, &rate[i * d], u), 2) / estimates->rate_gain;
  }
}

/* Whether the refinement is everywhere a hundred times too weak to matter, which spares the search. */
static bool is_negligible(const sve_mesh *mesh, const double *velocity, const sve_rate_estimates *estimates)
{
  const int64_t size = mesh->n_cells * mesh->dimension;
  double n_cells, most = 0;
  const double energy = sve_sum_squares(mesh, mesh->dimension, velocity, &n_cells);
#pragma omp parallel for reduction(max : most) if (size > 16384)
  for (int64_t k = 0; k < size; ++k)
    most = fabs(estimates->refinement[k]) > most ? fabs(estimates->refinement[k]) : most;
  sve_max_ranks(mesh, 1, &most);
  return most <= least_amplitude / 100 * sqrt(estimates->refinement_gain * energy / n_cells);
}

sve_status sve_voxel_aliasing(sve_context *context, sve_pool *scratch, const sve_stencils *voxels,
                              const double *velocity, const sve_rate_estimates *estimates, double *doubt)
{
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
  if (is_negligible(voxels->mesh, velocity, estimates))
    return SVE_OK;
  double *energies[2] = {SVE_TAKE(scratch, 2 * n, double), SVE_TAKE(scratch, 2 * n, double)};
  SVE_TRY(sve_pool_check(context, scratch));
  double unresolved = 0, all = 0;
#pragma omp parallel for reduction(+ : unresolved, all) if (n > 8192)
  for (int64_t cell = 0; cell < n; ++cell) {
    SVE_IN_DIMENSION(d, measure, voxels, velocity, estimates, cell, &energies[0][2 * cell]);
    if (sve_owns(voxels->mesh, SVE_AT_CELLS, cell)) {
      unresolved += energies[0][2 * cell] > 0 ? energies[0][2 * cell] : 0;
      all += energies[0][2 * cell + 1];
    }
  }
  double excess = unresolved - resolved_ratio * all;
  sve_sum_ranks(voxels->mesh, 1, &excess);
  if (excess <= 0)
    return SVE_OK;
  sve_voxel_diffuse(voxels, 2, SMOOTHING_STEPS, 1, energies[0], energies[1]);
  const double *smoothed = energies[0];
  for (int64_t cell = 0; cell < n; ++cell)
    if (smoothed[2 * cell] > 0) {
      const double ratio = fmin(smoothed[2 * cell] / smoothed[2 * cell + 1], 1) / half_doubt_ratio;
      const double odds = ratio * ratio * ratio * ratio; /* Steep, so that resolved motion keeps its trust. */
      doubt[cell] = odds / (1 + odds);
    }
  sve_fill_halo(voxels->mesh, SVE_AT_CELLS, 1, doubt);
  return SVE_OK;
}
