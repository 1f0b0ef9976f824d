/* The hybrid form by conjugate gradients on the pressure, (B K^-1 B^T + C) q = B K^-1 b - c, with the
 * Cholesky factor of the scalar K: a ninth of the direct factor's entries in 3D, for about 18 solves with it.
 */
#include "linalg/hybrid_system.h"
#include "linalg/memory.h"
#include "linalg/products.h"

#include <math.h>

typedef struct {
  sve_pool pool;
  sve_hybrid_system system; /* Its faces are numbered as the factor's slots. */
  sve_cholesky *cholesky;
  sve_workspace workspace;
  double *w, *cycle_work;
} scalar_factor;

static void solve_rows(const scalar_factor *self, int width)
{
  sve_substitute(&self->cholesky->factor, self->system.space.mesh->dimension * width, self->w);
}

static void apply(void *state, int width, const double *q, double *y)
{
  const scalar_factor *self = state;
  sve_block_product(&self->system.transposed, width, q, false, self->w);
  solve_rows(self, width);
  sve_block_product(&self->system.constraints, width, self->w, false, y);
  sve_hybrid_system_add_slopes(&self->system, width, 1, q, y);
}

static void precondition(void *state, int width, const double *residual, double *z)
{
  const scalar_factor *self = state;
  sve_hybrid_system_precondition(&self->system, 1, width, residual, z, self->cycle_work);
}

static void negate(int64_t count, double *x)
{
#pragma omp parallel for simd if (parallel : count > SVE_PARALLEL_GRAIN)
  for (int64_t k = 0; k < count; ++k)
    x[k] = -x[k];
}

static sve_status solve(sve_context *context, void *state, int n_frames, const sve_stress_load *loads,
                        const sve_stress_solution *solutions)
{
  scalar_factor *self = state;
  const sve_hybrid_system *system = &self->system;
  const int width = sve_krylov_width(n_frames);
  const sve_frames frames = {n_frames, width, loads, solutions};
  const int64_t n = system->constraints.n_rows,
                w_rows = self->cholesky->factor.n_slots * system->space.mesh->dimension;
  const int64_t cycle_rows = sve_multigrid_work_rows(system->schur.darcy);
  SVE_TRY(
      sve_workspace_reserve(context, &self->workspace, (w_rows + SVE_CG_VECTORS * n + cycle_rows) * width));
  self->w = self->workspace.data;
  double *q = self->w + w_rows * width;
  self->cycle_work = q + SVE_CG_VECTORS * n * width;

  sve_zero((w_rows + n) * width, self->w);
  sve_hybrid_system_load(system, &frames, self->w, q);
  negate(n * width, q);
  solve_rows(self, width);
  sve_block_product(&system->constraints, width, self->w, true, q);
  sve_krylov krylov = {n, width, self, apply, .precondition = precondition};
  sve_pressure_schur_balance(&system->schur, q, &krylov);
  SVE_TRY(sve_conjugate_gradients(context, &krylov, q));

  sve_block_product(&system->transposed, width, q, false, self->w);
  negate(w_rows * width, self->w);
  sve_hybrid_system_load(system, &frames, self->w, NULL);
  solve_rows(self, width);
  sve_hybrid_system_recover(system, &frames, self->w, q);
  return SVE_OK;
}

static sve_status set_up(sve_context *context, void *state, sve_pool *scratch,
                         const sve_stress_problem *problem, const sve_dissection *faces)
{
  scalar_factor *self = state;
  sve_face_space *space = &self->system.space;
  sve_sparse stiffness;
  SVE_TRY(
      sve_hybrid_system_start(context, &self->pool, scratch, problem, &self->system, scratch, &stiffness));
  SVE_TRY(sve_face_space_factor(context, scratch, space, 1, &stiffness, faces, &self->cholesky));
  double *permeability = SVE_TAKE(scratch, self->cholesky->factor.n_slots, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t face = 0; face < problem->mesh->n_faces; ++face)
    if (space->index[face] >= 0) {
      space->index[face] = self->cholesky->slot[space->index[face]];
      permeability[space->index[face]] = self->system.face_volumes[face];
    }
  sve_substitute(&self->cholesky->factor, 1, permeability);
  return sve_hybrid_system_complete(context, &self->pool, scratch, permeability, &self->system);
}

static void release(void *state)
{
  scalar_factor *self = state;
  sve_cholesky_destroy(self->cholesky);
  sve_multigrid_destroy(self->system.schur.darcy);
  sve_pool_release(&self->workspace.pool);
}

static sve_stress_cost predict(const sve_stress_problem *problem, const sve_dissection *faces,
                               double n_frames)
{
  const sve_mesh *mesh = problem->mesh;
  const double n_solves = 2 - 2.5 * log10(problem->tolerance), n = (double)mesh->n_faces,
               entries = sve_hybrid_system_entries(mesh);
  const sve_cost factor = sve_cholesky_cost(faces, 1, n_solves * mesh->dimension * (n_frames + 3));
  return (sve_stress_cost){factor.seconds + 1e-6 * n + n_solves * 1.3e-9 * entries * (n_frames + 3),
                           factor.bytes + 330 * n + 32 * entries,
                           8 * (n * mesh->dimension + (SVE_CG_VECTORS + 1) * sve_hybrid_system_rows(mesh))};
}

const sve_stress_method sve_stress_scalar_factor = {
    true, true, SVE_KRYLOV_LANES, sizeof(scalar_factor), predict, set_up, solve, release, NULL};
