/* The noise model of one frame: one deviation in every component, and a shape. Every filter of the terms and
 * of the pressure takes its strength from it, so the switch that turns them off is read here alone. */
#ifndef SVE_CONDITIONING_NOISE_H
#define SVE_CONDITIONING_NOISE_H

#include "elements/stencils.h"

#include <sve/noise.h>

typedef struct {
  sve_noise_model model;
  /* The deviation that the filters are set for. Below model.deviation in a perturbed copy of a frame. */
  double assumed;
} sve_noise;

/* What the roughness of a vector field's divergence tells: a real divergence is smooth, and noise is not. */
typedef struct {
  double deviation; /* Of the white noise that explains the roughness. */
  double share;     /* On voxels, the part of the divergence's variance that this noise makes up; else 0. */
} sve_roughness;

/* 0 up to `start`, 1 from twice as much. With a step, like frames would get unlike pressures. */
double sve_ramp(double value, double start);

/* The noise up to which a velocity on the cells counts as clean. */
double sve_clean_deviation(const sve_mesh *mesh, const double *velocity);

/* Of a normal variable, from the sum of its samples' |x|^(1/2). By their mean square, a few shear layers
 * would pass for noise. */
double sve_deviation_of_roots(double sum, double count);
/* That sum and count of a field on the cells, on all ranks, and that deviation. NaN is left out. */
void sve_sum_roots(const sve_stencils *voxels, int width, const double *values, double totals[2]);
double sve_robust_deviation(const sve_stencils *voxels, int width, const double *values);

/* `divergence` is scratch, one number for each cell. */
sve_roughness sve_voxel_roughness(const sve_stencils *voxels, const double *field, double *divergence);
/* Of the quadratic field on simplices, from two sums over the cells on all ranks: of their trust, and of
 * trust |H|^(-1/2) |r|^(1/2). H are the gradients of the hats, and r is the cell's divergence less the mean
 * of that at its points. Trust counts since across a sliver clean data look rough too. */
sve_roughness sve_simplex_roughness(const sve_mesh *mesh, double roots, double trust);

/* Smooth noise is far less rough than it is large. */
sve_roughness sve_allow_for_shape(sve_roughness rough, const sve_noise_shape *known);

/* Of the divergence filter, for a field of that roughness. */
double sve_divergence_strength(const sve_noise_model *model, sve_roughness roughness);

/* The model of a frame with this roughness, this known noise, and these cell means of the velocity.
 * `original` is the model of the frame that this one is a perturbed copy of, or NULL. */
sve_noise sve_noise_find(const sve_mesh *mesh, const double *velocity, sve_roughness roughness,
                         const sve_noise_shape *known, sve_denoise denoise, const sve_noise *original);

/* The variance of a normal variable, from n > 0 sums of `terms` (1 to 3) of its squares. By their median,
 * which jumps and shear layers do not inflate. Sorts them. For code that has no flow terms, and so no model.
 */
double sve_variance_by_median(int64_t n, int terms, double *squares);

#endif
