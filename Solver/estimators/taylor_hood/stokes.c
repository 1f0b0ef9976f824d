/* Chooses the method. */
#include "estimators/taylor_hood/stokes.h"

#include "linalg/cholesky.h"

#include <math.h>
#include <stdio.h>

/* Measured on two cores, for each entry of K. The Schur complement's is what it takes beside K's factor. */
static const sve_cost multigrid_set_up = {1e-7, 70};
static const double multigrid_seconds = 3e-8, schur_seconds = 1.5e-8; /* For each frame. */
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

static const sve_stokes_method *choose(sve_stokes *stokes, sve_dissection faces, sve_solver_options options)
{
  const sve_th_space *space = &stokes->space;
  const sve_mesh *mesh = space->mesh;
  const int d = mesh->dimension, nodes = __builtin_popcount(mesh->cell_shape->face_points[0]) == 4 ? 4 : 2;
  const double frames = fmax(1, (double)options.expected_frames), entries = laplacian_entries(mesh);
  const double coupled = factor_price(faces, sve_stokes_unknowns(space), d * nodes + 1, frames, 0.25);
  const double schur = factor_price(faces, space->n_free, nodes, frames * d * SCHUR_ITERATIONS, 0.5) +
                       sve_price(entries * schur_seconds * frames, 0, true);
  const double multigrid = sve_price(entries * (multigrid_set_up.seconds + multigrid_seconds * frames),
                                     entries * multigrid_set_up.bytes, true);
  stokes->has_stand_in = isfinite(schur);
  if (options.kind == SVE_SOLVER_ITERATIVE ||
      (options.kind != SVE_SOLVER_DIRECT && multigrid < fmin(coupled, schur)))
    return &sve_stokes_multigrid;
  return coupled < schur ? &sve_stokes_coupled : &sve_stokes_schur;
}

static void release_method(sve_stokes *stokes)
{
  if (stokes->state) {
    stokes->method->release(stokes->state);
    sve_pool_release(stokes->state);
  }
  sve_pool_release(&stokes->work.pool);
  stokes->state = NULL;
  stokes->work = (sve_workspace){0};
}

/* With no method it chooses one. A failure leaves none. */
static sve_status set_up(sve_context *context, const sve_stokes_method *method, sve_solver_options options,
                         sve_stokes *stokes)
{
  sve_pool scratch = {0};
  sve_dissection faces;
  release_method(stokes);
  sve_status status = sve_dissect_faces(context, &scratch, stokes->space.mesh, INFINITY, &faces);
  if (status == SVE_OK)
    status = sve_progress(context, "Assembling", 0);
  if (status == SVE_OK) {
    stokes->method = method ? method : choose(stokes, faces, options);
    stokes->state = sve_object_create(context, stokes->method->size);
    status = stokes->state ? stokes->method->set_up(context, &scratch, faces.order, stokes) : SVE_ERR_MEMORY;
  }
  sve_pool_release(&scratch);
  if (status != SVE_OK)
    release_method(stokes);
  return status;
}

sve_status sve_stokes_use(sve_context *context, const sve_stokes_method *method, sve_stokes *stokes)
{
  return set_up(context, method, (sve_solver_options){0}, stokes);
}

sve_status sve_stokes_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                             const sve_solver_options *options, sve_stokes *stokes)
{
  char job[80];
  snprintf(job, sizeof job, "The Stokes problem on %lld cells", (long long)mesh->n_cells);
  SVE_TRY(sve_require_memory(context, laplacian_entries(mesh) * multigrid_set_up.bytes, job,
                             "Crop, mask or coarsen the data, or use the stress or Poisson estimator."));
  SVE_TRY(sve_progress(context, "Ordering", 0));
  SVE_TRY(sve_th_space_create(context, pool, mesh, &stokes->space));
  const sve_status status = set_up(context, NULL, options ? *options : (sve_solver_options){0}, stokes);
  return status == SVE_ERR_SINGULAR && stokes->method != &sve_stokes_schur
             ? sve_stokes_use(context, &sve_stokes_schur, stokes)
             : status;
}

void sve_stokes_release(sve_stokes *stokes)
{
  release_method(stokes);
  sve_pool_release(&stokes->block.pool);
  stokes->block = (sve_workspace){0};
}

sve_status sve_stokes_solve(sve_context *context, sve_stokes *stokes, int width, sve_stokes_load load,
                            const void *data, bool with_velocity, const double **block)
{
  const int64_t size = sve_stokes_unknowns(&stokes->space) * width;
  if (!stokes->state) /* The stand-in is needed, or was cancelled before. */
    SVE_TRY(sve_stokes_use(context, &sve_stokes_schur, stokes));
  SVE_TRY(sve_progress(context, "Solving", 0));
  SVE_TRY(sve_workspace_reserve(context, &stokes->block, size));
  *block = stokes->block.data;
  sve_zero_bytes(stokes->block.data, (size_t)size * sizeof **block);
  load(data, &stokes->space, width, stokes->block.data);
  const sve_status status = stokes->method->solve(context, stokes, width, with_velocity, stokes->block.data);
  if (status != SVE_ERR_CONVERGENCE || !stokes->has_stand_in || stokes->method == &sve_stokes_schur)
    return status;
  release_method(stokes);
  return sve_stokes_solve(context, stokes, width, load, data, with_velocity, block);
}
