/* Finds and reads the arrays that the user chose, or means. */
#ifndef SVE_DATA_ARRAYS_H
#define SVE_DATA_ARRAYS_H

#include "data/selection.h"

/* Packed values on all the user's points or cells, in world axes. */
typedef struct {
  sve_location location;
  int components;
  int64_t count;
  double *values;
} sve_field;

/* The location only decides where points and cells both have the name. An empty name chooses nothing. */
typedef struct {
  const char *name;
  sve_location location;
} sve_array_choice;

/* Which numbers of components an array may have: bit n stands for n. */
enum {
  SVE_ONE_COMPONENT = 1 << 1,
  SVE_VECTOR_COMPONENTS = 1 << 2 | 1 << 3,
  SVE_TENSOR_COMPONENTS = 1 << 6 | 1 << 9,
  SVE_ANY_COMPONENTS = -1
};

/* An array as a grid, with its strides filled in. Packed values are one long row. */
typedef struct {
  const char *values;
  int64_t size[3], stride[4];
} sve_array_walk;

sve_array_walk sve_walk_array(const sve_data *data, const sve_array *array);

/* `count` numbers that lie `stride` bytes apart, to doubles that lie `step` apart. */
void sve_read_run(sve_number_type type, int64_t count, const char *from, int64_t stride, double *to,
                  int step);

/* NULL if there is none. */
const sve_array *sve_choose_array(const sve_data *data, sve_array_choice choice);

/* The same for a setting, or an error that names it, which also comes unless the components are allowed. */
sve_status sve_require_array(sve_context *context, const sve_data *data, sve_array_choice choice,
                             const char *setting, int allowed, const sve_array **array);

/* Reads the array for a setting, such as "Mask", which errors name. */
sve_status sve_read_field(sve_context *context, sve_pool *pool, const sve_data *data, sve_array_choice choice,
                          const char *setting, int allowed, sve_field *field);

/* The active or only vector array, one with a usual name, or a set of scalars, as "u,v,w". Fails, listing the
 * choices, if there is none or more than one. */
sve_status sve_find_velocity(sve_context *context, sve_pool *pool, const sve_data *data,
                             sve_array_choice *choice);

/* The notes by which a reader says that it gives lengths, speeds or times in SI, by sve_dimension. */
static const char *const sve_converted_notes[] = {"InMetres", "InMetresPerSecond", "InSeconds"};

/* By its name. */
bool sve_is_momentum(const sve_array *array);
bool sve_is_named_as_mask(const sve_array *array);

/* 2 or 3 components: one array, or a set of scalars. */
typedef struct {
  sve_field field; /* With no values. */
  int n_arrays;
  const sve_array *arrays[3];
} sve_vectors;

sve_status sve_find_vectors(sve_context *context, sve_pool *pool, const sve_data *data,
                            sve_array_choice choice, const char *setting, sve_vectors *vectors);
void sve_pick_vectors(const sve_data *data, const sve_vectors *vectors, sve_selection on, double *values);

/* Finds and reads them whole. */
sve_status sve_read_velocity(sve_context *context, sve_pool *pool, const sve_data *data,
                             sve_array_choice choice, sve_field *velocity);

/* The same for another setting, which errors name. */
sve_status sve_read_vectors(sve_context *context, sve_pool *pool, const sve_data *data,
                            sve_array_choice choice, const char *setting, sve_field *vectors);

/* What tracks usually call these, at the points; else NULL. Scalars come as "ax,ay,az". */
const char *sve_find_acceleration(sve_pool *pool, const sve_data *data);
const char *sve_find_track_ids(const sve_data *data);

/* A copy of a velocity of 2 or 3 components, with 3; NULL if there is no memory. */
double *sve_three_components(sve_pool *pool, const sve_field *velocity);

#endif
