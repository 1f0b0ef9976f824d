/* Noise in voxel velocities, as their divergence shows it. */
#ifndef SVE_FLOW_VOXELS_NOISE_H
#define SVE_FLOW_VOXELS_NOISE_H

#include "flow/voxels/stencils.h"

typedef struct {
  double deviation; /* Of the white noise that explains the roughness of the divergence. */
  double share;     /* The part of the divergence's variance that this noise makes up. */
} sve_noise_estimate;

/* `divergence` is scratch, one number for each cell. */
sve_noise_estimate sve_voxel_noise(const struct sve_voxels *voxels, const double *velocity,
                                   double *divergence);

/* Moves a vector field by `strength` (0 to 1) towards the nearest one without divergence, on scales up to
 * about ten voxels. Pressure answers to just that part of the noise. */
sve_status sve_voxel_denoise(sve_context *context, const struct sve_voxels *voxels, double strength,
                             double *field);

#endif
