#include "data/selection.h"

#include "base/kernel.h"
#include "data/arrays.h"
#include "data/geometry.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The first flag from `i` on that is not 0, or `count`. */
static int64_t next_set(int64_t count, const uint8_t *flags, int64_t i)
{
  for (uint64_t word; i + 8 <= count && (memcpy(&word, flags + i, 8), word == 0);)
    i += 8;
  while (i < count && !flags[i])
    ++i;
  return i;
}

int64_t sve_count_flags(int64_t count, const uint8_t *flags)
{
  int64_t n = 0;
  for (int64_t i = 0; i < count; ++i)
    n += flags[i] != 0;
  return n;
}

sve_selection sve_select(sve_pool *pool, int64_t count, const uint8_t *flags)
{
  const int64_t n = sve_count_flags(count, flags);
  int64_t *entries = n < count ? SVE_TAKE(pool, n, int64_t) : NULL;
  for (int64_t k = 0, i = 0; entries && k < n; ++k, ++i)
    entries[k] = i = flags[i] ? i : next_set(count, flags, i);
  return (sve_selection){n, entries};
}

SVE_CLONED void fill_nan(sve_number_type type, bool streams, void *values, int64_t first, int64_t end)
{
  if (type == SVE_FLOAT32) {
    for (int64_t i = first; i < end; ++i)
      ((float *)values)[i] = NAN;
    return;
  }
  enum { LINE = 8, SHORTEST_STREAM = 32 * LINE }; /* Parts of a cache line would each go to memory alone. */
  double *at = (double *)values + first, *const last = (double *)values + end;
  if (streams && end - first > SHORTEST_STREAM) {
    for (; (uintptr_t)at % (LINE * sizeof *at); ++at)
      *at = NAN;
    for (; last - at >= LINE; at += LINE)
      SVE_EACH (pair, LINE / 2)
        sve_stream((sve_two){NAN, NAN}, at + 2 * pair);
  }
  for (; at < last; ++at)
    *at = NAN;
}

#define MOVE(from_type, to_type)                                                                             \
  for (int64_t i = 0; i < count; ++i)                                                                        \
  ((to_type *)to->values)[place + i] = (to_type)(factor * ((const from_type *)from->values)[source + i])

static void move_run(double factor, const sve_values *from, int64_t source, const sve_values *to,
                     int64_t place, int64_t count)
{
  if (from->type == SVE_FLOAT32 && to->type == SVE_FLOAT32)
    MOVE(float, float);
  else if (from->type == SVE_FLOAT32)
    MOVE(float, double);
  else if (to->type == SVE_FLOAT32)
    MOVE(double, float);
  else
    MOVE(double, double);
}

int64_t sve_place_in(sve_selection selection, int64_t low, int64_t entry)
{
  if (!selection.entries)
    return entry < selection.count ? entry : selection.count;
  for (int64_t high = low < selection.count && selection.entries[low] >= entry ? low : selection.count;
       low < high;) {
    const int64_t middle = low + (high - low) / 2;
    selection.entries[middle] < entry ? (low = middle + 1) : (high = middle);
  }
  return low;
}

void sve_move_values(int components, double factor, sve_values from, sve_values to)
{
#pragma omp parallel if (to.on.count * components > SVE_PARALLEL_GRAIN)
  {
    const sve_range range = sve_thread_range(to.on.count);
    for (int64_t place = range.begin, source = 0; place < range.end;) {
      source = sve_place_in(from.on, source, sve_selected(to.on, place));
      int64_t n = 0;
      while (place + n < range.end && source + n < from.on.count &&
             sve_selected(from.on, source + n) == sve_selected(to.on, place + n))
        ++n;
      move_run(factor, &from, source * components, &to, place * components, n * components);
      place += n;
      source += n;
      int64_t next =
          source < from.on.count ? sve_place_in(to.on, place, sve_selected(from.on, source)) : range.end;
      next = next < range.end ? next : range.end;
      fill_nan(to.type, sve_can_stream(to.values, to.on.count * components), to.values, place * components,
               next * components);
      place = next;
    }
    sve_end_streams();
  }
}

