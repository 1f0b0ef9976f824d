/* The established estimators, to compare with. They take the same flow terms as the stress estimator. */
#ifndef SVE_BASELINES_H
#define SVE_BASELINES_H

#include <sve/estimator.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  bool inviscid; /**< Leave the viscous term out, as the textbook form does. */
  /** Fit the pressure to the inner cells alone. Cells with a boundary face then only continue it. */
  bool drop_outer_cells;
  sve_solver_options solver;
} sve_poisson_options;

/** The Pressure Poisson Estimator (PPE). Gives the pressure only.
 * @param[in] options NULL for the defaults, here and below. */
sve_status sve_estimator_create_poisson(sve_context *context, const sve_mesh *mesh,
                                        const sve_poisson_options *options, sve_estimator **estimator);

/** The Stokes Estimator (STE), with Taylor-Hood elements. Gives the pressure only. */
sve_status sve_estimator_create_stokes(sve_context *context, const sve_mesh *mesh,
                                       const sve_solver_options *options, sve_estimator **estimator);

/** The virtual work-energy estimator (vWERP) of the pressure drops between openings. */
typedef struct sve_virtual_work sve_virtual_work;

/** Finds a test field for each outlet.
 * @param[in] patches For each boundary face, as sve_openings_label() gives them: 0 wall, 1 the inlet, and
 *                    2 to n_openings the outlets. */
sve_status sve_virtual_work_create(sve_context *context, const sve_mesh *mesh, const int *patches,
                                   int n_openings, const sve_solver_options *options,
                                   sve_virtual_work **work);
void sve_virtual_work_destroy(sve_virtual_work *work);

/** @param[out] drops For each opening, the inlet first: the inlet's pressure less the opening's. NaN where no
 *                    test field joins the two: they lie in different regions, or one is a lone triangle. */
sve_status sve_virtual_work_drops(sve_context *context, const sve_virtual_work *work, const sve_terms *terms,
                                  double *drops);

#ifdef __cplusplus
}
#endif
#endif
