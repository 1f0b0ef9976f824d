/* The one table of units. Data is converted where it enters a series or leaves a reader. */
#ifndef SVE_UNITS_H
#define SVE_UNITS_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { SVE_LENGTH = 0, SVE_SPEED, SVE_TIME, SVE_PRESSURE } sve_dimension;

/** The size in SI of a unit, such as "mm", "cm/s" or "mmHg"; 0 if it is none of that dimension. */
double sve_unit_size(sve_dimension dimension, const char *name);

#ifdef __cplusplus
}
#endif
#endif
