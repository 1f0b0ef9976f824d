/* A series whose files are each a recording of their own. */
#include "common/files.h"
#include "common/runs.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  const sve_format *format;
  int64_t count, latest;
  struct {
    int64_t part, index;
  } * frames;
  sve_recording parts[];
} joined_files;

static sve_status read_joined(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  joined_files *joined = recording->state;
  if (joined->frames[index].part != joined->latest)
    sve_forget_runs(&joined->parts[joined->latest]);
  sve_recording *part = &joined->parts[joined->latest = joined->frames[index].part];
  return part->format->read(context, part, joined->frames[index].index, frame);
}

static void close_joined(sve_recording *recording)
{
  joined_files *joined = recording->state;
  for (int64_t k = 0; k < joined->count; ++k) {
    if (joined->parts[k].format->close)
      joined->parts[k].format->close(&joined->parts[k]);
    sve_forget_runs(&joined->parts[k]);
    sve_pool_release(&joined->parts[k].pool);
  }
}

static int compare_times(const void *a, const void *b)
{
  const double first = *((const sve_recording *)a)->times, second = *((const sve_recording *)b)->times;
  return (first > second) - (first < second);
}

/* Names such as t0.05 and t0.1 do not sort as their times do. Files of which two have one time stay as they
 * are, since the names are then the better guide. */
static sve_status sort_by_time(sve_context *context, sve_pool *pool, joined_files *joined)
{
  sve_recording *sorted = SVE_COPY(pool, joined->parts, joined->count, sve_recording);
  SVE_TRY(sve_pool_check(context, pool));
  qsort(sorted, joined->count, sizeof *sorted, compare_times);
  for (int64_t k = 1; k < joined->count; ++k)
    if (!(sorted[k - 1].times[sorted[k - 1].n_frames - 1] < sorted[k].times[0]))
      return SVE_OK;
  memcpy(joined->parts, sorted, joined->count * sizeof *sorted);
  return SVE_OK;
}

sve_status sve_open_joined(sve_context *context, sve_recording *recording, int width)
{
  static const sve_format joined_format = {.read = read_joined, .close = close_joined};
  sve_pool *pool = &recording->pool;
  const int64_t n_parts = recording->n_files / width;
  joined_files *joined = sve_pool_take(pool, 1, sizeof *joined + n_parts * sizeof *joined->parts);
  SVE_TRY(sve_pool_check(context, pool));
  joined->format = recording->format;
  recording->format = &joined_format;
  recording->state = joined;
  if (width == 1)
    sve_sort_files(n_parts, recording->files);
  int64_t n_files = 0;
  bool timed = true;
  for (int64_t k = 0; k < n_parts; ++k) {
    SVE_TRY(sve_progress(context, "Opening the files", (double)k / (double)n_parts));
    sve_recording *part = &joined->parts[joined->count++];
    *part = (sve_recording){.format = joined->format,
                            .settings = recording->settings,
                            .n_files = width,
                            .files = &recording->files[k * width]};
    SVE_TRY(sve_name_file(context, part->format->open(context, part), part, recording->files[k * width]));
    recording->n_frames += part->n_frames;
    n_files += part->n_files;
    timed &= part->times != NULL;
  }
  if (timed)
    SVE_TRY(sort_by_time(context, pool, joined));
  const char **files = SVE_TAKE(pool, n_files, const char *);
  recording->frame_files = SVE_TAKE(pool, recording->n_frames, const char *);
  joined->frames = sve_pool_take(pool, recording->n_frames, sizeof *joined->frames);
  recording->times = timed ? SVE_TAKE(pool, recording->n_frames, double) : NULL;
  SVE_TRY(sve_pool_check(context, pool));
  recording->files = files;
  recording->n_files = 0;
  for (int64_t k = 0, frame = 0; k < n_parts; ++k) {
    const sve_recording *part = &joined->parts[k];
    for (int64_t i = 0; i < part->n_files; ++i)
      files[recording->n_files++] = part->files[i];
    for (int64_t i = 0; i < part->n_frames; ++i, ++frame) {
      joined->frames[frame].part = k;
      joined->frames[frame].index = i;
      recording->frame_files[frame] = part->frame_files ? part->frame_files[i] : part->files[0];
      if (timed)
        recording->times[frame] = part->times[i];
    }
  }
  return SVE_OK;
}
