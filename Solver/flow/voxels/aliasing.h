/* Where structures cross the voxels too fast for the frames to follow. */
#ifndef SVE_FLOW_VOXELS_ALIASING_H
#define SVE_FLOW_VOXELS_ALIASING_H

#include "elements/stencils.h"

/* What a frame's window tells of du/dt. */
typedef struct {
  const double *rate;                /* To second order. */
  const double *refinement;          /* What fourth order adds to it. */
  double rate_gain, refinement_gain; /* Their variances under unit white noise. */
  double noise;                      /* The velocity's deviation. */
} sve_rate_estimates;

/* Raises each cell's `doubt` from 0 up to 1 where the frames do not resolve du/dt. */
sve_status sve_voxel_aliasing(sve_context *context, sve_pool *scratch, const sve_stencils *voxels,
                              const double *velocity, const sve_rate_estimates *estimates, double *doubt);

#endif
