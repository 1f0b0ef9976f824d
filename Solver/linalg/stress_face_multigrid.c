/* The hybrid form by MINRES on w and the pressure together, with one multigrid cycle in the place of K^-1.
 * Time and memory grow as the cells do. */
#include "linalg/hybrid_system.h"
#include "linalg/memory.h"
#include "linalg/products.h"

static const double pressure_scale = 0.5; /* Balances the two blocks of the preconditioner. */

typedef struct {
  sve_pool pool;
  sve_hybrid_system system;
  sve_sparse stiffness;
  sve_multigrid *multigrid;
  sve_workspace workspace;
  double *cycle_work;
} face_multigrid;

/* A vector holds w, and then q. */
static void apply(void *state, int width, const double *x, double *y)
{
  const face_multigrid *self = state;
  const int64_t split = self->system.constraints.n_columns * width;
  sve_block_product(&self->stiffness, self->system.space.mesh->dimension * width, x, false, y);
  sve_block_product(&self->system.transposed, width, x + split, true, y);
  sve_block_product(&self->system.constraints, width, x, false, y + split);
  sve_hybrid_system_add_slopes(&self->system, width, -1, x + split, y + split);
}

static void precondition(void *state, int width, const double *residual, double *z)
{
  const face_multigrid *self = state;
  const int64_t split = self->system.constraints.n_columns * width;
  sve_multigrid_cycle(self->multigrid, self->system.space.mesh->dimension * width, residual, z,
                      self->cycle_work);
  sve_hybrid_system_precondition(&self->system, pressure_scale, width, residual + split, z + split,
                                 self->cycle_work);
}

static sve_status solve(sve_context *context, void *state, int n_frames, const sve_stress_load *loads,
                        const sve_stress_solution *solutions)
{
  face_multigrid *self = state;
  const sve_hybrid_system *system = &self->system;
  const int width = sve_krylov_width(n_frames);
  const sve_frames frames = {n_frames, width, loads, solutions};
  const int64_t n = system->constraints.n_columns + system->constraints.n_rows;
  const int64_t cycle_rows = sve_multigrid_work_rows(self->multigrid) * system->space.mesh->dimension +
                             sve_multigrid_work_rows(system->schur.darcy);
  SVE_TRY(sve_workspace_reserve(context, &self->workspace, (SVE_MINRES_VECTORS * n + cycle_rows) * width));
  double *w = self->workspace.data, *q = w + system->constraints.n_columns * width;
  self->cycle_work = w + SVE_MINRES_VECTORS * n * width;
  sve_zero(n * width, w);
  sve_hybrid_system_load(system, &frames, w, q);
  sve_krylov krylov = {n, width, self, apply, .precondition = precondition};
  sve_pressure_schur_balance(&system->schur, q, &krylov);
  SVE_TRY(sve_minres(context, &krylov, w));
  sve_hybrid_system_recover(system, &frames, w, q);
  sve_workspace_trim(&self->workspace);
  return SVE_OK;
}

static sve_status set_up(sve_context *context, void *state, sve_pool *scratch,
                         const sve_stress_problem *problem, const sve_dissection *faces)
{
  (void)faces;
  face_multigrid *self = state;
  const sve_face_space *space = &self->system.space;
  SVE_TRY(sve_hybrid_system_start(context, &self->pool, scratch, problem, &self->system, &self->pool,
                                  &self->stiffness));
  SVE_TRY(sve_multigrid_create(context, &self->stiffness, &self->multigrid));
  double *permeability = SVE_TAKE(scratch, space->n, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t face = 0; face < problem->mesh->n_faces; ++face)
    if (space->index[face] >= 0)
      permeability[space->index[face]] = self->system.face_volumes[face];
  SVE_TRY(sve_multigrid_solve(context, self->multigrid, &self->stiffness, SVE_PERMEABILITY_TOLERANCE,
                              &self->workspace, 1, 1, permeability));
  return sve_hybrid_system_complete(context, &self->pool, scratch, permeability, &self->system);
}

static void release(void *state)
{
  face_multigrid *self = state;
  sve_multigrid_destroy(self->multigrid);
  sve_multigrid_destroy(self->system.schur.darcy);
  sve_pool_release(&self->workspace.pool);
}

static sve_stress_cost predict(const sve_stress_problem *problem, const sve_dissection *faces,
                               double n_frames)
{
  const sve_mesh *mesh = problem->mesh;
  (void)faces;
  const double n = (double)mesh->n_faces, unknowns = n * mesh->dimension + sve_hybrid_system_rows(mesh);
  return (sve_stress_cost){1.7e-6 * n + 3.2e-7 * problem->slowdown * unknowns * (n_frames + 1),
                           600 * n + 32 * sve_hybrid_system_entries(mesh),
                           8 * (SVE_MINRES_VECTORS + 1.5) * unknowns};
}

const sve_stress_method sve_stress_face_multigrid = {
    true, false, SVE_KRYLOV_LANES, sizeof(face_multigrid), predict, set_up, solve, release, NULL};
