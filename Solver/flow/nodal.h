/* Velocity that is continuous and known at the points: linear on simplices, multilinear on boxes. */
#ifndef SVE_FLOW_NODAL_H
#define SVE_FLOW_NODAL_H

#include "base/dense.h"
#include "flow/terms.h"

sve_status sve_nodal_prepare(sve_context *context, sve_flow *flow);
/* The cell means of a field of `width` components at the points. */
void sve_nodal_means(const sve_mesh *mesh, int width, const double *values, double *means);
/* From u and du/dt at the points, the exact cell means of u, of grad u, of div u, which goes to
 * terms->dilation, and of du/dt + u . grad u, which goes to terms->force. */
void sve_nodal_kinematics(sve_terms *terms, const double *velocity, const double *rate);
/* The gradient in each simplex of a vector at the points. */
void sve_simplex_gradients(const sve_flow *flow, const double *vectors, double *gradients);
/* The cell means of the divergence of a tensor at the points, less a vector on the cells. */
void sve_nodal_divergence(const sve_flow *flow, const double *tensor, const double *less, double *divergence);

#endif
