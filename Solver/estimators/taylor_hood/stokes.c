/* Chooses the method. */
#include "estimators/taylor_hood/stokes.h"

#include <math.h>
#include <stdio.h>

typedef enum { COUPLED, SCHUR, MULTIGRID } method;

/* Measured on two cores, for each entry of K. The Schur complement's is what it takes beside K's factor. */
static const sve_cost multigrid_set_up = {2e-7, 100};
static const double multigrid_seconds = 1.5e-7, schur_seconds = 1.5e-8; /* For each frame. */
enum { SCHUR_ITERATIONS = 25 };

static double laplacian_entries(const sve_mesh *mesh)
{
  return (double)mesh->n_cells * mesh->cell_shape->stokes_entries;
}

/* The price of a factor of n unknowns, `per_face` of them for each face of a cut; infinite if it takes more
 * than its share of the memory. */
static double factor_price(sve_dissection faces, int64_t n, int per_face, double n_sides, double share)
{
  faces.n_unknowns = (double)n / per_face;
  const sve_cost cost = sve_cholesky_cost(&faces, per_face, n_sides);
  return cost.bytes < share * sve_free_memory() ? sve_price(cost.seconds, cost.bytes, false) : INFINITY;
}

static method choose(const sve_th_space *space, sve_dissection faces, sve_solver_options options)
{
  const sve_mesh *mesh = space->mesh;
  const int d = mesh->dimension, nodes = __builtin_popcount(mesh->cell_shape->face_points[0]) == 4 ? 4 : 2;
  const double frames = fmax(1, (double)options.expected_frames), entries = laplacian_entries(mesh);
  const double coupled = factor_price(faces, sve_stokes_unknowns(space), d * nodes + 1, frames, 0.25);
  const double schur = factor_price(faces, space->n_free, nodes, frames * d * SCHUR_ITERATIONS, 0.5) +
                       sve_price(entries * schur_seconds * frames, 0, true);
  const double multigrid = sve_price(entries * (multigrid_set_up.seconds + multigrid_seconds * frames),
                                     entries * multigrid_set_up.bytes, true);
  if (options.kind == SVE_SOLVER_ITERATIVE ||
      (options.kind != SVE_SOLVER_DIRECT && multigrid < fmin(coupled, schur)))
    return MULTIGRID;
  return coupled < schur ? COUPLED : SCHUR;
}

static sve_status set_up(sve_context *context, sve_pool *scratch, sve_solver_options options,
                         sve_stokes *stokes)
{
  sve_dissection faces;
  SVE_TRY(sve_progress(context, "Ordering", 0));
  SVE_TRY(sve_dissect_faces(context, scratch, stokes->space.mesh, INFINITY, &faces));
  const method chosen = choose(&stokes->space, faces, options);
  SVE_TRY(sve_progress(context, "Assembling", 0));
  if (chosen == COUPLED) {
    const sve_status status = sve_stokes_factor_coupled(context, scratch, faces.order, stokes);
    if (status != SVE_ERR_SINGULAR)
      return status;
    sve_stokes_release(stokes);
  }
  return sve_stokes_prepare_iteration(context, scratch, faces.order, chosen == MULTIGRID, stokes);
}

sve_status sve_stokes_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                             const sve_solver_options *options, sve_stokes *stokes)
{
  char job[80];
  snprintf(job, sizeof job, "The Stokes problem on %lld cells", (long long)mesh->n_cells);
  SVE_TRY(sve_require_memory(context, laplacian_entries(mesh) * multigrid_set_up.bytes, job,
                             "Crop, mask or coarsen the data, or use the stress or Poisson estimator."));
  SVE_TRY(sve_th_space_create(context, pool, mesh, &stokes->space));
  sve_pool scratch = {0};
  const sve_status status = set_up(context, &scratch, options ? *options : (sve_solver_options){0}, stokes);
  sve_pool_release(&scratch);
  return status;
}

void sve_stokes_release(sve_stokes *stokes)
{
  sve_cholesky **factors[] = {&stokes->coupled, &stokes->factor, &stokes->mass, &stokes->darcy};
  for (size_t k = 0; k < sizeof factors / sizeof *factors; ++k) {
    sve_cholesky_destroy(*factors[k]);
    *factors[k] = NULL;
  }
  sve_multigrid_destroy(stokes->multigrid);
  sve_pool_release(&stokes->pool);
  sve_pool_release(&stokes->workspace.pool);
  stokes->multigrid = NULL;
  stokes->workspace = (sve_workspace){0};
}

sve_status sve_stokes_begin(sve_context *context, sve_stokes *stokes, int width, double **block)
{
  const int64_t n = sve_stokes_unknowns(&stokes->space);
  const int64_t rows =
      stokes->coupled ? n + stokes->coupled->factor.n_slots : sve_stokes_iteration_rows(stokes);
  SVE_TRY(sve_workspace_reserve(context, &stokes->workspace, rows * width));
  *block = stokes->workspace.data;
  sve_zero_bytes(*block, (size_t)(n * width) * sizeof **block);
  return SVE_OK;
}

sve_status sve_stokes_solve(sve_context *context, sve_stokes *stokes, int width, bool with_velocity)
{
  double *block = stokes->workspace.data;
  SVE_TRY(sve_progress(context, "Solving", 0));
  if (!stokes->coupled)
    return sve_stokes_iterate(context, stokes, width, with_velocity);
  sve_cholesky_solve(stokes->coupled, width, width, block, block,
                     block + sve_stokes_unknowns(&stokes->space) * width);
  return SVE_OK;
}
