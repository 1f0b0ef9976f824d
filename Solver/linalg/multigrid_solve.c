#include "linalg/krylov.h"
#include "linalg/multigrid.h"
#include "linalg/products.h"

typedef struct {
  const sve_multigrid *multigrid;
  const sve_sparse *matrix;
  double *work;
} problem;

static void apply(void *data, int width, const double *x, double *y)
{
  sve_block_product(((const problem *)data)->matrix, width, x, false, y);
}

static void precondition(void *data, int width, const double *residual, double *z)
{
  const problem *self = data;
  sve_multigrid_cycle(self->multigrid, width, residual, z, self->work);
}

sve_status sve_multigrid_solve(sve_context *context, const sve_multigrid *multigrid, const sve_sparse *matrix,
                               double tolerance, sve_workspace *workspace, int count, int stride, double *x)
{
  const int width = sve_krylov_width(count);
  const int64_t n = matrix->n_rows;
  SVE_TRY(sve_workspace_reserve(context, workspace,
                                (SVE_CG_VECTORS * n + sve_multigrid_work_rows(multigrid)) * width));
  double *block = workspace->data;
  problem self = {multigrid, matrix, block + SVE_CG_VECTORS * n * width};
  for (int64_t i = 0; i < n; ++i)
    for (int w = 0; w < width; ++w)
      block[i * width + w] = w < count ? x[i * stride + w] : 0;
  SVE_TRY(sve_conjugate_gradients(
      context, &(sve_krylov){n, width, &self, apply, precondition, .tolerance = tolerance}, block));
  for (int64_t i = 0; i < n; ++i)
    for (int w = 0; w < count; ++w)
      x[i * stride + w] = block[i * width + w];
  sve_workspace_trim(workspace);
  return SVE_OK;
}
