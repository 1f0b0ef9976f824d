/* What a plane's third dimension adds: about an axis of symmetry, or in a stereo measurement.
 *
 * With w the velocity across the plane, the flow is stretched across it at the rate s = v / r, or dw/dz, and
 * the divergence in the plane is -s. The estimators take the viscous force as div(tau_v - tr(tau_v) I), which
 * is -mu curl curl u. The true one is greater by -2 s grad mu, and by
 *
 *   -mu curl u / r along the axis,       or -mu grad s in a stereo plane, where du/dz is taken as 0.
 *
 * These go into f, with the centrifugal force and the Reynolds stress's terms in 1 / r. So the planar
 * estimators solve the rest, and nothing is integrated against r, which would leave the axis without weight.
 */
#ifndef SVE_FLOW_ACROSS_H
#define SVE_FLOW_ACROSS_H

#include "flow/terms.h"

static inline bool sve_is_round(const sve_symmetry_axis *axis)
{
  return axis->direction[0] != 0 || axis->direction[1] != 0;
}

/* The component along r, which lies a quarter turn to the left of the axis. */
static inline double sve_radial(const sve_symmetry_axis *axis, const double *vector)
{
  return axis->direction[0] * vector[1] - axis->direction[1] * vector[0];
}

/* Negative on the axis's right. The equations hold there too. */
static inline double sve_radius(const sve_symmetry_axis *axis, const double *x)
{
  return sve_radial(axis, x) - sve_radial(axis, axis->point);
}

/* a / r, for an a that vanishes on the axis. Within `near` of it, where that would amplify noise without
 * bound, it blends into its limit da/dr. */
static inline double sve_over_radius(double a, double slope, double r, double near)
{
  const double gap = fmax(near - fabs(r), 0);
  return (a * r + gap * gap * slope) / (r * r + gap * gap);
}

double sve_radial_extent(const sve_mesh *mesh, const sve_symmetry_axis *axis, int64_t cell);

/* After the kinematics: sets terms->across, and takes -s out of the dilation. */
sve_status sve_across_motion(sve_context *context, sve_pool *scratch, sve_terms *terms,
                             const sve_frame *frame);
/* Once the viscosity is known: completes f. */
sve_status sve_across_forces(sve_context *context, sve_pool *scratch, sve_terms *terms,
                             const sve_frame *frame);

/* What a cell's planar tau_v, or else its recovered stress, lacks: 3 * 3, the last axis across the plane. */
void sve_across_stress(const sve_terms *terms, int64_t cell, bool recovered, double stress[9]);

#endif
