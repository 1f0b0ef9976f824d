/* Velocity and acceleration from the tracks of particles. */
#ifndef SVE_PREPARE_POINTS_TRACKS_H
#define SVE_PREPARE_POINTS_TRACKS_H

#include "data/arrays.h"

/* The frames on either side that a fit may take. */
enum { SVE_TRACK_REACH = 8, SVE_TRACK_FRAMES = 2 * SVE_TRACK_REACH + 1 };

/* The first of the frames that a fit takes. At the ends of the recording they lie to one side. */
static inline int64_t sve_first_track_frame(int64_t n_frames, int64_t current, int64_t reach)
{
  const int64_t first = current + reach < n_frames ? current - reach : n_frames - 1 - 2 * reach;
  return first > 0 ? first : 0;
}

typedef struct {
  double time;
  int64_t count;
  const double *ids;    /* Negative for a particle on no track. */
  const double *values; /* 3 for each: positions or velocities. NaN where there is none. */
} sve_track_frame;

/* Fits a cubic in time to each track of frames[current], and gives its first and second derivative there; NaN
 * where the track has fewer than three samples. Either may be NULL.
 * @param[in,out] window The frames in a fit. 0 is replaced by the number that best predicts samples that are
 *                       left out. */
sve_status sve_fit_tracks(sve_context *context, sve_pool *pool, int n_frames, const sve_track_frame *frames,
                          int current, int *window, double *first, double *second);

#endif
