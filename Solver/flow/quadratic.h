/* Velocity that is quadratic in each simplex, from its gradient recovered at the points. */
#ifndef SVE_FLOW_QUADRATIC_H
#define SVE_FLOW_QUADRATIC_H

#include "flow/terms.h"

/* A point that was added to split a cell has the mean of that cell's samples. This adds what a quadratic
 * differs from that mean. */
sve_status sve_quadratic_complete(sve_context *context, sve_pool *scratch, sve_terms *terms, double *vectors);

/* As sve_nodal_kinematics() for the terms' point velocity, but with the gradient and the acceleration of the
 * quadratic field. It also finds the noise. `rate` is du/dt at the points. */
sve_status sve_quadratic_kinematics(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                    const sve_frame *frame, const double *rate);

void sve_choose_dilation(sve_terms *terms, double real, double gap);

#endif
