/* Frames of particles that have positions and a TrackID alone. */
#ifndef SVE_READERS_TRACKS_H
#define SVE_READERS_TRACKS_H

#include "format.h"
#include "prepare/points/tracks.h"

/* Its files of tracks have no header and no suffix: "trajectories", "smoothed_trajectories". */
bool sve_is_named_as_myptv(const char *path);

/* Gives the frame `n` points, with a vertex for each. NULL, with the message set, if there is no memory. */
double *sve_add_vertices(sve_context *context, int64_t n, sve_data *frame);

/* The frames that were read last, as they are in the files. Start from {0}. */
typedef struct {
  int64_t held[SVE_TRACK_FRAMES]; /* The index plus 1. */
  sve_data frames[SVE_TRACK_FRAMES];
} sve_track_cache;

void sve_track_cache_clear(sve_track_cache *cache);

/* Reads a frame with `read`, and adds the Velocity and Acceleration of a fit to its tracks. */
sve_status sve_read_fitted(sve_context *context, sve_recording *recording,
                           sve_status (*read)(sve_context *, sve_recording *, int64_t, sve_data *),
                           sve_track_cache *cache, int64_t index, sve_data *frame);

#endif
