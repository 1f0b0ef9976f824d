#include "mesh/import/keys.h"

#include "base/random.h"

struct sve_key {
  uint64_t hash[2];
  int64_t value; /* Plus 1, so that 0 is a free slot. */
};

sve_status sve_keys_create(sve_context *context, sve_pool *pool, int64_t capacity, sve_keys *keys)
{
  int64_t size = 4;
  while (size < capacity + capacity / 2 + 1)
    size *= 2;
  *keys = (sve_keys){(uint64_t)size - 1, SVE_TAKE(pool, size, struct sve_key)};
  return sve_pool_check(context, pool);
}

int64_t sve_keys_find(sve_keys *keys, int64_t n, const int64_t *points, int64_t value)
{
  uint64_t hash[2] = {0};
  for (int64_t i = 0; i < n; ++i)
    for (int h = 0; h < 2; ++h)
      hash[h] += sve_random_stream((uint64_t)h + 1, (uint64_t)points[i]);
  for (uint64_t place = hash[0];; ++place) {
    struct sve_key *slot = &keys->slots[place & keys->mask];
    if (slot->value == 0)
      *slot = (struct sve_key){{hash[0], hash[1]}, value + 1};
    if (slot->hash[0] == hash[0] && slot->hash[1] == hash[1])
      return slot->value - 1;
  }
}
