/* Velocity that is known at the centres of voxels. */
#ifndef SVE_FLOW_VOXELS_H
#define SVE_FLOW_VOXELS_H

#include "flow/terms.h"

/* Inside the fluid the gradient is a central difference. At its edge it comes from a quadratic fit. */
struct sve_voxels {
  int64_t *edge_start; /* The fit of a cell is edge_start[cell] .. edge_start[cell + 1] - 1; none inside. */
  int64_t *edge_cell;
  double *edge_weight; /* d for each entry. */
};

sve_status sve_voxels_prepare(sve_context *context, sve_flow *flow);
/* As sve_nodal_kinematics(), from values at the cells. */
void sve_voxels_kinematics(sve_terms *terms, const double *velocity, const double *rate);

#endif
