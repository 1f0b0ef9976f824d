#include "linalg/single/scalar.h"

#include "base/kernel.h"
#include "linalg/krylov.h"
#include "linalg/products.h"
#include "linalg/single/system.h"

#include <math.h>

typedef struct {
  const sve_hierarchy *hierarchy;
  const sve_sparse *matrix;
  float *work;
} problem;

static void apply(void *data, int width, const double *x, double *y)
{
  sve_block_product(((const problem *)data)->matrix, width, x, false, y);
}

static void precondition(void *data, int width, const double *residual, double *z)
{
  const problem *self = data;
  const int64_t count = self->matrix->n_rows * width;
  float *x = self->work;
#pragma omp parallel for simd if (parallel : count > SVE_PARALLEL_GRAIN)
  for (int64_t k = 0; k < count; ++k)
    x[k] = (float)residual[k];
  (width == 1 ? &sve_single_steps_1 : &sve_single_steps_4)->cycle(self->hierarchy, x, x + count);
#pragma omp parallel for simd if (parallel : count > SVE_PARALLEL_GRAIN)
  for (int64_t k = 0; k < count; ++k)
    z[k] = x[k];
}

sve_status sve_single_scalar_solve(sve_context *context, const sve_hierarchy *hierarchy,
                                   const sve_sparse *matrix, double tolerance, sve_workspace *workspace,
                                   int count, int stride, double *x)
{
  const int width = count == 1 ? 1 : SVE_SINGLE_LANES;
  const int64_t n = matrix->n_rows;
  SVE_TRY(sve_workspace_reserve(context, workspace,
                                (SVE_CG_VECTORS * n + (n + hierarchy->coarse_rows + 1) / 2) * width));
  double *block = workspace->data, sizes[SVE_SINGLE_LANES] = {0}; /* Keep the sides within range. */
  problem self = {hierarchy, matrix, (float *)(block + SVE_CG_VECTORS * n * width)};
  for (int64_t i = 0; i < n; ++i)
    for (int w = 0; w < count; ++w)
      sizes[w] = fabs(x[i * stride + w]) > sizes[w] ? fabs(x[i * stride + w]) : sizes[w];
#pragma omp parallel for if (n > SVE_PARALLEL_GRAIN)
  for (int64_t i = 0; i < n; ++i)
    for (int w = 0; w < width; ++w)
      block[i * width + w] = w < count ? x[i * stride + w] / (sizes[w] > 0 ? sizes[w] : 1) : 0;
  SVE_TRY(sve_conjugate_gradients(
      context, &(sve_krylov){n, width, &self, apply, precondition, .tolerance = tolerance}, block));
#pragma omp parallel for if (n > SVE_PARALLEL_GRAIN)
  for (int64_t i = 0; i < n; ++i)
    for (int w = 0; w < count; ++w)
      x[i * stride + w] = sizes[w] * block[i * width + w];
  sve_workspace_trim(workspace);
  return SVE_OK;
}
