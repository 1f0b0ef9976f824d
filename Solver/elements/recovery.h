/* From cell means to values at the points. */
#ifndef SVE_ELEMENTS_RECOVERY_H
#define SVE_ELEMENTS_RECOVERY_H

#include "base/kernel.h"
#include "mesh/mesh.h"

/* A point's value is a weighted sum over these cells. Most patches are the mesh's own list of the cells at
 * the point, and on an even grid they share their weights too. */
typedef struct {
  int64_t count;
  const int64_t *cells;
  const double *weights;
} sve_recovery_patch;

typedef struct {
  int64_t n_points;
  sve_recovery_patch *patches;
} sve_recovery;

/* A local linear fit: exact for linear fields, at the boundary too, and never reaching into another region.
 * Unused points get NaN. */
sve_status sve_recovery_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               sve_recovery *recovery);
/* Of a field of `width` components. */
void sve_recover(const sve_recovery *recovery, int width, const double *cells, double *points);

/* At one point, for a constant width. `value` should be a local array. */
SVE_KERNEL void sve_recover_at(const sve_recovery_patch *patch, int width, const double *cells, double *value)
{
  sve_scale(width, false, patch->weights[0], &cells[patch->cells[0] * width], value);
  for (int64_t k = 1; k < patch->count; ++k)
    sve_scale(width, true, patch->weights[k], &cells[patch->cells[k] * width], value);
}

#endif
