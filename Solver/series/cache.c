#include "series/cache.h"

#include <stdlib.h>
#include <string.h>

struct sve_cached {
  uint64_t key;
  void *object;
  double cost;
};

static struct sve_cached take_out(sve_cache *cache, int64_t place)
{
  const struct sve_cached item = cache->items[place];
  memmove(&cache->items[place], &cache->items[place + 1], (--cache->count - place) * sizeof item);
  return item;
}

void *sve_cache_find(sve_cache *cache, uint64_t key)
{
  for (int64_t place = cache->count - 1; place >= 0; --place)
    if (cache->items[place].key == key) {
      const struct sve_cached item = take_out(cache, place);
      cache->items[cache->count++] = item;
      return item.object;
    }
  return NULL;
}

void *sve_cache_newest(const sve_cache *cache)
{
  return cache->count > 0 ? cache->items[cache->count - 1].object : NULL;
}

sve_status sve_cache_add(sve_context *context, sve_cache *cache, uint64_t key, void *object, double cost)
{
  if (cache->count == cache->capacity) {
    const int64_t capacity = 2 * cache->capacity + 8;
    struct sve_cached *items = realloc(cache->items, capacity * sizeof *items);
    if (!items)
      return sve_out_of_memory(context, (double)capacity * sizeof *items);
    cache->items = items;
    cache->capacity = capacity;
  }
  cache->items[cache->count++] = (struct sve_cached){key, sve_share(object), cost};
  cache->cost += cost;
  return SVE_OK;
}

void *sve_cache_take_oldest(sve_cache *cache)
{
  const struct sve_cached item = take_out(cache, 0);
  cache->cost -= item.cost;
  return item.object;
}

void sve_cache_trim(sve_cache *cache, double bound, int64_t keep)
{
  while (cache->cost > bound && cache->count > keep)
    sve_drop(sve_cache_take_oldest(cache));
}

void sve_cache_clear(sve_cache *cache)
{
  while (cache->count > 0)
    sve_drop(cache->items[--cache->count].object);
  free(cache->items);
  *cache = (sve_cache){0};
}
