/* Values on some of the user's entries. */
#ifndef SVE_DATA_SELECTION_H
#define SVE_DATA_SELECTION_H

#include "mesh/import/reach.h"

#include <sve/data.h>

int64_t sve_count_flags(int64_t count, const uint8_t *flags);

/* The entries whose flag is not 0. The pool tells of a failure. */
sve_selection sve_select(sve_pool *pool, int64_t count, const uint8_t *flags);

/* How many of the entries lie below `entry`. The first `low` are known to. */
int64_t sve_place_in(sve_selection selection, int64_t low, int64_t entry);

/* Packed values of SVE_FLOAT64 or SVE_FLOAT32. */
typedef struct {
  sve_selection on;
  sve_number_type type;
  void *values;
} sve_values;

/* Writes `factor` times the values of `from` to `to`, and NaN where `from` has none. */
void sve_move_values(int components, double factor, sve_values from, sve_values to);

/* The same entries of an array of `data`: packed and of its own type, or as doubles `step` apart. */
void sve_pick_values(const sve_data *data, const sve_array *array, sve_selection on, void *values);
void sve_pick_numbers(const sve_data *data, const sve_array *array, sve_selection on, int step,
                      double *values);

/* Sets the flags of the entries whose first component is finite, and leaves the others. */
void sve_flag_finite(const sve_data *data, const sve_array *array, uint8_t *flags);

/* Equal for equal arrays of one layout; 0 if its values do not fill one stretch of memory. */
uint64_t sve_hash_array(uint64_t seed, const sve_data *data, const sve_array *array);

#endif
