/* The noise in a run of frames on voxels, and Wiener's filter for it over time. */
#ifndef SVE_CONDITIONING_HISTORY_H
#define SVE_CONDITIONING_HISTORY_H

#include "conditioning/hats.h"
#include "conditioning/modes.h"
#include "conditioning/shape.h"

typedef struct {
  const sve_stencils *voxels;
  sve_modes modes;
  const double *frames[SVE_MOST_MODES]; /* NULL or NaN where there is no sample. */
} sve_history;

/* What the modes hold under one hat. */
typedef struct {
  double weight, squares; /* The sums of the hat over the samples that have modes, and of its square. */
  double divergence[2];   /* Of the last modes: the sum of its scaled squares, and their weight. */
  double level;           /* The noise's variance here, as a multiple of the usual one. */
} sve_hat_census;

/* Of one mode under one hat. The squares are those of a component, before and after SVE_MODE_SMOOTHING. */
typedef struct {
  double square, smooth_square, mean[3];
} sve_mode_moments;

/* So many steps of diffusion leave the scales to which the pressure answers most. Tuned. */
enum { SVE_MODE_SMOOTHING = 8 };

typedef struct {
  sve_noise_shape shape;
  double time_correlation; /* From one frame to the next. */
  double resolved;         /* From 0 to 1: how surely the last modes hold nothing but noise. */
  sve_hats hats;
  sve_hat_census *census;    /* For each node. */
  sve_mode_moments *moments; /* For each mode and node. */
  /* Set by sve_history_design(). */
  double *gains;       /* For each node and mode: the gain, and the d means that are kept in any case. */
  double *large_gains; /* For each node and mode: its error in the large scales, over the noise's. */
} sve_history_noise;

/* The shape of the noise in the highest mode, or with one frame in that frame. Its deviation is 0 if the data
 * are clean. `current` is a frame without gaps. */
sve_status sve_history_glance(sve_context *context, const sve_history *history, int current,
                              sve_noise_shape *shape);

/* Completes and corrects the shape that a glance has left in `noise`. */
sve_status sve_history_measure(sve_context *context, sve_pool *pool, const sve_history *history,
                               sve_history_noise *noise);

/* Chooses the gains. At a `strength` of 0 they are 1. */
sve_status sve_history_design(sve_context *context, sve_pool *pool, const sve_history *history,
                              double strength, sve_history_noise *noise);

/* Writes `count` filtered frames, from the run's frame `first`. Gaps stay. */
void sve_history_filter(const sve_history *history, const sve_history_noise *noise, int first, int count,
                        double *const *filtered);

/* For each node, count * count numbers: the Cholesky factor of the covariance of those frames' errors, for
 * noise of the variance 1. */
void sve_history_errors(const sve_history *history, const sve_history_noise *noise, int first, int count,
                        double *factors);

/* From those factors, the variance of a weighted sum of the frames, as a mean over the fluid. */
double sve_history_variance(const sve_history_noise *noise, int count, const double *factors,
                            const double *weights);

#endif
