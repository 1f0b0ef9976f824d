/* Four cells, points or frames in the lanes of one vector. A kernel that is written for numbers then does
 * four of them at once, where its own few components would leave the lanes empty. */
#ifndef SVE_BASE_FOURS_H
#define SVE_BASE_FOURS_H

#include "base/kernel.h"

typedef int64_t sve_four_integers __attribute__((vector_size(32)));

/* x in the lanes where a comparison of vectors holds, and 0 in the others. */
#define SVE_WHERE(condition, x) ((sve_four)((sve_four_integers)(condition) & (sve_four_integers)(x)))

/* GCC takes apart a vector of four that is written as a list, before it knows of AVX. It keeps a shuffle. */
#if defined(__clang__) || __GNUC__ >= 12
#define SVE_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#define SVE_JOIN(low, high) __builtin_shufflevector(low, high, 0, 1, 2, 3)
#else
#define SVE_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (sve_four_integers){__VA_ARGS__})
#define SVE_JOIN(low, high) ((sve_four){(low)[0], (low)[1], (high)[0], (high)[1]})
#endif

SVE_SPECIALISED void sve_transpose(const sve_four *x, sve_four *y)
{
  const sve_four a = SVE_SHUFFLE(x[0], x[1], 0, 4, 2, 6), b = SVE_SHUFFLE(x[0], x[1], 1, 5, 3, 7),
                 c = SVE_SHUFFLE(x[2], x[3], 0, 4, 2, 6), d = SVE_SHUFFLE(x[2], x[3], 1, 5, 3, 7);
  y[0] = SVE_SHUFFLE(a, c, 0, 1, 4, 5);
  y[1] = SVE_SHUFFLE(b, d, 0, 1, 4, 5);
  y[2] = SVE_SHUFFLE(a, c, 2, 3, 6, 7);
  y[3] = SVE_SHUFFLE(b, d, 2, 3, 6, 7);
}

/* x[k] gets number k of each source. */
SVE_SPECIALISED void sve_load_fours(const int width, const double *const from[4], sve_four *x)
{
  SVE_EACH (k, width / 4) {
    sve_four rows[4];
    SVE_EACH (lane, 4)
      rows[lane] = ((const sve_four *)from[lane])[k];
    sve_transpose(rows, &x[4 * k]);
  }
  if (width % 4 >= 2) {
    const int pair = width / 2 - 1;
    const sve_four even = SVE_JOIN(((const sve_two *)from[0])[pair], ((const sve_two *)from[2])[pair]),
                   odd = SVE_JOIN(((const sve_two *)from[1])[pair], ((const sve_two *)from[3])[pair]);
    x[2 * pair] = SVE_SHUFFLE(even, odd, 0, 4, 2, 6);
    x[2 * pair + 1] = SVE_SHUFFLE(even, odd, 1, 5, 3, 7);
  }
  if (width % 2) {
    const sve_two low = {from[0][width - 1], from[1][width - 1]},
                  high = {from[2][width - 1], from[3][width - 1]};
    x[width - 1] = SVE_JOIN(low, high);
  }
}

/* From the last lane to the first. */
SVE_SPECIALISED void sve_store_fours(const int width, const sve_four *x, double *const to[4])
{
  SVE_EACH (k, width / 4) {
    sve_four rows[4];
    sve_transpose(&x[4 * k], rows);
    SVE_EACH (back, 4)
      ((sve_four *)to[3 - back])[k] = rows[3 - back];
  }
  if (width % 4 >= 2) {
    const int pair = width / 2 - 1;
    const union {
      sve_four whole;
      sve_two halves[2];
    } even = {SVE_SHUFFLE(x[2 * pair], x[2 * pair + 1], 0, 4, 2, 6)},
      odd = {SVE_SHUFFLE(x[2 * pair], x[2 * pair + 1], 1, 5, 3, 7)};
    SVE_EACH (back, 2) {
      ((sve_two *)to[3 - 2 * back])[pair] = odd.halves[1 - back];
      ((sve_two *)to[2 - 2 * back])[pair] = even.halves[1 - back];
    }
  }
  if (width % 2)
    SVE_EACH (back, 4)
      to[3 - back][width - 1] = x[width - 1][3 - back];
}

