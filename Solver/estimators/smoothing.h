/* Takes the noise out of the estimate. Both act on the final pressure, and keep linear fields. */
#ifndef SVE_ESTIMATORS_SMOOTHING_H
#define SVE_ESTIMATORS_SMOOTHING_H

#include "flow/terms.h"

/* Smooths a field on the cells once. `spare` has a number for each point. */
void sve_smooth_cells(const sve_flow *flow, double *values, double *spare);

/* Removes the finest details of the pressure where they are no greater than the noise in the terms makes
 * them. It changes `points`, or `cells` if that is NULL. */
sve_status sve_shrink_details(sve_context *context, const sve_terms *terms, double *cells, double *points);

#endif
