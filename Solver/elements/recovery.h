/* From cell means to values at the points. */
#ifndef SVE_ELEMENTS_RECOVERY_H
#define SVE_ELEMENTS_RECOVERY_H

#include "base/kernel.h"
#include "mesh/mesh.h"

/* A point's value is a weighted sum over these cells. */
typedef struct {
  int64_t count;
  const int64_t *cells;
  const double *weights;
} sve_recovery_patch;

/* Most patches are plain: the mesh's own list of the cells at the point. On simplices their weights lie
 * beside that list, and on a grid only those are plain whose cells are equal, and all weigh alike. */
typedef struct {
  int64_t n_points;
  const int64_t *point_start, *point_cells;
  double *weights;
  int64_t weights_step; /* 0 if they share them, else 1. */
  uint32_t *special;    /* For each point: 1 + its place among the others, or 0 if it is plain. */
  sve_recovery_patch *others;
} sve_recovery;

static inline sve_recovery_patch sve_patch_at(const sve_recovery *recovery, int64_t point)
{
  const int64_t first = recovery->point_start[point];
  return recovery->special[point]
             ? recovery->others[recovery->special[point] - 1]
             : (sve_recovery_patch){recovery->point_start[point + 1] - first, &recovery->point_cells[first],
                                    &recovery->weights[first * recovery->weights_step]};
}

/* A local linear fit: exact for linear fields, at the boundary too, and never reaching into another region.
 * Unused points get NaN. */
sve_status sve_recovery_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               sve_recovery *recovery);
/* Of a field of `width` components. */
void sve_recover(const sve_recovery *recovery, int width, const double *cells, double *points);

/* At one point, for a constant width. `value` should be a local array. */
SVE_KERNEL void sve_recover_at(const sve_recovery *recovery, int64_t point, int width, const double *cells,
                               double *value)
{
  const sve_recovery_patch patch = sve_patch_at(recovery, point);
  sve_scale(width, false, patch.weights[0], &cells[patch.cells[0] * width], value);
  for (int64_t k = 1; k < patch.count; ++k)
    sve_scale(width, true, patch.weights[k], &cells[patch.cells[k] * width], value);
}

#endif
