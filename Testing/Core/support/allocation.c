/* An allocator that fails on demand. The linker sends malloc, calloc and realloc here. */
#include "check.h"

#include <SuiteSparse_config.h>
#include <stdatomic.h>
#include <stdlib.h>

static atomic_long allocations_left = -1; /* Negative: never fail. */

static bool must_fail(void)
{
  return allocations_left >= 0 && atomic_fetch_sub(&allocations_left, 1) == 0;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_malloc(size_t size)
{
  return must_fail() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
  return must_fail() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
  return must_fail() ? NULL : __real_realloc(block, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

void check_every_allocation(sve_context *context, sve_status (*job)(sve_context *, void *), void *data)
{
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(__wrap_malloc);
  SuiteSparse_config_calloc_func_set(__wrap_calloc);
  SuiteSparse_config_realloc_func_set(__wrap_realloc);
#else
  SuiteSparse_config.malloc_func = __wrap_malloc;
  SuiteSparse_config.calloc_func = __wrap_calloc;
  SuiteSparse_config.realloc_func = __wrap_realloc;
#endif
  for (long spared = 0;; ++spared) {
    allocations_left = spared;
    const sve_status status = job(context, data);
    const bool failed_one = allocations_left < 0;
    allocations_left = -1;
    if (!failed_one) {
      CHECK_OK(status);
      CHECK(spared > 0);
      return;
    }
    if (status != SVE_OK)
      CHECK_FAILS(status, SVE_ERR_MEMORY, "memory");
  }
}
