/* The viscous terms that voxels take from differences of the stress. */
#ifndef SVE_FLOW_VOXELS_VISCOUS_H
#define SVE_FLOW_VOXELS_VISCOUS_H

#include "flow/terms.h"

/* From the viscous stress, its force and its moment. Also sets the dilation at the edge of the fluid. */
sve_status sve_voxel_viscous_terms(sve_context *context, sve_pool *scratch, sve_terms *terms, bool plain);

#endif
