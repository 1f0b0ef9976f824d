#include "conditioning/filters.h"

#include "mesh/halo/halo.h"

#include <math.h>

/* The filter reaches about as many voxels as its degree, and costs as many sweeps. A full projection would
 * need a solve for each frame, and would spread the errors of the edge over the whole fluid. The degree grows
 * with the noise's width, as far as that gains anything. Tuned. */
enum { WHITE_DEGREE = 8, MOST_DEGREE = 24 };

/* D is the divergence with its rows a scaled to |D| <= 1, beyond which the filter's polynomial grows. The
 * flux is a_j (D u). */
SVE_KERNEL void find_flux(int d, sve_voxel_run run, const double *u, double *flux)
{
  const double scale = run.inner ? 1 / sve_divergence_bound(d, &run) : 0;
#pragma omp simd
  for (int64_t cell = run.first; cell < run.end; ++cell) {
    const double divergence = sve_voxel_divergence(d, &run, scale, u, cell);
    SVE_EACH (j, d)
      flux[cell * d + j] = run.row[j] * divergence;
  }
}

/* older <- 2 (I - 2 D^T D) newer - older, given the flux of newer. */
SVE_KERNEL void recur(int d, sve_voxel_run run, const double *flux, const double *newer, double *older)
{
#pragma omp simd
  for (int64_t cell = run.first; cell < run.end; ++cell)
    SVE_EACH (j, d)
      older[cell * d + j] =
          2 * newer[cell * d + j] - older[cell * d + j] -
          4 * (flux[(cell + run.step[2 * j][0]) * d + j] - flux[(cell + run.step[2 * j + 1][0]) * d + j]);
}

SVE_CLONED void take_step(const sve_stencils *voxels, const double *newer, double *flux, double *older)
{
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, find_flux, voxels->runs[r], newer, flux);
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, recur, voxels->runs[r], flux, newer, older);
}

/* The filter is W_k(1 - 2 D^T D) / (2 k + 1), with W the Chebyshev polynomial of the fourth kind: it keeps
 * fields with D u = 0, and amplifies none. */
static sve_status denoise(sve_context *context, sve_pool *scratch, const sve_stencils *voxels,
                          double strength, int degree, double *field)
{
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
  double *flux = SVE_ROOM(scratch, n * d, double);
  double *newer = SVE_COPY(scratch, field, n * d, double), *older = SVE_ROOM(scratch, n * d, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t k = 0; k < n * d; ++k)
    older[k] = -field[k];
  for (int step = 0; step < degree; ++step) {
    take_step(voxels, newer, flux, older);
    sve_fill_halo(voxels->mesh, SVE_AT_CELLS, d, older);
    double *newest = older;
    older = newer;
    newer = newest;
  }
  for (int64_t k = 0; k < n * d; ++k)
    field[k] += strength * (newer[k] * (1.0 / (2 * degree + 1)) - field[k]);
  return SVE_OK;
}

sve_status sve_filter_divergence(sve_context *context, const sve_stencils *voxels, double strength,
                                 double width, double *field)
{
  const int degree = (int)lround(fmin(WHITE_DEGREE * fmax(width, 1), MOST_DEGREE));
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = denoise(context, &scratch, voxels, strength, degree, field);
  sve_pool_release(&scratch);
  return status;
}