/* How many selected entries from place k on follow each other in one row of the array, and where they lie. */
static int64_t find_run(const sve_array_walk *walk, sve_selection on, int64_t k, const char **first)
{
  const int64_t entry = sve_selected(on, k), row = entry / walk->size[0], i = entry - row * walk->size[0];
  *first = walk->values + i * walk->stride[0] + row % walk->size[1] * walk->stride[1] +
           row / walk->size[1] * walk->stride[2];
  int64_t n = 1;
  while (i + n < walk->size[0] && k + n < on.count && sve_selected(on, k + n) == entry + n)
    ++n;
  return n;
}

void sve_pick_values(const sve_data *data, const sve_array *array, sve_selection on, void *values)
{
  const sve_array_walk walk = sve_walk_array(data, array);
  const size_t size = sve_number_size(array->type);
  char *to = values;
  const char *from;
  for (int64_t k = 0; k < on.count;)
    for (int64_t n = find_run(&walk, on, k, &from); n > 0; --n, ++k, from += walk.stride[0])
      for (int c = 0; c < array->components; ++c, to += size)
        memcpy(to, from + c * walk.stride[3], size);
}

void sve_pick_numbers(const sve_data *data, const sve_array *array, sve_selection on, int step,
                      double *values)
{
  const sve_array_walk walk = sve_walk_array(data, array);
  const char *from;
  for (int64_t k = 0, n; k < on.count; k += n) {
    n = find_run(&walk, on, k, &from);
    for (int c = 0; c < array->components; ++c)
      sve_read_run(array->type, n, from + c * walk.stride[3], walk.stride[0], values + k * step + c, step);
  }
}

/* The array's three axes and its components, by rising stride. */
static void order_by_stride(const int64_t size[4], const int64_t stride[4], int order[4])
{
  for (int a = 0; a < 4; ++a) {
    int k = a;
    for (;
         k > 0 && size[a] > 1 && (size[order[k - 1]] == 1 || llabs(stride[order[k - 1]]) > llabs(stride[a]));
         --k)
      order[k] = order[k - 1];
    order[k] = a;
  }
}

void sve_flag_finite(const sve_data *data, const sve_array *array, uint8_t *flags)
{
  enum { RUN = 256 };
  const sve_array_walk w = sve_walk_array(data, array);
  const int64_t size[4] = {w.size[0], w.size[1], w.size[2], 1}, step[4] = {1, size[0], size[0] * size[1], 0};
  int o[4];
  order_by_stride(size, w.stride, o); /* NumPy's last axis runs fastest. */
  for (int64_t k = 0; k < size[o[2]]; ++k)
    for (int64_t j = 0; j < size[o[1]]; ++j)
      for (int64_t i = 0; i < size[o[0]]; i += RUN) {
        const int64_t n = size[o[0]] - i < RUN ? size[o[0]] - i : RUN;
        double numbers[RUN];
        sve_read_run(array->type, n, w.values + i * w.stride[o[0]] + j * w.stride[o[1]] + k * w.stride[o[2]],
                     w.stride[o[0]], numbers, 1);
        uint8_t *first = flags + i * step[o[0]] + j * step[o[1]] + k * step[o[2]];
        for (int64_t r = 0; r < n; ++r)
          if (isfinite(numbers[r]))
            first[r * step[o[0]]] = 1;
      }
}

uint64_t sve_hash_array(uint64_t seed, const sve_data *data, const sve_array *array)
{
  const sve_array_walk w = sve_walk_array(data, array);
  const int64_t size[4] = {w.size[0], w.size[1], w.size[2], array->components};
  int order[4];
  order_by_stride(size, w.stride, order);
  int64_t bytes = (int64_t)sve_number_size(array->type);
  for (int k = 0; k < 4; bytes *= size[order[k++]])
    if (size[order[k]] > 1 && w.stride[order[k]] != bytes)
      return 0;
  const int64_t form[] = {array->location, array->type, array->components, order[0], order[1], order[2]};
  return sve_hash(sve_hash(seed, form, sizeof form), w.values, (size_t)bytes) | 1;
}
