/* Noise that is smooth in space, as overlapping windows and interpolation make it: white noise under one
 * kernel along every axis of the voxels. */
#ifndef SVE_CONDITIONING_SHAPE_H
#define SVE_CONDITIONING_SHAPE_H

#include "elements/stencils.h"

#include <sve/noise.h>

/* The sum over all lags along one axis of the correlation, or of its square: how many samples in a row make
 * one independent sample of a mean, or of an energy. */
double sve_shape_span(const sve_noise_shape *shape, bool of_energy);

/* The variance of the divergence, as a part of what white noise of that deviation has. */
double sve_shape_divergence(const sve_noise_shape *shape);

/* The part of the variance that steps of sve_voxel_diffuse() leave, far from the edge. `span` gets how many
 * samples then make one independent sample of the energy. */
double sve_shape_smoothed(const sve_noise_shape *shape, int d, int steps, double *span);

/* A field's divergence, scaled to the variance 1 under unit white noise; NaN where it is not known. */
void sve_scaled_divergence(const sve_stencils *voxels, const double *field, double *divergence);

/* Fits the shape to the field's divergence. The deviation is 0 if it cannot reach `least`, and the noise is
 * taken as white if no shape fits. NaN in the field is left out. */
sve_status sve_shape_find(sve_context *context, const sve_stencils *voxels, const double *field, double least,
                          sve_noise_shape *shape);

/* Noise of that shape and of deviation 1, with d numbers for each cell of a grid. */
sve_status sve_shape_draw(sve_context *context, const sve_mesh *mesh, const sve_noise_shape *shape,
                          uint64_t stream, double *values);

#endif
