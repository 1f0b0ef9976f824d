/* Estimators of pressure and stress. Set one up for a geometry, then solve any number of frames. */
#ifndef SVE_ESTIMATOR_H
#define SVE_ESTIMATOR_H

#include <sve/flow.h>
#include <sve/solver.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_estimator sve_estimator;

typedef enum {
  SVE_CORRECTED = 0, /**< With the trace correction and the lifted pressure. */
  SVE_PAPER          /**< The published right-hand side. */
} sve_formulation;

typedef struct {
  sve_formulation formulation;
  double length_scale; /**< l [length]; 0 takes each region's diameter. */
  sve_solver_options solver;
  /** Boundary faces with the essential traction (tau_v - p_ref I) n; copied. */
  int64_t n_traction_faces;
  const int64_t *traction_faces;
} sve_stress_options;

typedef enum { SVE_ZERO_MEAN = 0, SVE_REFERENCE_POINT, SVE_REFERENCE_FACES } sve_reference_kind;

/** What fixes the pressure's level. In a region that it does not reach, the mean is `pressure`. In a region
 * with traction faces, those fix the level, and `pressure` is their p_ref. */
typedef struct {
  sve_reference_kind kind;
  double pressure;
  double point[3]; /**< For SVE_REFERENCE_POINT: in the fluid. */
  int64_t n_faces; /**< For SVE_REFERENCE_FACES: boundary faces, for the mean by area. */
  const int64_t *faces;
} sve_reference;

/** The caller's arrays, an entry for each cell or point. NULL ones are skipped; unused points get NaN. */
typedef struct {
  double *pressure;
  double *stress;     /**< sigma, d * d; from the stress estimator only. */
  double *correction; /**< z, d [length/time]; from the stress estimator only. */
} sve_fields;

typedef struct {
  sve_fields cells, points;
} sve_result;

/** The Stress-Velocity Estimator. Assembles and factors; neither depends on the fluid or the time scheme.
 * @param[in] options NULL for the defaults. */
sve_status sve_estimator_create_stress(sve_context *context, const sve_mesh *mesh,
                                       const sve_stress_options *options, sve_estimator **estimator);
void sve_estimator_destroy(sve_estimator *estimator);

/** Solves n_frames at once, which is faster than one by one. After a failure the results mean nothing.
 * @param[in] reference NULL for zero mean. */
sve_status sve_estimator_solve(sve_context *context, sve_estimator *estimator, const sve_reference *reference,
                               int64_t n_frames, const sve_terms *const *terms, const sve_result *results);

#ifdef __cplusplus
}
#endif
#endif
