/* Blocks of memory that are released together: take several, then check once. Start from {0}. */
#ifndef SVE_BASE_POOL_H
#define SVE_BASE_POOL_H

#include "base/report.h"

#include <stddef.h>

typedef struct sve_pool {
  struct sve_block *newest;
  double refused_bytes;   /* Above 0 once a request has failed. */
  struct sve_pool *spare; /* Where its large blocks come from and go back to, or NULL. */
} sve_pool;

/* A pool for one call that comes with every frame. The context keeps its large blocks, up to 64 MiB in all,
 * since mapping fresh pages costs more than the work on them. */
sve_pool sve_frame_scratch(sve_context *context);

/* `count` zeroed entries (0 is allowed), aligned to 64 bytes, or NULL. */
void *sve_pool_take(sve_pool *pool, int64_t count, size_t size);
/* The same with any content, for what is written before it is read. */
void *sve_pool_room(sve_pool *pool, int64_t count, size_t size);
void *sve_pool_copy(sve_pool *pool, const void *source, int64_t count, size_t size);
#define SVE_TAKE(pool, count, type) ((type *)sve_pool_take(pool, count, sizeof(type)))
#define SVE_ROOM(pool, count, type) ((type *)sve_pool_room(pool, count, sizeof(type)))
#define SVE_COPY(pool, source, count, type) ((type *)sve_pool_copy(pool, source, count, sizeof(type)))

/* With all threads. */
void sve_zero_bytes(void *data, size_t bytes);

/* SVE_ERR_MEMORY if any request has failed. */
sve_status sve_pool_check(sve_context *context, const sve_pool *pool);
/* The pool may lie inside one of its own blocks. */
void sve_pool_release(sve_pool *pool);

/* A zeroed object whose first member is the pool that owns it, so sve_pool_release(&object->pool) frees
 * it whole. NULL, with the message set, if there is no memory. */
void *sve_object_create(sve_context *context, size_t size);
/* Ends a constructor, and gives `status`, which must be a variable. On success `*result` is the object that
 * was built; on failure that is destroyed, and `*result` is NULL. */
#define SVE_DELIVER(status, built, result, destroy)                                                          \
  (*(result) = (status) == SVE_OK ? (built) : (destroy(built), NULL), (status))
/* SVE_ERR_MEMORY, with the message. */
sve_status sve_out_of_memory(sve_context *context, double bytes);

#endif
