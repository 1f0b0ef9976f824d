/* Files whose names differ in their numbers. */
#include "common/files.h"

#include <stdlib.h>
#include <string.h>

static size_t count_digits(const char *text)
{
  return strspn(text, "0123456789");
}

typedef enum { ALL_EQUAL, WHOLE, DECIMAL } number_reading;

/* Compares the digits after a point, if there are any, and moves past them. */
static int compare_fractions(const char **a, const char **b)
{
  *a += **a == '.' && count_digits(*a + 1) > 0;
  *b += **b == '.' && count_digits(*b + 1) > 0;
  while (count_digits(*a) > 0 || count_digits(*b) > 0) {
    const int order = (count_digits(*a) > 0 ? *(*a)++ : '0') - (count_digits(*b) > 0 ? *(*b)++ : '0');
    if (order)
      return order;
  }
  return 0;
}

static int compare_names(const char *a, const char *b, number_reading reading)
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
    int order = m != n ? (m < n ? -1 : 1) : memcmp(a, b, m);
    a += m, b += n;
    if (!order && reading == DECIMAL)
      order = compare_fractions(&a, &b);
    if (order && reading != ALL_EQUAL)
      return order;
  }
}

bool sve_differ_in_numbers(const char *a, const char *b)
{
  return compare_names(a, b, ALL_EQUAL) == 0;
}

static int compare_paths(const void *first, const void *second, number_reading reading)
{
  const char *a = *(const char *const *)first, *b = *(const char *const *)second;
  const int order = compare_names(a, b, reading);
  return order ? order : strcmp(a, b);
}

static int by_whole_numbers(const void *first, const void *second)
{
  return compare_paths(first, second, WHOLE);
}

static int by_decimals(const void *first, const void *second)
{
  return compare_paths(first, second, DECIMAL);
}

/* Whether a point only parts two counters, as in run1.10 or 2024.9.5. Decimals of varying length do not end
 * in a zero, and those of one length sort alike either way. What all the paths start with says nothing. */
static bool points_part_counters(int64_t count, const char *const *paths)
{
  size_t shared = count > 0 ? strlen(paths[0]) : 0;
  for (int64_t k = 1; k < count; ++k)
    while (strncmp(paths[0], paths[k], shared) != 0)
      --shared;
  while (shared > 0 && strchr("0123456789.", paths[0][shared - 1]))
    --shared;
  for (int64_t k = 0; k < count; ++k)
    for (const char *c = paths[k] + shared; *c; ++c) {
      const size_t n = count_digits(c) == 1 && c[1] == '.' ? count_digits(c + 2) : 0;
      if ((n > 1 && c[n + 1] == '0') || (n > 0 && c[n + 2] == '.' && count_digits(c + n + 3) > 0))
        return true;
    }
  return false;
}

void sve_sort_files(int64_t count, const char **paths)
{
  qsort(paths, count, sizeof *paths, points_part_counters(count, paths) ? by_whole_numbers : by_decimals);
}

sve_status sve_find_series(sve_context *context, sve_pool *pool, const char *path, int64_t *count,
                           const char ***paths)
{
  const char *name = sve_base_name(path), *folder = sve_path_beside(pool, path, ".");
  int64_t room = 1, n = 1;
  const char **found = SVE_COPY(pool, &path, 1, const char *);
  SVE_TRY(sve_pool_check(context, pool));
  sve_listing listing;
  sve_listing_open(&listing, folder);
  for (const char *entry; found && (entry = sve_listing_next(&listing));) {
    if (!sve_differ_in_numbers(entry, name) || strcmp(entry, name) == 0)
      continue;
    if (n == room) {
      const char **grown = SVE_TAKE(pool, room *= 2, const char *);
      found = grown ? memcpy(grown, found, n * sizeof *found) : NULL;
    }
    if (found)
      found[n++] = sve_path_beside(pool, path, entry);
  }
  sve_listing_close(&listing);
  SVE_TRY(sve_pool_check(context, pool));
  sve_sort_files(*count = n, *paths = found);
  return SVE_OK;
}
