/* The filters that a noise model drives. None is called, or changes anything, where its strength is 0.
 *
 * A constant of this folder that is called "tuned" has no derivation. It was chosen by trial on the cases
 * that docs/method.md names, so their errors flatter it. */
#ifndef SVE_CONDITIONING_FILTERS_H
#define SVE_CONDITIONING_FILTERS_H

#include "conditioning/noise.h"
#include "elements/recovery.h"

/* Moves a vector field by `strength` (0 to 1) towards the nearest one without divergence, on scales up to
 * about ten times the noise's `width`. Pressure answers to just that part of the noise. */
sve_status sve_filter_divergence(sve_context *context, const sve_stencils *voxels, double strength,
                                 double width, double *field);

/* The step from a central du/dt of second order to one of higher order. */
typedef struct {
  const double *values;
  double gain;    /* Its variance under unit white noise. */
  bool symmetric; /* The window has as many frames before the current one as after it. */
} sve_rate_step;

/* Finds the multiple of the step that du/dt is to take, and notes it as the model's time filter. */
sve_status sve_filter_time(sve_context *context, sve_pool *scratch, const sve_stencils *voxels,
                           const double *velocity, const sve_rate_step *step, sve_noise *noise,
                           double *weight);

/* What the filters of the final pressure need to know of its frame. Both keep linear fields. */
typedef struct {
  const sve_mesh *mesh;
  const sve_recovery *recovery;
  const double *hat_gradients; /* NULL on voxels. */
  const sve_noise_model *noise;
  double density;
  const double *velocity, *viscosity; /* Cell means. */
} sve_pressure_filter;

/* Smooths `part` of the cells' pressure once, and spoils it. `spare` has a number for each point. */
void sve_smooth_pressure(const sve_pressure_filter *filter, double *part, double *spare, double *pressure);
/* Removes the finest details of the pressure where they are no greater than the noise makes them. It changes
 * `points`, or `cells` if that is NULL. */
sve_status sve_shrink_details(sve_context *context, const sve_pressure_filter *filter, double *cells,
                              double *points);

#endif
