#include "common/tracks.h"

#include "common/files.h"
#include "data/geometry.h"

#include <string.h>

bool sve_is_named_as_myptv(const char *path)
{
  return strstr(sve_base_name(path), "trajec") != NULL;
}

double *sve_add_vertices(sve_context *context, int64_t n, sve_data *frame)
{
  uint8_t *types = sve_data_take(context, frame, n, sizeof *types);
  int64_t *counting = sve_data_take(context, frame, n + 1, sizeof *counting);
  double *points = sve_data_take(context, frame, 3 * n, sizeof *points);
  if (!types || !counting || !points)
    return NULL;
  memset(types, SVE_CELL_VERTEX, n);
  for (int64_t k = 0; k <= n; ++k)
    counting[k] = k;
  frame->geometry = (sve_geometry){.kind = SVE_CELLS,
                                   .n_points = n,
                                   .n_cells = n,
                                   .points = points,
                                   .cell_types = types,
                                   .cell_start = counting,
                                   .cell_points = counting};
  return points;
}

void sve_track_cache_clear(sve_track_cache *cache)
{
  for (int k = 0; k < SVE_TRACK_FRAMES; ++k) {
    sve_data_release(&cache->frames[k]);
    cache->held[k] = 0;
  }
}

sve_status sve_read_fitted(sve_context *context, sve_recording *recording,
                           sve_status (*read)(sve_context *, sve_recording *, int64_t, sve_data *),
                           sve_track_cache *cache, int64_t index, sve_data *frame)
{
  int window = (int)sve_settings_number(recording->settings, "TrackWindow"), n = 0;
  const int64_t reach = window > 0 ? window / 2 : SVE_TRACK_REACH;
  const int64_t first = sve_first_track_frame(recording->n_frames, index, reach);
  sve_track_frame frames[SVE_TRACK_FRAMES];
  for (int64_t k = first; k < recording->n_frames && n <= 2 * reach; ++k) {
    sve_data *kept = &cache->frames[k % SVE_TRACK_FRAMES];
    if (cache->held[k % SVE_TRACK_FRAMES] != k + 1) {
      cache->held[k % SVE_TRACK_FRAMES] = 0;
      sve_data_release(kept);
      SVE_TRY(sve_name_file(context, read(context, recording, k, kept), recording,
                            recording->frame_files ? recording->frame_files[k] : recording->files[0]));
      cache->held[k % SVE_TRACK_FRAMES] = k + 1;
    }
    const sve_array *ids = sve_data_array(kept, "TrackID", SVE_AT_POINTS);
    if (!ids)
      return sve_fail(context, SVE_ERR_INPUT,
                      "Frame %lld has no ids of tracks. Give all files the same columns.", (long long)k);
    frames[n++] = (sve_track_frame){recording->times ? recording->times[k] : (double)k,
                                    kept->geometry.n_points, ids->values, kept->geometry.points};
  }
  const sve_data *own = &cache->frames[index % SVE_TRACK_FRAMES];
  SVE_TRY(sve_copy_geometry(context, &own->geometry, frame));
  for (int k = 0; k < own->n_arrays; ++k)
    SVE_TRY(sve_copy_array(context, own->arrays[k], frame));
  double *velocity = sve_add_doubles(context, frame, "Velocity", 3, SVE_ACTIVE_VECTORS);
  double *acceleration = velocity ? sve_add_doubles(context, frame, "Acceleration", 3, SVE_NO_ROLE) : NULL;
  if (!acceleration)
    return SVE_ERR_MEMORY;
  sve_pool scratch = {0};
  const sve_status status =
      sve_fit_tracks(context, &scratch, n, frames, (int)(index - first), &window, velocity, acceleration);
  sve_pool_release(&scratch);
  SVE_TRY(status);
  return sve_data_add_note(context, frame, (sve_note){"TrackWindow", 1, &(double){window}, NULL});
}
