/* Keeps a share of the most recently used of a few objects. Start from {0}. */
#ifndef SVE_SERIES_CACHE_H
#define SVE_SERIES_CACHE_H

#include "base/shared.h"

typedef struct {
  struct sve_cached *items; /* The oldest first. */
  int64_t count, capacity;
  double cost;
} sve_cache;

/* NULL if there is none. Finding an object counts as using it. */
void *sve_cache_find(sve_cache *cache, uint64_t key);

/* The one that was used last, or NULL. */
void *sve_cache_newest(const sve_cache *cache);

/* `key` must not be present. */
sve_status sve_cache_add(sve_context *context, sve_cache *cache, uint64_t key, void *object, double cost);

/* Hands over the share of the object that has gone unused for longest; there must be one. */
void *sve_cache_take_oldest(sve_cache *cache);

/* Drops old objects until the rest cost no more than `bound`, or only `keep` are left. */
void sve_cache_trim(sve_cache *cache, double bound, int64_t keep);
void sve_cache_clear(sve_cache *cache);

#endif
