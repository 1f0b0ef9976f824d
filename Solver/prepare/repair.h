/* Repairs of gridded velocity, with a record of what was done to each vector. */
#ifndef SVE_PREPARE_REPAIR_H
#define SVE_PREPARE_REPAIR_H

#include <sve/lattice.h>

/* The array of these marks has one SVE_UINT8 for each vector. */
#define SVE_VECTOR_STATUS "VectorStatus"
enum { SVE_MEASURED = 0, SVE_FILLED, SVE_REPLACED, SVE_UNWRAPPED, SVE_INVALID };

typedef struct {
  const double *aliasing_venc; /* NULL: no unwrapping. */
  const double *dropout_axes;  /* As for sve_lattice_mend_dropouts(). NULL: dropouts stay. */
  bool median_test;
  double median_threshold, median_noise;
  int largest_hole;
} sve_repairs;

/* Repairs three components for each sample in place. `marks` holds those of an earlier repair, or zeros. */
sve_status sve_repair(sve_context *context, const sve_lattice *lattice, const sve_repairs *repairs,
                      double *velocity, uint8_t *marks);

#endif
