/* A wall's stencils, for fields other than the velocity. */
#ifndef SVE_DERIVED_WALL_STENCILS_H
#define SVE_DERIVED_WALL_STENCILS_H

#include <sve/wall.h>

/* A field's value at a point of the wall. Unless NULL, `gradient` gets d numbers for each of up to 3
 * components, which are taken to vanish where the wall is at rest. */
void sve_wall_field(const sve_wall *wall, int64_t point, int width, const double *samples, double *value,
                    double *gradient);
/* Closer for a scalar with little noise, such as a pressure. */
double sve_wall_smooth_value(const sve_wall *wall, int64_t point, const double *samples);
double sve_wall_viscosity(const sve_wall *wall, int64_t point, const double *viscosity);

#endif
