/* The gradient at the points of simplices, of a field that is linear in each: the recovery of the cells'
 * gradients, multiplied out into weights on the differences to the points around. */
#ifndef SVE_ELEMENTS_POINT_SLOPES_H
#define SVE_ELEMENTS_POINT_SLOPES_H

#include "elements/recovery.h"

typedef struct {
  int64_t *start, *others;
  double *weights; /* d for each of the others. */
} sve_point_slopes;

/* `hats` has the gradients of the hat functions of each cell's points 1 to d. */
sve_status sve_point_slopes_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                                   const sve_recovery *recovery, const double *hats,
                                   sve_point_slopes *slopes);

/* Of a field of 1 or 2 d components. A point's gradient has them along x, then along y and z. The
 * halo of `values` must be filled. */
void sve_point_gradients(const sve_mesh *mesh, const sve_point_slopes *slopes, int width,
                         const double *values, double *gradients);

#endif
