/* Where structures cross the voxels too fast for the frames to follow. */
#ifndef SVE_FLOW_VOXELS_ALIASING_H
#define SVE_FLOW_VOXELS_ALIASING_H

#include "flow/terms.h"

/* What a frame's window tells of du/dt. */
typedef struct {
  const double *rate;                /* To second order. */
  const double *refinement;          /* What fourth order adds to it. */
  double rate_gain, refinement_gain; /* Their variances under unit white noise. */
  double noise;                      /* The velocity's deviation. */
} sve_rate_estimates;

/* Gives the terms their doubt, unless the frames resolve du/dt everywhere. */
sve_status sve_voxel_aliasing(sve_context *context, sve_pool *scratch, const sve_rate_estimates *estimates,
                              sve_terms *terms);

#endif
