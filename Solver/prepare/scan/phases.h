/* The phase of a whole scan, in turns: velocity / (2 VENC). */
#ifndef SVE_PREPARE_SCAN_PHASES_H
#define SVE_PREPARE_SCAN_PHASES_H

#include "base/pool.h"

typedef struct {
  int64_t size[3], count, n_frames;
  float *values;     /* For each frame and voxel, 3 components; all NaN where there is no vector. */
  uint8_t *fluid;    /* For each frame and voxel; NULL with no mask. */
  double *magnitude; /* Its mean over time; or NULL. */
} sve_phases;

/* The voxel beyond face 2 axis + (0 below, 1 above); -1 at the edge of the image. */
static inline int64_t sve_phases_beyond(const sve_phases *phases, int64_t voxel, int face)
{
  const int64_t *n = phases->size, stride = face < 2 ? 1 : face < 4 ? n[0] : n[0] * n[1];
  const int64_t step = face % 2 ? 1 : -1, place = voxel / stride % n[face / 2] + step;
  return place >= 0 && place < n[face / 2] ? voxel + step * stride : -1;
}

enum { SVE_AUTOMATIC_ORDER = -1 };

/* Sizes are lengths of vectors, in turns. */
typedef struct {
  double *offset; /* For each voxel, 3 components. */
  uint8_t *still; /* The voxels that it was fitted to. */
  int order;
  int64_t n_still, n_signal; /* The second counts all voxels but those of air. */
  double misfit;             /* Its median distance from the still tissue's local mean, beyond the noise. */
  double uncertainty;        /* Its standard error, as the rms over the voxels that move. */
  bool like_flow;            /* Whether the still voxels look like the wall of a masked vessel. */
} sve_background;

/* Fills the two arrays, which the caller gives as zeros. They stay so if `n_still` is 0. */
sve_status sve_fit_background(sve_context *context, const sve_phases *phases, int order,
                              sve_background *background);

/* Sets the turns to add to each value, which the caller gives as zeros. */
sve_status sve_unwrap_series(sve_context *context, const sve_phases *phases, int8_t *turns);

#endif
