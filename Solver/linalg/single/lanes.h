/* The kernels in single precision are written for one number of the type `lanes`, which holds SVE_LANES
 * frames, and are compiled once for each width. Every sum runs over fixed chunks in a fixed order, so a
 * frame's result depends neither on the threads nor on the frames beside it. */
#ifndef SVE_LINALG_SINGLE_LANES_H
#define SVE_LINALG_SINGLE_LANES_H

#include "base/kernel.h"
#include "linalg/single/system.h"

#if SVE_LANES == 1
typedef float lanes;
#else
typedef float lanes __attribute__((vector_size(4 * SVE_LANES), aligned(4)));
#endif
#define LANE(number, k) (((float *)&(number))[k])

enum { N_CHUNKS = 32, MAX_SUMS = 4 };

static const lanes zero = {0};

static inline bool is_large(int64_t n_numbers)
{
  return n_numbers * (SVE_LANES + 4) > SVE_PARALLEL_GRAIN; /* The indices cost about as much as 4 lanes. */
}

/* Runs a kernel on all chunks of 0 .. n - 1, and adds up the first `n_sums` of their sums. */
static inline void for_chunks(void (*kernel)(const void *job, sve_range range, lanes *sums), const void *job,
                              int64_t n, int n_sums, lanes *sums)
{
  lanes parts[N_CHUNKS][MAX_SUMS];
#pragma omp parallel for if (is_large(n))
  for (int k = 0; k < N_CHUNKS; ++k)
    kernel(job, sve_range_part(n, k, N_CHUNKS), parts[k]);
  for (int s = 0; s < n_sums; ++s)
    for (int k = 0; k < N_CHUNKS; ++k)
      sums[s] += parts[k][s];
}

/* Adds a row of the matrix times x to `sum`, or takes it away, for `d` components. */
SVE_SPECIALISED void add_row(const int d, const sve_rows *matrix, int64_t row, const bool negated,
                             const lanes *x, lanes *sum)
{
  const sve_entry *entry = matrix->entries + matrix->start[row],
                  *end = matrix->entries + matrix->start[row + 1];
#ifdef SVE_LONG_ROWS /* In pairs, or each addition would wait for the one before. */
  for (; entry + 1 < end; entry += 2) {
    const lanes *first = x + (int64_t)entry[0].column * d, *second = x + (int64_t)entry[1].column * d;
    SVE_EACH (i, d) {
      const lanes pair = entry[0].value * first[i] + entry[1].value * second[i];
      sum[i] = negated ? sum[i] - pair : sum[i] + pair;
    }
  }
#endif
  for (; entry < end; ++entry) {
    const lanes *other = x + (int64_t)entry->column * d;
    SVE_EACH (i, d)
      sum[i] = negated ? sum[i] - entry->value * other[i] : sum[i] + entry->value * other[i];
  }
}

#endif
