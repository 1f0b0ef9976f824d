/* Moves the wall of a mask to where the data has it. */
#ifndef SVE_PREPARE_SEGMENT_WALL_H
#define SVE_PREPARE_SEGMENT_WALL_H

#include "prepare/segment/scan.h"

typedef struct {
  double by_magnitude; /* The part of the wall that the magnitude has placed. */
  double unplaced;     /* The part that neither it nor the velocity has. */
  double error;        /* One deviation of the place, from the misfit [voxels]; the median over the wall. */
} sve_wall_report;

/* `fraction` is the mask, and then the result. `weight` gets each voxel's magnitude as a part of the blood's.
 * An end of the mask that the flow crosses at `speed` stays, and what lies beyond is marked as not known. */
sve_status sve_place_wall(sve_context *context, sve_pool *pool, sve_scan *scan, double speed,
                          double *fraction, double *weight, sve_wall_report *report);

#endif
