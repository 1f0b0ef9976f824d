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
SVE_KERNEL void measure_cell(int d, const sve_voxel_run *run, const double *velocity,
                             const sve_rate_estimates *estimates, int64_t cell, double energies[2])
{
  const double *u = &velocity[cell * d];
  double rate[9], refinement[9], gain = 0;
  sve_voxel_slopes(d, run, SVE_FIT_EVEN, SVE_OF_VECTOR, estimates->rate, cell, rate);
  sve_voxel_slopes(d, run, SVE_FIT_EVEN, SVE_OF_VECTOR, estimates->refinement, cell, refinement);
  SVE_EACH (face, 2 * d)
    gain += pow(u[face / 2] * run->central[face], 2);
  double own = 0; /* The fit's weight of the cell itself is minus the sum of the others. */
  for (int s = 1; s < run->n_fit; ++s) {
    const double weight = sve_dot(d, u, &run->fit_weight[(SVE_FIT_EVEN * run->n_fit + s) * d]);
    gain += weight * weight;
    own -= weight;
  }
  gain += own * own;
  energies[0] = -gain * d * estimates->noise * estimates->noise;
  energies[1] = gain * least_amplitude * least_amplitude * sve_dot(d, u, u);
  SVE_EACH (i, d) {
    energies[0] += pow(sve_dot(d, &refinement[i * d], u), 2) * (1 / estimates->refinement_gain);
    energies[1] += pow(sve_dot(d, &rate[i * d], u), 2) * (1 / estimates->rate_gain);
  }
}

/* Returns by how much the run's unresolved energy exceeds the part that is negligible. */
SVE_KERNEL double measure_run(int d, sve_voxel_run run, const double *velocity, sve_rate_estimates estimates,
                              double *energies)
{
  double excess = 0;
  for (int64_t cell = run.first; cell < run.end; ++cell) {
    double own[2];
    measure_cell(d, &run, velocity, &estimates, cell, own);
    sve_store(2, own, &energies[2 * cell]);
    excess += (own[0] > 0 ? own[0] : 0) - resolved_ratio * own[1];
  }
  return run.owned ? excess : 0;
}

/* Whether the refinement is everywhere a hundred times too weak to matter, which spares the search. */
SVE_CLONED bool is_negligible(const sve_mesh *mesh, const double *velocity,
                              const sve_rate_estimates *estimates)
{
  const int64_t size = mesh->n_cells * mesh->dimension;
  double n_cells, most = 0;
  const double energy = sve_sum_squares(mesh, mesh->dimension, velocity, &n_cells);
  const double *refinement = estimates->refinement;
#pragma omp parallel for simd reduction(max : most) if (parallel : size > 2LL * SVE_PARALLEL_CELLS)
  for (int64_t k = 0; k < size; ++k)
    most = fabs(refinement[k]) > most ? fabs(refinement[k]) : most;
  sve_max_ranks(mesh, 1, &most);
  return most <= least_amplitude / 100 * sqrt(estimates->refinement_gain * energy / n_cells);
}

sve_status sve_voxel_aliasing(sve_context *context, sve_pool *scratch, const sve_rate_estimates *estimates,
                              sve_terms *terms)
{
  const sve_stencils *voxels = terms->flow->voxels;
  const double *velocity = terms->velocity;
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
  if (is_negligible(voxels->mesh, velocity, estimates))
    return SVE_OK;
  double *energies[2] = {SVE_ROOM(scratch, 2 * n, double), SVE_ROOM(scratch, 2 * n, double)};
  SVE_TRY(sve_pool_check(context, scratch));
  double excess = 0;
#pragma omp parallel for reduction(+ : excess) if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    excess += SVE_IN_DIMENSION(d, measure_run, voxels->runs[r], velocity, *estimates, energies[0]);
  sve_sum_ranks(voxels->mesh, 1, &excess);
  if (excess <= 0)
    return SVE_OK;
  sve_voxel_diffuse(voxels, 2, SMOOTHING_STEPS, 1, energies[0], energies[1]);
  const double *smoothed = energies[0];
  if (!terms->doubt_storage && !(terms->doubt_storage = SVE_TAKE(&terms->pool, n, double)))
    return sve_out_of_memory(context, (double)n * sizeof(double));
  double *doubt = terms->doubt = terms->doubt_storage;
  for (int64_t cell = 0; cell < n; ++cell) {
    const double ratio =
        smoothed[2 * cell] > 0 ? fmin(smoothed[2 * cell] / smoothed[2 * cell + 1], 1) / half_doubt_ratio : 0;
    const double odds = ratio * ratio * ratio * ratio; /* Steep, so that resolved motion keeps its trust. */
    doubt[cell] = odds / (1 + odds);
  }
  sve_fill_halo(voxels->mesh, SVE_AT_CELLS, 1, doubt);
  return SVE_OK;
}
