/* The flow terms of velocity that is known at the centres of voxels. */
#ifndef SVE_FLOW_VOXELS_MOTION_H
#define SVE_FLOW_VOXELS_MOTION_H

#include "flow/terms.h"

/* As sve_nodal_kinematics(), from values at the cells. Unless the frame is plain, the acceleration is
 * refined as far as the noise allows, which changes `rate`. */
sve_status sve_voxel_kinematics(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                const sve_frame *frame, const double *velocity, double *rate);

#endif
