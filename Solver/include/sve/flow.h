/* Flow terms: from velocity frames to f = rho (du/dt + u . grad u) - f_b and tau_v = mu (grad u + grad u^T).
 * Every estimator starts from them. */
#ifndef SVE_FLOW_H
#define SVE_FLOW_H

#include <sve/fluid.h>
#include <sve/mesh.h>
#include <sve/noise.h>
#include <sve/time.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_flow sve_flow;   /**< The stencils of one geometry. */
typedef struct sve_terms sve_terms; /**< The terms of one frame. */

typedef struct {
  sve_location location; /**< Where the samples of every field in an sve_frame lie. */
  /** If not NULL, and `sampling` is not stated, it stands for SVE_VOXEL_MEANS. It is never read. */
  const double *fluid_fraction;
  /** Of cell samples on a grid. All but SVE_VOXEL_MEANS are differentiated as point samples. */
  sve_sampling sampling;
} sve_flow_options;

/** A line in a 2D mesh, about which the flow is symmetric. A direction of zero stands for none. */
typedef struct {
  double point[2], direction[2]; /**< The direction has unit length. */
} sve_symmetry_axis;

/** One frame and its neighbours. Fields have one entry for each sample, and are only read. */
typedef struct {
  sve_window window;
  /** [length/time], for each slot of the window. The current one must be finite; the others are NaN where
   * they have no valid sample, and the derivative there uses the rest. */
  const double *velocity[SVE_WINDOW_CAPACITY];
  /** If the samples move: where they are in each slot. Otherwise all NULL. */
  const double *position[SVE_WINDOW_CAPACITY];
  sve_fluid fluid;
  const double *viscosity;  /**< For SVE_VISCOSITY_FIELD. */
  const double *body_force; /**< [force/length^3], or NULL. */
  double gravity[3];        /**< [length/time^2]. */
  const double *covariance; /**< d * d, of the velocity's fluctuations [length^2/time^2], or NULL. */
  /** Textbook terms only, as the paper has them: linear in a simplex, and blind to noise and fractions. */
  bool plain;
  /** Adapt to the noise found in these terms, not in this frame: for perturbed copies of a frame. */
  const sve_terms *adapt_like;
  sve_denoise denoise;
  /** On voxels, the smooth noise that the velocity is known to hold. White noise is found without it. */
  sve_noise_shape noise;
  double rate_noise; /**< Its deviation in du/dt [length/time^2]. */
  /** On voxels, how many of them wide the windows are whose means the velocity holds. 0 finds it. */
  double window_width;
  double convection[3];   /**< For SVE_TIME_TAYLOR [length/time]. */
  sve_symmetry_axis axis; /**< With one, the mesh is a meridian plane, on one side of it or on both. */
  /** In 2D, the current velocity along x cross y, or NULL: the swirl, or a stereo plane's third component. */
  const double *across;
  /** With an axis: the covariances of that component with x, y and itself. NULL: 0, 0 and the radial
   * variance. */
  const double *covariance_across;
  /** [length/time^2], or NULL: the material acceleration, in place of du/dt + u . grad u. */
  const double *acceleration;
} sve_frame;

typedef enum {
  SVE_TERM_FORCE = 0,      /**< f, d components. */
  SVE_TERM_VISCOUS_STRESS, /**< tau_v, d * d. */
  SVE_TERM_DIVERGENCE,     /**< div u, 1; about an axis, with v / r. */
  SVE_TERM_VELOCITY,       /**< u, d. */
  SVE_TERM_GRADIENT,       /**< du_i/dx_j, d * d. */
  SVE_TERM_VISCOSITY       /**< mu, 1. */
} sve_term;

sve_status sve_flow_create(sve_context *context, const sve_mesh *mesh, const sve_flow_options *options,
                           sve_flow **flow);
void sve_flow_destroy(sve_flow *flow);

/** Room for one frame's terms, to be filled any number of times. The flow must outlive it. */
sve_status sve_terms_create(sve_context *context, const sve_flow *flow, sve_terms **terms);
void sve_terms_destroy(sve_terms *terms);
/** Keeps no pointer into `frame`. */
sve_status sve_terms_evaluate(sve_context *context, sve_terms *terms, const sve_frame *frame);
/** Writes a term for every cell or point (NaN at unused points) to the caller's array. */
void sve_terms_get(const sve_terms *terms, sve_term term, sve_location location, double *values);
/** How many samples had no valid neighbour in time, and took their rate from the samples around them. */
int64_t sve_terms_borrowed_rates(const sve_terms *terms);
/** The noise of the frame last evaluated; the same on every rank. */
sve_noise_model sve_terms_noise(const sve_terms *terms);

#ifdef __cplusplus
}
#endif
#endif
