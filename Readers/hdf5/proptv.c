/* The tracks of proPTV: a data set track_* for each, whose rows start with the frame's number and x, y, z.
 * Its own velocities are per step and from a fixed window, so the positions are fitted anew. */
#include "hdf5/proptv.h"
#include "common/tracks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sve/units.h>

enum { FEWEST_COLUMNS = 10 };

typedef struct {
  double frame, id, x[3];
} sample;

typedef struct {
  sve_context *context;
  sve_hdf5_file *file;
  sve_status status;
  int64_t n_tracks, n_samples, room;
  sample *samples; /* NULL while they are counted. Then by frame. */
  int64_t *starts; /* Of each frame. */
  sve_track_cache cache;
} tracks;

static bool is_track(const char *name)
{
  return strncmp(name, "track_", strlen("track_")) == 0;
}

bool sve_is_proptv(const sve_hdf5_file *file)
{
  char name[16] = "";
  return H5Lget_name_by_idx(file->id, ".", H5_INDEX_NAME, H5_ITER_NATIVE, 0, name, sizeof name, H5P_DEFAULT) >
             0 &&
         is_track(name);
}

static sve_status take_track(tracks *t, const char *name)
{
  int rank;
  hsize_t shape[SVE_HDF5_AXES];
  SVE_TRY(sve_hdf5_shape(t->context, t->file, name, &rank, shape));
  if (rank != 2 || shape[3] < FEWEST_COLUMNS || shape[2] > SVE_MOST_FRAMES)
    return sve_fail(
        t->context, SVE_ERR_INPUT,
        "'%s' is no track of proPTV, with a row of time, position, velocity and acceleration for each "
        "frame.",
        name);
  const int64_t first = t->n_samples, rows = (int64_t)shape[2];
  t->n_samples += rows;
  if (!t->samples || rows == 0)
    return SVE_OK;
  int64_t count;
  double *values;
  SVE_TRY(sve_hdf5_read_list(t->context, t->file, name, &count, &values));
  for (int64_t k = 0; k < rows; ++k, values += shape[3]) {
    if (first + k >= t->room || !isfinite(values[0] + values[1] + values[2] + values[3]))
      return sve_fail(t->context, SVE_ERR_INPUT,
                      "'%s' has a time or a position that is not finite. Delete it.", name);
    t->samples[first + k] = (sample){values[0], (double)t->n_tracks, {values[1], values[2], values[3]}};
  }
  ++t->n_tracks;
  sve_pool_release(&t->file->scratch);
  return SVE_OK;
}

static herr_t visit(hid_t group, const char *name, const H5L_info_t *info, void *data)
{
  (void)group;
  (void)info;
  tracks *t = data;
  t->status = is_track(name) ? take_track(t, name) : SVE_OK;
  return t->status != SVE_OK;
}

static sve_status visit_all(tracks *t)
{
  t->n_samples = 0;
  const bool done = H5Literate(t->file->id, H5_INDEX_NAME, H5_ITER_INC, NULL, visit, t) == 0;
  SVE_TRY(t->status);
  return done && t->n_samples > 0
             ? SVE_OK
             : sve_fail(t->context, SVE_ERR_INPUT, "The tracks are empty or damaged. Copy the file again.");
}

static int compare_samples(const void *first, const void *second)
{
  const sample *a = first, *b = second;
  return a->frame != b->frame ? (a->frame > b->frame) - (a->frame < b->frame)
                              : (a->id > b->id) - (a->id < b->id);
}

static sve_status open_tracks(sve_context *context, sve_hdf5_file *file, sve_recording *recording)
{
  tracks *t = recording->state = SVE_TAKE(&recording->pool, 1, tracks);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  *t = (tracks){.context = context, .file = file};
  SVE_TRY(visit_all(t));
  t->samples = SVE_TAKE(&recording->pool, t->room = t->n_samples, sample);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  SVE_TRY(visit_all(t));
  qsort(t->samples, t->n_samples, sizeof *t->samples, compare_samples);
  int64_t n = 1;
  for (int64_t k = 1; k < t->n_samples; ++k)
    n += t->samples[k].frame != t->samples[k - 1].frame;
  t->starts = SVE_TAKE(&recording->pool, n + 1, int64_t);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  recording->n_frames = 0;
  for (int64_t k = 1; k <= t->n_samples; ++k)
    if (k == t->n_samples || t->samples[k].frame != t->samples[k - 1].frame)
      t->starts[++recording->n_frames] = k;
  for (int64_t k = 2; k < n; ++k)
    if (t->samples[t->starts[k]].frame - t->samples[t->starts[k - 1]].frame !=
        t->samples[t->starts[1]].frame - t->samples[0].frame)
      SVE_TRY(sve_warn(context, "missing frame", k,
                       "A frame is missing before number %g, but the frames are taken as evenly spaced.",
                       t->samples[t->starts[k]].frame));
  return sve_settings_number(recording->settings, "FrameInterval") > 0
             ? SVE_OK
             : sve_warn(context, "assumed frame interval", SVE_NO_FRAME,
                        "The tracks have no times, so their velocity is per frame. Set FrameInterval.");
}

static sve_status read_positions(sve_context *context, sve_recording *recording, int64_t index,
                                 sve_data *frame)
{
  const tracks *t = recording->state;
  const sample *samples = &t->samples[t->starts[index]];
  const int64_t n = t->starts[index + 1] - t->starts[index];
  const double metres = sve_unit_size(SVE_LENGTH, sve_settings_text(recording->settings, "LengthUnit"));
  double *points = sve_add_vertices(context, n, frame);
  double *ids = points ? sve_add_doubles(context, frame, "TrackID", 1, SVE_NO_ROLE) : NULL;
  for (int64_t k = 0; ids && k < 3 * n; ++k) {
    points[k] = metres * samples[k / 3].x[k % 3];
    ids[k / 3] = samples[k / 3].id;
  }
  return ids ? SVE_OK : SVE_ERR_MEMORY;
}

static sve_status read_proptv(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  return sve_read_fitted(context, recording, read_positions, &((tracks *)recording->state)->cache, index,
                         frame);
}

static void close_proptv(sve_recording *recording)
{
  if (recording->state)
    sve_track_cache_clear(&((tracks *)recording->state)->cache);
}

sve_status sve_open_proptv(sve_context *context, sve_hdf5_file *file, sve_recording *recording)
{
  static const sve_format format = {.read = read_proptv, .close = close_proptv};
  recording->format = &format;
  return open_tracks(context, file, recording);
}
