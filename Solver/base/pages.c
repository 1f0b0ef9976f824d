#include "base/pages.h"

#include "base/system.h"

#include <stdint.h>
#include <stdlib.h>

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
/* SMALL_PAGE is a multiple of every kernel's own: 4 KiB on x86, and up to 64 KiB on ARM and POWER. */
enum { SMALL_PAGE = 64 << 10, LARGE_PAGE = 2 << 20, LEAST_MAPPED = 1 << 20, LEAST_CHECKED = 32 << 20 };

static size_t round_up(size_t bytes, size_t page)
{
  return (bytes + page - 1) / page * page;
}

void sve_prepare_array(void *data, size_t bytes)
{
  if (!data)
    return;
  if (bytes < LEAST_MAPPED)
    return;
  char *first = (char *)data + (round_up((uintptr_t)data, SMALL_PAGE) - (uintptr_t)data);
  const size_t whole = (bytes - (size_t)(first - (char *)data)) / SMALL_PAGE * SMALL_PAGE;
  sve_enlarge_pages(first, whole);
  const size_t before = (uintptr_t)first % LARGE_PAGE;
#pragma omp parallel for schedule(dynamic) if (whole > LARGE_PAGE)
  for (size_t page = 0; page < before + whole; page += LARGE_PAGE) {
    const size_t begin = page ? page - before : 0, end = page + LARGE_PAGE - before;
    sve_populate_pages(first + begin, (end < whole ? end : whole) - begin);
  }
}

void *sve_pages_take(size_t *bytes)
{
  if (*bytes < LEAST_MAPPED)
    return calloc(1, *bytes);
  /* A large page costs as much as half of it in small ones. */
  const size_t kept = *bytes =
      round_up(*bytes, *bytes % LARGE_PAGE > LARGE_PAGE / 2 ? LARGE_PAGE : SMALL_PAGE);
  if (kept >= LEAST_CHECKED && (double)kept > sve_free_memory())
    return NULL; /* The kernel would grant it, and end the process when the pages are touched. */
  char *mapped = sve_map_pages(kept + LARGE_PAGE);
  if (!mapped)
    return NULL;
  const size_t before = round_up((uintptr_t)mapped, LARGE_PAGE) - (uintptr_t)mapped;
  if (before > 0)
    sve_unmap_pages(mapped, before);
  sve_unmap_pages(mapped + before + kept, LARGE_PAGE - before);
  sve_prepare_array(mapped + before, kept);
  return mapped + before;
}

void sve_pages_release(void *data, size_t bytes)
{
  if (bytes < LEAST_MAPPED)
    free(data);
  else if (data)
    sve_unmap_pages(data, bytes);
}
#else
void sve_prepare_array(void *data, size_t bytes)
{
  (void)data, (void)bytes;
}

void *sve_pages_take(size_t *bytes)
{
  return calloc(1, *bytes);
}

void sve_pages_release(void *data, size_t bytes)
{
  (void)bytes;
  free(data);
}
#endif
