/* Smoothing on voxels by repeated means with the neighbours. */
#ifndef SVE_CONDITIONING_DIFFUSION_H
#define SVE_CONDITIONING_DIFFUSION_H

#include "elements/stencils.h"

/* Smooths 2 or 3 numbers a cell in an even number of steps. `spare` is as large as `values`. With a `sign` of
 * -1 the neighbours count negative, which keeps the finest scales: as much of white noise as +1 keeps. */
void sve_voxel_diffuse(const sve_stencils *voxels, int width, int steps, double sign, double *values,
                       double *spare);

#endif
