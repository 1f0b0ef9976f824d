/* The motion of the fluid in one frame, before any property of the fluid enters. */
#ifndef SVE_FLOW_KINEMATICS_H
#define SVE_FLOW_KINEMATICS_H

#include "base/vector.h"
#include "flow/terms.h"

/* Fills the terms' velocities and gradient, and puts the acceleration du/dt + u . grad u in their force. */
sve_status sve_kinematics_evaluate(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                   const sve_frame *frame);
/* The cell means of a field at the flow's samples. */
void sve_flow_cell_means(const sve_flow *flow, int width, const double *samples, double *means);

/* Of the current frame, by volume. */
vec3 sve_mean_velocity(const sve_mesh *mesh, sve_location location, const sve_frame *frame);

#endif
