/* Which voxels make the vessel, to within a voxel or two. */
#ifndef SVE_PREPARE_SEGMENT_REGION_H
#define SVE_PREPARE_SEGMENT_REGION_H

#include "prepare/segment/scan.h"

typedef struct {
  /* Given: */
  double *angiogram, *fraction; /* To fill; `fraction` has the user's mask, if there is one. */
  bool masked;
  int64_t seed;     /* A voxel, or -1. */
  double threshold; /* 0 is replaced by the one found. */
  /* Found: */
  double speed;     /* The mean of the angiogram over the vessel. */
  int64_t n_others; /* Vessels left out. */
  double rival;     /* The kinetic energy of the strongest of them, over the vessel's. */
} sve_region;

/* Also marks other vessels as not known, and damps the modes where they are only noise. */
sve_status sve_find_region(sve_context *context, sve_pool *pool, sve_scan *scan, sve_region *region);

/* Fills small cavities, and removes all pieces but the largest, or with `several` only the small ones. */
sve_status sve_tidy_region(sve_context *context, const sve_scan *scan, bool several, double *fraction);

#endif
