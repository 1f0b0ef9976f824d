#include "base/pool.h"

#include "base/context.h"
#include "base/kernel.h"
#include "base/pages.h"

#include <string.h>

enum { ALIGNMENT = 64, BLOCKS_SEARCHED = 8, LEAST_SPARE = 1 << 17, MOST_SPARE = 64 << 20 };
enum { STAGGER = 1 << 14, LEAST_STAGGERED = 1 << 19 };

struct sve_block {
  struct sve_block *older;
  size_t bytes, used;
  size_t dirty; /* From here on, no earlier pool has written to it. */
};

/* The next `bytes` of a block, which must have room for them and for the alignment. */
static void *carve(struct sve_block *block, size_t bytes, bool zeroed)
{
  char *data = (char *)block + block->used;
  data += ALIGNMENT - (uintptr_t)data % ALIGNMENT;
  block->used += bytes + ALIGNMENT;
  const size_t offset = (size_t)(data - (char *)block);
  if (zeroed && offset < block->dirty)
    sve_zero_bytes(data, bytes < block->dirty - offset ? bytes : block->dirty - offset);
#ifdef __SANITIZE_ADDRESS__ /* NaN shows whoever counts on the content, also where blocks are not reused. */
  if (!zeroed)
    memset(data, 0xFF, bytes);
#endif
  return data;
}

sve_pool sve_frame_scratch(sve_context *context)
{
  return (sve_pool){.spare = context ? &context->spare : NULL};
}

void sve_zero_bytes(void *data, size_t bytes)
{
#pragma omp parallel if (bytes > SVE_PARALLEL_GRAIN * sizeof(double))
  {
    const sve_range range = sve_thread_range((int64_t)bytes);
    memset((char *)data + range.begin, 0, (size_t)(range.end - range.begin));
  }
}

/* The smallest spare block of at least `bytes`, or NULL. */
static struct sve_block *reuse(sve_pool *spare, size_t *bytes)
{
  struct sve_block **best = NULL;
  for (struct sve_block **place = &spare->newest; *place; place = &(*place)->older)
    if ((*place)->bytes >= *bytes && (!best || (*place)->bytes < (*best)->bytes))
      best = place;
  if (!best)
    return NULL;
  struct sve_block *block = *best;
  *best = block->older;
  *bytes = block->bytes;
  block->dirty = block->used > block->dirty ? block->used : block->dirty;
  return block;
}

/* The oldest blocks make room. */
static void keep(sve_pool *spare, struct sve_block *block)
{
  block->older = spare->newest;
  spare->newest = block;
  for (size_t kept = block->bytes; block->older && kept + block->older->bytes <= MOST_SPARE;
       kept += block->bytes)
    block = block->older;
  sve_pool_release(&(sve_pool){.newest = block->older});
  block->older = NULL;
}

/* Large blocks start on large pages. Arrays that did so too would meet in the same sets of every cache, and a
 * loop over eight of them would push out its own lines. */
static size_t stagger_of(const struct sve_block *block, size_t most)
{
  const uint64_t mixed = (uint64_t)(uintptr_t)block * 0x9E3779B97F4A7C15U >> 48;
  return mixed * most >> 16;
}

static void *take(sve_pool *pool, int64_t count, size_t size, bool zeroed)
{
  const size_t overhead = sizeof(struct sve_block) + ALIGNMENT, bytes = (size_t)count * size;
  const bool possible =
      count >= 0 && (size == 0 || (uint64_t)count <= (PTRDIFF_MAX - overhead - STAGGER) / size);
  struct sve_block *block = pool->newest;
  for (int k = 0; possible && block && k < BLOCKS_SEARCHED; ++k, block = block->older)
    if (block->bytes - block->used >= bytes + ALIGNMENT) /* Large blocks are rounded up to whole pages. */
      return carve(block, bytes, zeroed);
  const size_t stagger = bytes >= LEAST_STAGGERED ? STAGGER : 0;
  size_t granted = bytes + overhead + stagger;
  block = possible && pool->spare && granted >= LEAST_SPARE ? reuse(pool->spare, &granted) : NULL;
  if (possible && !block)
    block = sve_pages_take(&granted);
  if (!block) {
    pool->refused_bytes = (double)(uint64_t)count * (double)size + (double)overhead;
    return NULL;
  }
  *block =
      (struct sve_block){pool->newest, granted, sizeof *block + stagger_of(block, stagger), block->dirty};
  pool->newest = block;
  return carve(block, bytes, zeroed);
}

void *sve_pool_take(sve_pool *pool, int64_t count, size_t size)
{
  return take(pool, count, size, true);
}

void *sve_pool_room(sve_pool *pool, int64_t count, size_t size)
{
  return take(pool, count, size, false);
}

void *sve_pool_copy(sve_pool *pool, const void *source, int64_t count, size_t size)
{
  void *copy = sve_pool_room(pool, count, size);
  if (copy && count > 0)
    memcpy(copy, source, (size_t)count * size);
  return copy;
}

sve_status sve_out_of_memory(sve_context *context, double bytes)
{
  return sve_fail(context, SVE_ERR_MEMORY,
                  "Out of memory: a further %.3g MiB were refused. Crop, mask or coarsen the data, or free "
                  "some memory.",
                  bytes / (1 << 20));
}

sve_status sve_pool_check(sve_context *context, const sve_pool *pool)
{
  return pool->refused_bytes > 0 ? sve_out_of_memory(context, pool->refused_bytes) : SVE_OK;
}

void sve_pool_release(sve_pool *pool)
{
  struct sve_block *block = pool->newest;
  sve_pool *spare = pool->spare;
  *pool = (sve_pool){0};
  while (block) {
    struct sve_block *older = block->older;
    if (spare && block->bytes >= LEAST_SPARE && block->bytes <= MOST_SPARE / 4)
      keep(spare, block);
    else
      sve_pages_release(block, block->bytes);
    block = older;
  }
}

void *sve_object_create(sve_context *context, size_t size)
{
  sve_pool pool = {0};
  sve_pool *object = sve_pool_take(&pool, 1, size);
  if (object)
    *object = pool;
  else
    sve_out_of_memory(context, (double)size);
  return object;
}
