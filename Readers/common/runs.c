#include "common/runs.h"

#include <string.h>

enum { MOST_KEPT = 4 << 20 }; /* Numbers of one array: 32 MiB, so that a scan's five stay small beside it. */

struct sve_frame_run {
  sve_pool pool;
  struct sve_frame_run *next;
  int64_t key[4], first, count;
  double *values;
};

void sve_forget_runs(sve_recording *recording)
{
  while (recording->runs) {
    struct sve_frame_run *run = recording->runs;
    recording->runs = run->next;
    sve_pool_release(&run->pool);
  }
}

static int64_t least(int64_t a, int64_t b)
{
  return a < b ? a : b;
}

sve_status sve_read_from_run(sve_context *context, sve_recording *recording, const sve_framed_array *array,
                             int64_t index, double *values)
{
  const int64_t size = array->inner * array->outer, span = least(array->span, array->length);
  const int64_t room = least(span, MOST_KEPT / size), key[4] = {array->id, array->inner, array->outer, room};
  if (room < 2)
    return array->load(context, array->source, index, 1, values);
  struct sve_frame_run *run = recording->runs;
  while (run && memcmp(run->key, key, sizeof key) != 0)
    run = run->next;
  if (!run) {
    if (!(run = sve_object_create(context, sizeof *run)))
      return SVE_ERR_MEMORY;
    run->next = recording->runs;
    recording->runs = run;
    run->values = SVE_TAKE(&run->pool, room * size, double);
    SVE_TRY(sve_pool_check(context, &run->pool));
    memcpy(run->key, key, sizeof key);
  }
  if (index < run->first || index >= run->first + run->count) {
    const int64_t first = index - index % span % room;
    const int64_t count = least(room, least(span - first % span, array->length - first));
    run->count = 0;
    SVE_TRY(array->load(context, array->source, first, count, run->values));
    run->first = first;
    run->count = count;
  }
  for (int64_t k = 0; k < array->outer; ++k)
    memcpy(values + k * array->inner, run->values + (k * run->count + index - run->first) * array->inner,
           (size_t)array->inner * sizeof *values);
  return SVE_OK;
}
