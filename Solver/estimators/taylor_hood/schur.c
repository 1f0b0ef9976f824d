/* Conjugate gradients on B K^-1 B^T p = B K^-1 load - source, and then y = K^-1 (load - B^T p). */
#include "estimators/taylor_hood/stokes.h"

#include "linalg/cholesky.h"
#include "linalg/krylov.h"
#include "linalg/products.h"

#include <string.h>

static const double tolerance = 1e-8;

typedef struct {
  sve_pool pool;
  int dimension;
  sve_cholesky *laplacian, *mass, *darcy; /* The space numbers its free velocities as the first does. */
  sve_sparse gradient, divergence;
  double *region_sums, *work;
} schur;

static sve_status factor_laplacian(sve_context *context, sve_pool *scratch, const int64_t *faces,
                                   sve_th_space *space, schur *self)
{
  sve_sparse matrix;
  int64_t *order;
  SVE_TRY(sve_th_assemble(context, scratch, space, SVE_TH_LAPLACIAN, NULL, &matrix));
  SVE_TRY(sve_th_order(context, scratch, space, faces, 1, false, &order));
  SVE_TRY(sve_progress(context, "Factoring", 0));
  SVE_TRY(sve_cholesky_create(context, &matrix, order, &self->laplacian));
  sve_th_renumber(space, self->laplacian->slot);
  return SVE_OK;
}

static sve_status set_up(sve_context *context, sve_pool *scratch, const int64_t *faces, sve_stokes *stokes)
{
  schur *self = stokes->state;
  const sve_th_space *space = &stokes->space;
  sve_pool brief = {0};
  const sve_status status = factor_laplacian(context, &brief, faces, &stokes->space, self);
  sve_pool_release(&brief);
  SVE_TRY(status);
  self->dimension = space->mesh->dimension;
  self->region_sums = SVE_TAKE(&self->pool, space->mesh->n_regions * (SVE_TH_MAX_WIDTH + 1), double);
  SVE_TRY(sve_th_assemble(context, &self->pool, space, SVE_TH_GRADIENT, NULL, &self->gradient));
  SVE_TRY(sve_sparse_transpose(context, &self->pool, &self->gradient, &self->divergence));
  double *permeability = SVE_TAKE(scratch, self->laplacian->factor.n_slots, double);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_stokes_add_unit_load(space, permeability);
  sve_substitute(&self->laplacian->factor, 1, permeability);
  int64_t *order;
  sve_sparse mass, darcy;
  SVE_TRY(sve_th_assemble(context, scratch, space, SVE_TH_MASS, NULL, &mass));
  SVE_TRY(sve_stokes_assemble_darcy(context, scratch, space, permeability, &darcy));
  SVE_TRY(sve_th_order(context, scratch, space, faces, 0, true, &order));
  SVE_TRY(sve_cholesky_create(context, &mass, order, &self->mass));
  return sve_cholesky_create(context, &darcy, order, &self->darcy);
}

static void precondition(void *data, int width, const double *residual, double *z)
{
  const schur *self = data;
  const int64_t size = self->divergence.n_rows * width;
  sve_cholesky_solve(self->mass, width, width, residual, z, self->work + size);
  sve_cholesky_solve(self->darcy, width, width, residual, self->work, self->work + size);
  for (int64_t k = 0; k < size; ++k)
    z[k] += self->work[k];
}

static void apply(void *data, int width, const double *pressure, double *flow)
{
  const schur *self = data;
  sve_block_product(&self->gradient, width, pressure, false, self->work);
  sve_substitute(&self->laplacian->factor, self->dimension * width, self->work);
  sve_block_product(&self->divergence, width, self->work, false, flow);
}

static sve_status solve(sve_context *context, sve_stokes *stokes, int width, bool with_velocity,
                        double *block)
{
  schur *self = stokes->state;
  const int sides = self->dimension * width;
  const int64_t n = self->divergence.n_rows, split = self->gradient.n_rows * width;
  const int64_t work_rows = self->dimension * self->laplacian->factor.n_slots + n +
                            self->mass->factor.n_slots + self->darcy->factor.n_slots;
  SVE_TRY(sve_workspace_reserve(context, &stokes->work, (SVE_CG_VECTORS * n + work_rows) * width));
  double *pressure = stokes->work.data, *work = self->work = pressure + SVE_CG_VECTORS * n * width;
  memcpy(work, block, (size_t)split * sizeof *work);
  sve_substitute(&self->laplacian->factor, sides, work);
  for (int64_t k = 0; k < n * width; ++k)
    pressure[k] = -block[split + k];
  sve_block_product(&self->divergence, width, work, true, pressure);
  sve_stokes_balance_regions(&stokes->space, width, self->region_sums, pressure);
  SVE_TRY(sve_conjugate_gradients(
      context, &(sve_krylov){n, width, self, apply, precondition, .tolerance = tolerance}, pressure));
  memcpy(block + split, pressure, (size_t)(n * width) * sizeof *block);
  if (!with_velocity)
    return SVE_OK;
  sve_block_product(&self->gradient, width, pressure, false, work);
  for (int64_t k = 0; k < split; ++k)
    work[k] = block[k] - work[k];
  sve_substitute(&self->laplacian->factor, sides, work);
  memcpy(block, work, (size_t)split * sizeof *work);
  return SVE_OK;
}

static void release(void *state)
{
  const schur *self = state;
  sve_cholesky_destroy(self->laplacian);
  sve_cholesky_destroy(self->mass);
  sve_cholesky_destroy(self->darcy);
}

const sve_stokes_method sve_stokes_schur = {sizeof(schur), set_up, solve, release};
