/* What the inner loops share. They work on blocks: `width` right-hand sides side by side, as
 * x[unknown * width + lane], so that the same operation fills a vector register. */
#ifndef SVE_BASE_KERNEL_H
#define SVE_BASE_KERNEL_H

#include <omp.h>
#include <stdbool.h>
#include <stdint.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* A function that is compiled for several instruction sets, of which the loader picks one. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__SANITIZE_ADDRESS__) &&         \
    !defined(__SANITIZE_THREAD__)
#define SVE_CLONED static __attribute__((target_clones("default", "arch=x86-64-v3", "arch=x86-64-v4")))
#else
#define SVE_CLONED static
#endif

/* A function whose leading arguments are constants wherever it is used. Sanitizers take it once only. */
#ifdef __SANITIZE_ADDRESS__
#define SVE_SPECIALISED static inline
#define SVE_UNROLL
#else
#define SVE_SPECIALISED static inline __attribute__((always_inline))
#define SVE_UNROLL _Pragma("GCC unroll 24")
#endif

#define SVE_EACH(index, count) SVE_UNROLL for (int index = 0; index < (count); ++index) /* NOLINT */

enum { SVE_MAX_WIDTH = 24 };

/* Calls function(width, ...) with a constant width, which sve_block_width() must have given. */
#define SVE_WITH_WIDTH(width, function, ...)                                                                 \
  ((width) == 1    ? function(1, __VA_ARGS__)                                                                \
   : (width) == 2  ? function(2, __VA_ARGS__)                                                                \
   : (width) == 3  ? function(3, __VA_ARGS__)                                                                \
   : (width) == 4  ? function(4, __VA_ARGS__)                                                                \
   : (width) == 6  ? function(6, __VA_ARGS__)                                                                \
   : (width) == 8  ? function(8, __VA_ARGS__)                                                                \
   : (width) == 12 ? function(12, __VA_ARGS__)                                                               \
   : (width) == 16 ? function(16, __VA_ARGS__)                                                               \
                   : function(SVE_MAX_WIDTH, __VA_ARGS__))

/* The least width that holds `count` sides, or the greatest. */
static inline int sve_block_width(int64_t count)
{
  const int step = count <= 4 ? 1 : count <= 8 ? 2 : 4;
  return count > 16 ? SVE_MAX_WIDTH : ((int)count + step - 1) / step * step;
}

SVE_SPECIALISED void sve_store(const int count, const double *values, double *to)
{
  SVE_EACH (k, count)
    to[k] = values[k];
}

/* Compilers do not always see that the lanes form a vector, so the commonest step says it. Such a
 * vector may alias its numbers, and nothing else. */
typedef double sve_four __attribute__((vector_size(32), aligned(8)));
typedef double sve_two __attribute__((vector_size(16), aligned(8)));

/* y = factor x, or y += factor x if `add`. */
SVE_SPECIALISED void sve_scale(const int width, const bool add, double factor, const double *x, double *y)
{
  SVE_EACH (k, width / 4) {
    sve_four result = factor * ((const sve_four *)x)[k];
    if (add)
      result += ((sve_four *)y)[k];
    ((sve_four *)y)[k] = result;
  }
  if (width % 4 >= 2) {
    sve_two result = factor * ((const sve_two *)x)[width / 2 - 1];
    if (add)
      result += ((sve_two *)y)[width / 2 - 1];
    ((sve_two *)y)[width / 2 - 1] = result;
  }
  if (width % 2)
    y[width - 1] = add ? y[width - 1] + factor * x[width - 1] : factor * x[width - 1];
}

static const double sve_zeros[SVE_MAX_WIDTH] = {0};

/* Starts to fetch the `count` numbers from data[offset] on, which may lie outside the array. */
SVE_SPECIALISED void sve_prefetch(const double *data, int64_t offset, int count)
{
  for (int k = 0; k < count; k += 8) /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    __builtin_prefetch((const void *)((uintptr_t)data + (uintptr_t)(offset + k) * sizeof *data));
}

/* Whether `count` numbers are best written by sve_stream(). An array that outgrows the caches is then not
 * read before it is written, and pushes nothing out. */
static inline bool sve_can_stream(const double *data, int64_t count)
{
  enum { LEAST_STREAMED = 1 << 18 };
  return count >= LEAST_STREAMED && (uintptr_t)data % sizeof(sve_two) == 0;
}

/* To an even place of such an array. The thread must call sve_end_streams() before another one reads it. */
SVE_SPECIALISED void sve_stream(sve_two values, double *to)
{
#if defined(__SSE2__) && !defined(__SANITIZE_ADDRESS__)
  _mm_stream_pd(to, values);
#else
  *(sve_two *)to = values;
#endif
}

static inline void sve_end_streams(void)
{
#ifdef __SSE2__
  _mm_sfence();
#endif
}

/* Loops over fewer numbers than this, or over fewer cells or points, are not worth a second thread. */
enum { SVE_PARALLEL_GRAIN = 30000, SVE_PARALLEL_CELLS = 8192 };

typedef struct {
  int64_t begin, end;
} sve_range;

static inline sve_range sve_range_part(int64_t n, int part, int n_parts)
{
  return (sve_range){n * part / n_parts, n * (part + 1) / n_parts};
}

/* The calling thread's share of 0 .. n - 1. */
static inline sve_range sve_thread_range(int64_t n)
{
  return sve_range_part(n, omp_get_thread_num(), omp_get_num_threads());
}

#endif
