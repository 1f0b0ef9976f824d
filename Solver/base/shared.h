/* Objects with several users, of which the last one frees them. They start with an sve_shared. */
#ifndef SVE_BASE_SHARED_H
#define SVE_BASE_SHARED_H

#include "base/pool.h"

typedef struct {
  sve_pool pool;
  int64_t users;
  void (*finish)(void *object); /* Lets go of what the pool does not hold; may be NULL. */
} sve_shared;

/* Zeroed, with one user. NULL, with the message set, if there is no memory. */
static inline void *sve_shared_create(sve_context *context, size_t size, void (*finish)(void *))
{
  sve_shared *object = sve_object_create(context, size);
  if (object) {
    object->users = 1;
    object->finish = finish;
  }
  return object;
}

/* Both accept NULL. */
static inline void *sve_share(void *object)
{
  if (object)
    ++((sve_shared *)object)->users;
  return object;
}

static inline void sve_drop(void *object)
{
  sve_shared *shared = object;
  if (!shared || --shared->users > 0)
    return;
  if (shared->finish)
    shared->finish(object);
  sve_pool_release(&shared->pool);
}

/* Drops what `place` holds, and hands it the caller's share of `object`. */
#define SVE_REPLACE(place, object)                                                                           \
  do {                                                                                                       \
    void *replaced_ = (place);                                                                               \
    (place) = (object);                                                                                      \
    sve_drop(replaced_);                                                                                     \
  } while (0)

#endif
