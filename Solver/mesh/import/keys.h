/* A hash table whose keys are sets of points, such as faces and cells. It holds 128 bits of each. */
#ifndef SVE_MESH_IMPORT_KEYS_H
#define SVE_MESH_IMPORT_KEYS_H

#include "base/pool.h"

typedef struct {
  uint64_t mask;
  struct sve_key *slots;
} sve_keys;

sve_status sve_keys_create(sve_context *context, sve_pool *pool, int64_t capacity, sve_keys *keys);
/* The value of the set of n points, in any order. If it has none it gets `value`, unless that is -1. */
int64_t sve_keys_find(sve_keys *keys, int64_t n, const int64_t *points, int64_t value);

#endif
