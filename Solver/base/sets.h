/* Disjoint sets of 0 .. n - 1, for connected components. Each set is named by its least member. */
#ifndef SVE_BASE_SETS_H
#define SVE_BASE_SETS_H

#include <stdint.h>

static inline void sve_sets_start(int64_t n, int64_t *parent)
{
  for (int64_t i = 0; i < n; ++i)
    parent[i] = i;
}

static inline int64_t sve_sets_find(int64_t *parent, int64_t member)
{
  while (parent[member] != member) {
    parent[member] = parent[parent[member]];
    member = parent[member];
  }
  return member;
}

static inline void sve_sets_join(int64_t *parent, int64_t a, int64_t b)
{
  a = sve_sets_find(parent, a);
  b = sve_sets_find(parent, b);
  parent[a > b ? a : b] = a > b ? b : a;
}

/* Turns `parent` into labels 0, 1, ... in the order of the sets' first members, and returns their count. */
static inline int64_t sve_sets_number(int64_t n, int64_t *parent)
{
  int64_t count = 0;
  for (int64_t i = 0; i < n; ++i)
    parent[i] = parent[i] == i ? count++ : parent[parent[i]];
  return count;
}

#endif
