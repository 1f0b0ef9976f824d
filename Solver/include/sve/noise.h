/* Measurement noise: the model of that found in a frame, and seeded Gaussian noise to add to one. */
#ifndef SVE_NOISE_H
#define SVE_NOISE_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  SVE_DENOISE_AUTOMATIC = 0, /**< Filters as far as the noise found in the frame calls for. */
  SVE_DENOISE_OFF            /**< Treats every frame as clean. Its noise is still measured. */
} sve_denoise;

/** Noise that is smooth over a few voxels, as overlapping windows make it. */
typedef struct {
  double deviation; /**< Of each component [length/time]. */
  double width;     /**< In voxels, of the kernel that makes it from white noise. Up to 1 it is white. */
  bool rounded;     /**< The kernel is a bell, and not a box. */
} sve_noise_shape;

/** The noise found in a frame, and how strongly each filter acts on it. Plain terms, and velocity at
 * the corners of boxes, are neither measured nor filtered: all is zero there. */
typedef struct {
  bool measured;
  double deviation;      /**< Of each component of the velocity [length/time]. */
  double rate_deviation; /**< Likewise of du/dt [length/time^2]; 0 if steady, or if the data are clean. */
  double rms_speed;      /**< [length/time]. */
  /** The strengths run from 0 to 1. This one is of the lower order in space and of the pressure's filters. */
  double strength;
  double divergence_filter; /**< On voxels. */
  double time_filter;       /**< On voxels, of the widening of central differences in time. */
  double width;             /**< The correlation summed along one axis, in samples: 1 for white noise. */
  /** Only a series finds these: the correlation from one frame to the next, and the part of the variance that
   * its filter over frames removes. */
  double time_correlation, frame_filter;
} sve_noise_model;

typedef struct {
  const char *name; /**< Static text, such as "VelocityNoise"; NULL beyond the last figure. */
  double value;
  int length_power, time_power; /**< Its dimension. */
} sve_noise_figure;

/** The model as a list to report, from index 0. It is empty if nothing was measured. */
sve_noise_figure sve_noise_model_figure(const sve_noise_model *model, int index);

typedef enum {
  SVE_NOISE_PHASE_CONTRAST = 0, /**< (sqrt(2) / pi) VENC / SNR, the usual formula. */
  SVE_NOISE_PAPER               /**< sqrt(2 / pi) VENC / SNR, 1.77 times as much. */
} sve_noise_formula;

/** The standard deviation of a scan's velocity noise, in the unit of `venc`. */
double sve_noise_deviation(sve_noise_formula formula, double venc, double snr);

/** Adds noise to `count` values. It is independent between values, seeds, samples and frames, and the same
 * whenever those are the same. */
void sve_noise_add(double deviation, uint64_t seed, uint64_t sample, uint64_t frame, int64_t count,
                   double *values);

#ifdef __cplusplus
}
#endif
#endif