/* Four entries of an array. Spare lanes repeat the last one, so a kernel must read all before it writes. */
typedef struct {
  int64_t at[4];
  int count;
  bool in_a_row;
} sve_entries;

SVE_SPECIALISED sve_entries sve_four_from(int64_t first)
{
  return (sve_entries){{first, first + 1, first + 2, first + 3}, 4, true};
}

/* Up to four, of a list or with NULL of all. */
SVE_SPECIALISED sve_entries sve_four_of(const int64_t *list, int64_t first, int64_t end)
{
  sve_entries four = {.count = end - first < 4 ? (int)(end - first) : 4};
  SVE_EACH (lane, 4) {
    const int64_t place = first + lane < end ? first + lane : end - 1;
    four.at[lane] = list ? list[place] : place;
  }
  return four;
}

/* Item `a` in the rows of a table that has `width` for each entry. */
SVE_SPECIALISED sve_entries sve_look_up(const int64_t *table, int width, int a, sve_entries four)
{
  SVE_EACH (lane, 4)
    four.at[lane] = table[four.at[lane] * width + a];
  four.in_a_row = false;
  return four;
}

/* Calls kernel(..., entries) for all of a range. */
#define SVE_BY_FOURS(range, kernel, ...)                                                                     \
  do {                                                                                                       \
    int64_t next_ = (range).begin;                                                                           \
    for (; next_ + 4 <= (range).end; next_ += 4)                                                             \
      kernel(__VA_ARGS__, sve_four_from(next_));                                                             \
    if (next_ < (range).end)                                                                                 \
      kernel(__VA_ARGS__, sve_four_of(NULL, next_, (range).end));                                            \
  } while (0)

/* The same with the dimension d, as a constant, for the first argument. */
#define SVE_BY_FOURS_IN(d, range, kernel, ...)                                                               \
  do {                                                                                                       \
    if ((d) == 2)                                                                                            \
      SVE_BY_FOURS(range, kernel, 2, __VA_ARGS__);                                                           \
    else                                                                                                     \
      SVE_BY_FOURS(range, kernel, 3, __VA_ARGS__);                                                           \
  } while (0)

SVE_SPECIALISED void sve_gather(const int width, const double *array, sve_entries four, sve_four *x)
{
  if (width == 1 && four.in_a_row)
    *x = *(const sve_four *)&array[four.at[0]];
  else
    sve_load_fours(width,
                   (const double *const[]){&array[four.at[0] * width], &array[four.at[1] * width],
                                           &array[four.at[2] * width], &array[four.at[3] * width]},
                   x);
}

SVE_SPECIALISED void sve_scatter(const int width, const sve_four *x, sve_entries four, double *array)
{
  if (width == 1 && four.in_a_row)
    *(sve_four *)&array[four.at[0]] = *x;
  else
    sve_store_fours(width, x,
                    (double *const[]){&array[four.at[0] * width], &array[four.at[1] * width],
                                      &array[four.at[2] * width], &array[four.at[3] * width]});
}

/* Sets the spare lanes to zero, before a sum. */
SVE_SPECIALISED void sve_clear_spare(sve_entries four, sve_four *x)
{
  SVE_EACH (lane, 4)
    (*x)[lane] = lane < four.count ? (*x)[lane] : 0;
}

#define SVE_SUM_OF_LANES(x) ((x)[0] + (x)[1] + ((x)[2] + (x)[3]))

/* Of a d by d tensor in each lane. */
#define SVE_TRACES(d, tensor) ((d) == 2 ? (tensor)[0] + (tensor)[3] : (tensor)[0] + (tensor)[4] + (tensor)[8])

#endif
