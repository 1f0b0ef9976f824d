/* One factor L S L^T of [K B^T; B 0]. */
#include "estimators/taylor_hood/stokes.h"

#include "linalg/cholesky.h"
#include "linalg/products.h"

#include <math.h>

typedef struct {
  sve_pool pool;
  sve_cholesky *factor;
} coupled;

/* Appends a row of `part`, with each column times `stride` plus `shift`. */
static int64_t append(sve_sparse *whole, int64_t next, const sve_sparse *part, int64_t row, int stride,
                      int64_t shift)
{
  for (int64_t k = part->start[row]; k < part->start[row + 1]; ++k) {
    whole->column[next] = part->column[k] * stride + shift;
    whole->value[next++] = part->value[k];
  }
  return next;
}

/* A spring holds each region's first pressure. It carries nothing, since the source is in balance. */
static sve_status assemble(sve_context *context, sve_pool *pool, sve_pool *scratch, const sve_th_space *space,
                           sve_sparse *whole)
{
  const sve_mesh *mesh = space->mesh;
  const int d = mesh->dimension;
  const int64_t n = sve_stokes_unknowns(space), n_velocities = d * space->n_free;
  sve_sparse laplacian, gradient, divergence;
  SVE_TRY(sve_th_assemble(context, scratch, space, SVE_TH_LAPLACIAN, NULL, &laplacian));
  SVE_TRY(sve_th_assemble(context, scratch, space, SVE_TH_GRADIENT, NULL, &gradient));
  SVE_TRY(sve_sparse_transpose(context, scratch, &gradient, &divergence));
  const int64_t count =
      d * laplacian.start[space->n_free] + 2 * gradient.start[n_velocities] + mesh->n_regions;
  *whole = (sve_sparse){n, n, SVE_TAKE(pool, n + 1, int64_t), SVE_TAKE(pool, count, int64_t),
                        SVE_TAKE(pool, count, double)};
  SVE_TRY(sve_pool_check(context, pool));
  int64_t next = 0;
  for (int64_t i = 0; i < n_velocities; whole->start[++i] = next)
    next = append(whole, append(whole, next, &laplacian, i / d, d, i % d), &gradient, i, 1, n_velocities);
  for (int64_t i = n_velocities; i < n; whole->start[++i] = next) {
    next = append(whole, next, &divergence, i - n_velocities, 1, 0);
    if (sve_th_starts_region(space, i - n_velocities)) {
      whole->column[next] = i;
      whole->value[next++] =
          -mesh->region_volume[space->pressure_region[i - n_velocities]] / (double)mesh->n_cells;
    }
  }
  return SVE_OK;
}

static sve_status solve(sve_context *context, sve_stokes *stokes, int width, bool with_velocity,
                        double *block)
{
  (void)with_velocity;
  const sve_cholesky *factor = ((const coupled *)stokes->state)->factor;
  SVE_TRY(sve_workspace_reserve(context, &stokes->work, factor->factor.n_slots * width));
  sve_cholesky_solve(factor, width, width, block, block, stokes->work.data);
  return SVE_OK;
}

/* The factor has no pivoting, so it must find a known rough pressure again before it is trusted. */
static sve_status probe(sve_context *context, sve_pool *scratch, const sve_sparse *whole, sve_stokes *stokes)
{
  static const double most_error = 1e-8;
  const int64_t n = whole->n_rows, first = n - stokes->space.pressure.count;
  double *block = SVE_TAKE(scratch, n, double), *known = SVE_TAKE(scratch, n, double);
  double *levels = SVE_TAKE(scratch, stokes->space.mesh->n_regions, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = first; i < n; ++i)
    known[i] = sin((double)i * (double)i);
  sve_block_product(whole, 1, known, false, block);
  SVE_TRY(solve(context, stokes, 1, false, block));
  for (int64_t i = first; i < n; ++i)
    levels[stokes->space.pressure_region[i - first]] = block[i] - known[i];
  for (int64_t i = first; i < n; ++i)
    if (!(fabs(block[i] - known[i] - levels[stokes->space.pressure_region[i - first]]) < most_error))
      return sve_fail(context, SVE_ERR_SINGULAR, "The factor of the Stokes problem has lost its digits.");
  return SVE_OK;
}

static sve_status set_up(sve_context *context, sve_pool *scratch, const int64_t *faces, sve_stokes *stokes)
{
  const sve_th_space *space = &stokes->space;
  int64_t *order;
  sve_sparse whole;
  sve_pool parts = {0};
  const sve_status status = assemble(context, scratch, &parts, space, &whole);
  sve_pool_release(&parts);
  SVE_TRY(status);
  SVE_TRY(sve_th_order(context, scratch, space, faces, space->mesh->dimension, true, &order));
  SVE_TRY(sve_progress(context, "Factoring", 0));
  SVE_TRY(sve_cholesky_create_signed(context, &whole, order, space->pressure.count,
                                     &((coupled *)stokes->state)->factor));
  return probe(context, scratch, &whole, stokes);
}

static void release(void *state)
{
  sve_cholesky_destroy(((coupled *)state)->factor);
}

const sve_stokes_method sve_stokes_coupled = {sizeof(coupled), set_up, solve, release};
