/* What the Stress-Velocity Estimator does in each cell and point, before and after its solve. See stress.c.
 */
#ifndef SVE_ESTIMATORS_STRESS_CELLS_H
#define SVE_ESTIMATORS_STRESS_CELLS_H

#include "estimators/lifting.h"
#include "linalg/stress_system.h"

#include <sve/estimator.h>

/* Fills T, and turns the lift's pressure from p0 into s. */
void sve_load_stress(const sve_terms *terms, const sve_lift *lift, double *stress_load);

/* Turns the solution into sigma and z, and the lift's pressure into p. */
void sve_finish_cells(const sve_terms *terms, const sve_lift *lift, const sve_stress_solution *solution);

/* The stress and the correction, once the pressure is at the points. */
void sve_recover_fields(const sve_flow *flow, const sve_stress_solution *solution, const sve_fields *points);

#endif
