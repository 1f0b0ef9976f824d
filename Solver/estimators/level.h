/* The pressure's level in each region. */
#ifndef SVE_ESTIMATORS_LEVEL_H
#define SVE_ESTIMATORS_LEVEL_H

#include "estimators/estimator.h"

typedef struct {
  const sve_estimator *estimator;
  const sve_reference *reference;
  int64_t cell;      /* That holds the reference point, or -1. */
  double weights[8]; /* Of its points at the reference point. */
  double *shift;     /* Scratch: SVE_LEVEL_SUMS numbers for each region. */
} sve_level;

enum { SVE_LEVEL_SUMS = 3 }; /* The reference's pressure and area, and the pressure's integral. */

/* Checks the reference, and finds its point. */
sve_status sve_level_prepare(sve_context *context, sve_pool *scratch, const sve_estimator *estimator,
                             const sve_reference *reference, sve_level *level);
/* Shifts the pressure and the stress. Unless the flow is on voxels, a reference other than the mean needs
 * the pressure at the points as well. */
void sve_level_apply(const sve_level *level, const sve_flow *flow, const sve_result *result);

/* For a result that has been levelled before. A change of reference needs a solve without traction faces. */
sve_status sve_level_change(sve_context *context, sve_pool *scratch, const sve_flow *flow,
                            const sve_reference *reference, const sve_result *result);
void sve_level_raise(const sve_mesh *mesh, double pressure, const sve_result *result);

#endif
