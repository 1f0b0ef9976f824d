/* The memory of one piece of work, and what the series keeps between them. */
#include "series/series.h"

#include <stdlib.h>
#include <string.h>

sve_call sve_call_within(const sve_call *call)
{
  return (sve_call){call->context, call->series, call->labels, sve_frame_scratch(call->context), {0}};
}

sve_status sve_call_begin(sve_context *context, sve_series *series, int64_t frame, const void *result,
                          sve_call *call)
{
  *call = sve_call_within(&(sve_call){.context = context, .series = series});
  if (!series || !series->ready || !result)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "This needs a series that has been created or updated with success, and a place for the result.");
  if (frame < 0 || frame >= series->source.n_frames)
    return sve_fail(context, SVE_ERR_INPUT, "There is no frame %lld. Give one from 0 to %lld.",
                    (long long)frame, (long long)series->source.n_frames - 1);
  return SVE_OK;
}

sve_status sve_call_end(sve_call *call, sve_status status)
{
  sve_cache_clear(&call->held);
  sve_pool_release(&call->pool);
  return status;
}

sve_status sve_call_hold(sve_call *call, void *object)
{
  return sve_cache_add(call->context, &call->held, 0, object, 0);
}

void *sve_call_create(sve_call *call, size_t size, void (*finish)(void *))
{
  void *object = sve_shared_create(call->context, size, finish);
  const bool held = object && sve_call_hold(call, object) == SVE_OK;
  sve_drop(object);
  return held ? object : NULL;
}

typedef struct {
  sve_shared shared;
  void *memory;
} reserve;

static void finish_reserve(void *object)
{
  free(((reserve *)object)->memory);
}

void *sve_call_reserve(sve_call *call, int64_t count, size_t size)
{
  reserve *r = sve_call_create(call, sizeof *r, finish_reserve);
  if (r && !(r->memory = malloc((size_t)count * size + 1)))
    sve_out_of_memory(call->context, (double)count * (double)size);
  return r ? r->memory : NULL;
}

void *sve_series_kept(sve_series *series, sve_kept part, uint64_t key)
{
  if (series->kept[part].key != key)
    sve_series_keep(series, part, key, NULL);
  return series->kept[part].object;
}

void sve_series_keep(sve_series *series, sve_kept part, uint64_t key, void *object)
{
  SVE_REPLACE(series->kept[part].object, sve_share(object));
  series->kept[part].key = key;
}

void sve_series_forget(sve_series *series)
{
  sve_cache_clear(&series->derived);
  for (sve_kept part = 0; part < SVE_N_KEPT; ++part)
    sve_series_keep(series, part, 0, NULL);
  sve_cache_clear(&series->frames);
  sve_cache_clear(&series->digests);
  sve_cache_clear(&series->layouts);
  series->ready = false;
}

sve_status sve_greatest(sve_call *call, double *value)
{
  const sve_team *team = call->series->team;
  return team ? team->reduce(call->context, team, true, 1, value) : SVE_OK;
}

uint64_t sve_hash_settings(uint64_t hash, const sve_settings *settings, const char *const *names)
{
  for (; *names; ++names) {
    const char *text = sve_settings_text(settings, *names);
    if (*text)
      hash = sve_hash(hash + sve_settings_location(settings, *names), text, strlen(text));
    else
      hash = sve_hash(hash, sve_settings_numbers(settings, *names),
                      sve_settings_count(settings, *names) * sizeof(double));
  }
  return hash;
}

sve_status sve_note_number(sve_context *context, sve_data *data, const char *name, double value)
{
  return sve_data_add_note(context, data, (sve_note){.name = name, .count = 1, .numbers = &value});
}
