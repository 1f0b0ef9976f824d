/* Moves the wall of a mask to where the data has it. */
#ifndef SVE_PREPARE_SEGMENT_WALL_H
#define SVE_PREPARE_SEGMENT_WALL_H

#include "prepare/segment/scan.h"

typedef struct {
  double by_magnitude; /* The part of the wall that the magnitude has placed. */

  double
      error; /* One deviation of the place, from the misfit [voxels]; the root mean square over the wall. */
  double unsettled; /* The part that the last round moved nearly as far as it could. */
} sve_wall_report;

/* `fraction` is the mask, and then the result. `weight` gets each voxel's magnitude as a part of the blood's.
 * An end of the mask that the flow crosses at `speed` stays, and what lies beyond is marked as not known. */
sve_status sve_place_wall(sve_context *context, sve_pool *pool, sve_scan *scan, double speed,
                          double *fraction, double *weight, sve_wall_report *report);

/* What a sample of patches says of a mask that is taken as it is. Lengths are in voxels. */
typedef struct {
  bool judged;      /* There is a wall, and the flow along it is more than noise. */
  double shift;     /* How far outside the mask the data has the wall, on the whole; */
  double sides[2];  /* and the least and the greatest of that over six sides. */
  double error;     /* As above. */
  double roughness; /* Of the mask's outline: the mean distance from a smooth wall. */
} sve_mask_report;

/* `level` is the mask's fraction less 0.5. Only the voxels that are known are read, and of those only the
 * ones within SVE_PATCH_REACH of the fluid along each axis. */
sve_status sve_judge_mask(sve_context *context, sve_pool *pool, const sve_scan *scan, const double *level,
                          sve_mask_report *report);

#endif
