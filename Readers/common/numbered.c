/* Files whose names differ in their numbers. */
#include "common/files.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

static size_t count_digits(const char *text)
{
  return strspn(text, "0123456789");
}

/* Runs of digits compare by their value, or as equal if `numbers_count` is false. */
static int compare_names(const char *a, const char *b, bool numbers_count)
{
  for (;;) {
    size_t m = count_digits(a), n = count_digits(b);
    if (m == 0 || n == 0) {
      if (*a != *b || !*a)
        return (unsigned char)*a - (unsigned char)*b;
      ++a, ++b;
      continue;
    }
    for (; m > 1 && *a == '0'; --m)
      ++a;
    for (; n > 1 && *b == '0'; --n)
      ++b;
    const int order = m != n ? (m < n ? -1 : 1) : memcmp(a, b, m);
    if (order && numbers_count)
      return order;
    a += m, b += n;
  }
}

bool sve_differ_in_numbers(const char *a, const char *b)
{
  return compare_names(a, b, false) == 0;
}

static int compare_paths(const void *first, const void *second)
{
  const char *a = *(const char *const *)first, *b = *(const char *const *)second;
  const int order = compare_names(a, b, true);
  return order ? order : strcmp(a, b);
}

void sve_sort_files(int64_t count, const char **paths)
{
  qsort(paths, count, sizeof *paths, compare_paths);
}

sve_status sve_find_series(sve_context *context, sve_pool *pool, const char *path, int64_t *count,
                           const char ***paths)
{
  const char *name = sve_base_name(path), *folder = sve_path_beside(pool, path, ".");
  int64_t room = 1, n = 1;
  const char **found = SVE_COPY(pool, &path, 1, const char *);
  SVE_TRY(sve_pool_check(context, pool));
  DIR *listing = opendir(folder);
  for (const struct dirent *entry; listing && found && (entry = readdir(listing));) {
    if (!sve_differ_in_numbers(entry->d_name, name) || strcmp(entry->d_name, name) == 0)
      continue;
    if (n == room) {
      const char **grown = SVE_TAKE(pool, room *= 2, const char *);
      found = grown ? memcpy(grown, found, n * sizeof *found) : NULL;
    }
    if (found)
      found[n++] = sve_path_beside(pool, path, entry->d_name);
  }
  if (listing)
    closedir(listing);
  SVE_TRY(sve_pool_check(context, pool));
  sve_sort_files(*count = n, *paths = found);
  return SVE_OK;
}
