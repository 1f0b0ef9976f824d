/* The stress that PIV's windows hide, where they are wider than the voxels. */
#ifndef SVE_FLOW_VOXELS_WINDOWS_H
#define SVE_FLOW_VOXELS_WINDOWS_H

#include "flow/terms.h"

/* Adds it to the force, once that and the viscous force are known, and notes the windows' width. */
sve_status sve_voxel_window_stress(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                   const sve_frame *frame);

/* The mean of u u^T over a voxel less that of its mean: the sum over k of h_k^2/12 d_k u d_k u^T. Spoils the
 * slopes. */
SVE_KERNEL void sve_hide_stress(int d, const double size[3], double slopes[9], double *hidden)
{
  SVE_EACH (k, d * d)
    slopes[k] *= size[k % d];
  SVE_EACH (k, d * d)
    hidden[k] = sve_dot(d, &slopes[k / d * d], &slopes[k % d * d]) * (1.0 / 12);
}

#endif
