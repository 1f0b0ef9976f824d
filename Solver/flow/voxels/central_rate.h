/* Adapts central differences in time to the data. */
#ifndef SVE_FLOW_VOXELS_CENTRAL_RATE_H
#define SVE_FLOW_VOXELS_CENTRAL_RATE_H

#include "flow/terms.h"

/* Finds the terms' doubt. For SVE_TIME_CENTRAL it also moves `rate` towards fourth order where the frames
 * show more than noise, and towards a straight line's slope where they do not. */
sve_status sve_voxel_adapt_rate(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                const sve_frame *frame, double *rate);

#endif
