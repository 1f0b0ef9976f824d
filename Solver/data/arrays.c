#include "data/arrays.h"

#include <math.h>
#include <string.h>

enum { LIST_SIZE = SVE_MESSAGE_SIZE / 2, SIMPLE_NAME_SIZE = 64 };

/* Lower case, without spaces, underscores or a unit in brackets: "Velocity_X [m/s]" is "velocityx". */
static void simplify(const char *name, char simple[SIMPLE_NAME_SIZE])
{
  int length = 0;
  for (const char *c = name; *c && !strchr("[(", *c) && length + 1 < SIMPLE_NAME_SIZE; ++c)
    if (!strchr(" _-:.", *c))
      simple[length++] = (char)(*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
  simple[length] = '\0';
}

static bool is_called(const sve_array *array, const char *wanted)
{
  char simple[SIMPLE_NAME_SIZE];
  simplify(array->name, simple);
  return strcmp(simple, wanted) == 0;
}

static bool is_among(const sve_array *array, const char *const *names)
{
  while (*names && !is_called(array, *names))
    ++names;
  return *names != NULL;
}

/* Whether the name holds a word, as in "rhoU", "Momentum_x" or "wallShearStress". */
static bool holds_any(const sve_array *array, const char *const *words)
{
  char simple[SIMPLE_NAME_SIZE];
  simplify(array->name, simple);
  while (*words && !strstr(simple, *words))
    ++words;
  return *words != NULL;
}

bool sve_is_momentum(const sve_array *array)
{
  return holds_any(array, (const char *const[]){"momentum", "rhou", "rhov", "massflux", NULL});
}

bool sve_is_named_as_mask(const sve_array *array)
{
  static const char *const usual[] = {"mask",         "fluidmask", "vesselmask", "solidmask", "fluidfraction",
                                      "fraction",     "fluid",     "lumen",      "vessel",    "roi",
                                      "segmentation", "seg",       NULL};
  return array->components == 1 && is_among(array, usual);
}

/* Without these, a file that lacks the velocity would have its only other vector taken for it. */
static bool is_vector(const sve_array *array)
{
  static const char *const others[] = {
      "normals", "normal", "tcoords", "texturecoordinates", "correction", "correctedvelocity", NULL};
  static const char *const words[] = {"vorticity", "force",    "displacement", "acceleration", "gradient",
                                      "shear",     "friction", "traction",     "meshvelocity", "gridvelocity",
                                      NULL};
  return (array->components == 2 || array->components == 3) && !is_among(array, others) &&
         !holds_any(array, words) && !sve_is_momentum(array);
}

static bool is_active(const sve_array *array)
{
  return is_vector(array) && array->role == SVE_ACTIVE_VECTORS;
}

static bool has_usual_name(const sve_array *array)
{
  static const char *const usual[] = {"velocity",        "velocities",       "vel", "u", "v", "uvw",
                                      "velocityvectors", "measuredvelocity", NULL};
  return is_vector(array) && is_among(array, usual);
}

static void add_to_list(char *list, const char *name, sve_location location)
{
  sve_append(list, LIST_SIZE, "%s'%s' (%s)", *list ? ", " : "", name,
             location == SVE_AT_CELLS ? "cells" : "points");
}

static const char *list_arrays(const sve_data *data, char *list)
{
  for (int k = 0; k < data->n_arrays; ++k)
    add_to_list(list, data->arrays[k].name, data->arrays[k].location);
  return *list ? list : "none";
}

const sve_array *sve_choose_array(const sve_data *data, sve_array_choice choice)
{
  const sve_array *array = sve_data_array(data, choice.name, choice.location);
  return array ? array : sve_data_array(data, choice.name, !choice.location);
}

static sve_status check_array(sve_context *context, const sve_data *data, const sve_array *array,
                              const char *name, const char *setting, int allowed)
{
  char list[LIST_SIZE] = "";
  if (!array)
    return sve_fail(context, SVE_ERR_INPUT, "The input has no array '%s' for %s. Its arrays are: %s.", name,
                    setting, list_arrays(data, list));
  if (array->components == 0)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "The blocks differ in the number of components of '%s'. Keep the fluid's blocks with Extract Block.",
        name);
  if (allowed == SVE_ANY_COMPONENTS || (array->components <= 9 && allowed >> array->components & 1))
    return SVE_OK;
  for (int n = 1; n <= 9; ++n)
    if (allowed >> n & 1)
      sve_append(list, sizeof list, "%s%d", *list ? " or " : "", n);
  return sve_fail(
      context, SVE_ERR_INPUT,
      "%s needs an array whose number of components is %s, but '%s' has %d. Choose another array.", setting,
      list, name, array->components);
}

sve_status sve_require_array(sve_context *context, const sve_data *data, sve_array_choice choice,
                             const char *setting, int allowed, const sve_array **array)
{
  const sve_status status =
      check_array(context, data, *array = sve_choose_array(data, choice), choice.name, setting, allowed);
  return status == SVE_OK && !*array ? SVE_ERR_INPUT : status;
}

sve_status sve_read_field(sve_context *context, sve_pool *pool, const sve_data *data, sve_array_choice choice,
                          const char *setting, int allowed, sve_field *field)
{
  const sve_array *array;
  SVE_TRY(sve_require_array(context, data, choice, setting, allowed, &array));
  const int64_t count = sve_geometry_count(&data->geometry, array->location);
  *field = (sve_field){array->location, array->components, count,
                       SVE_TAKE(pool, count * array->components, double)};
  SVE_TRY(sve_pool_check(context, pool));
  sve_data_read(data, array, field->values);
  return SVE_OK;
}

typedef struct {
  int count;
  sve_array_choice *items;
} choices;

static const char *const spellings[][3] = {{"u", "v", "w"},
                                           {"ux", "uy", "uz"},
                                           {"vx", "vy", "vz"},
                                           {"velx", "vely", "velz"},
                                           {"velocityx", "velocityy", "velocityz"},
                                           {"xvelocity", "yvelocity", "zvelocity"},
                                           {"velocity0", "velocity1", "velocity2"}};
enum { N_SPELLINGS = sizeof spellings / sizeof *spellings };

static choices select_arrays(sve_pool *pool, const sve_data *data, bool (*wanted)(const sve_array *))
{
  choices found = {.items = SVE_TAKE(pool, data->n_arrays, sve_array_choice)};
  for (int k = 0; found.items && k < data->n_arrays; ++k)
    if (wanted(&data->arrays[k]))
      found.items[found.count++] = (sve_array_choice){data->arrays[k].name, data->arrays[k].location};
  return found;
}

static const sve_array *only_scalar(const sve_data *data, sve_location location, const char *name)
{
  const sve_array *found = NULL;
  for (const sve_array *array = data->arrays; array != data->arrays + data->n_arrays; ++array)
    if (array->location == location && array->components == 1 && is_called(array, name)) {
      if (found)
        return NULL;
      found = array;
    }
  return found;
}

static choices scalar_sets(sve_pool *pool, const sve_data *data)
{
  choices sets = {.items = SVE_TAKE(pool, 2 * N_SPELLINGS, sve_array_choice)};
  for (int k = 0; sets.items && data->n_arrays > 0 && k < 2 * N_SPELLINGS; ++k) {
    const sve_location location = k / N_SPELLINGS;
    char names[LIST_SIZE] = "";
    int n = 0;
    for (const sve_array *part; n < 3 && (part = only_scalar(data, location, spellings[k % N_SPELLINGS][n]));)
      sve_append(names, sizeof names, "%s%s", n++ ? "," : "", part->name);
    if (n >= 2)
      sets.items[sets.count++] = (sve_array_choice){SVE_COPY(pool, names, strlen(names) + 1, char), location};
  }
  return sets;
}

sve_status sve_find_velocity(sve_context *context, sve_pool *pool, const sve_data *data,
                             sve_array_choice *choice)
{
  const choices vectors = select_arrays(pool, data, is_vector), sets = scalar_sets(pool, data), none = {0};
  const choices usual = select_arrays(pool, data, has_usual_name);
  const choices ranks[] = {select_arrays(pool, data, is_active), usual, usual.count ? none : sets,
                           sets.count ? none : vectors};
  SVE_TRY(sve_pool_check(context, pool));
  for (const choices *rank = ranks; rank < ranks + sizeof ranks / sizeof *ranks; ++rank) {
    /* A reader that offers one field on cells and on points, as OpenFOAM's does, has interpolated the latter.
     */
    const bool twins = rank->count == 2 && strcmp(rank->items[0].name, rank->items[1].name) == 0;
    if (rank->count == 1 || twins) {
      *choice = (sve_array_choice){rank->items[0].name, twins ? SVE_AT_CELLS : rank->items[0].location};
      return SVE_OK;
    }
  }
  char list[LIST_SIZE] = "";
  for (int k = 0; k < vectors.count + sets.count; ++k) {
    const sve_array_choice item = k < vectors.count ? vectors.items[k] : sets.items[k - vectors.count];
    add_to_list(list, item.name, item.location);
  }
  if (*list)
    return sve_fail(context, SVE_ERR_INPUT, "The velocity is ambiguous. Set Velocity to one of: %s.", list);
  for (int k = 0; k < data->n_arrays; ++k)
    if (sve_is_momentum(&data->arrays[k]))
      return sve_fail(context, SVE_ERR_INPUT,
                      "No velocity was found: '%s' is momentum, which is density times velocity. Divide it "
                      "by the density, as ParaView's Calculator can, and choose that as Velocity.",
                      data->arrays[k].name);
  return sve_fail(
      context, SVE_ERR_INPUT,
      "No velocity was found. Velocity needs an array of 2 or 3 components, or scalars u, v and w; "
      "the input's arrays are: %s.",
      list_arrays(data, list));
}

sve_status sve_find_vectors(sve_context *context, sve_pool *pool, const sve_data *data,
                            sve_array_choice choice, const char *setting, sve_vectors *vectors)
{
  const sve_array **arrays = vectors->arrays;
  int n = 1;
  for (const char *c = choice.name; *c; ++c)
    n += *c == ',';
  if (sve_choose_array(data, choice) || n < 2 || n > 3) {
    n = 1;
    SVE_TRY(sve_require_array(context, data, choice, setting, SVE_VECTOR_COMPONENTS, arrays));
  }
  char *name = SVE_COPY(pool, choice.name, strlen(choice.name) + 1, char);
  SVE_TRY(sve_pool_check(context, pool));
  for (int axis = 0; n > 1 && axis < n; ++axis, name += strlen(name) + 1) {
    name[strcspn(name, ",")] = '\0';
    SVE_TRY(sve_require_array(context, data, (sve_array_choice){name, choice.location}, setting,
                              SVE_ONE_COMPONENT, &arrays[axis]));
    if (arrays[axis]->location != arrays[0]->location)
      return sve_fail(context, SVE_ERR_INPUT,
                      "The %s components '%s' are on both points and cells. Put them on one.", setting,
                      choice.name);
  }
  vectors->n_arrays = n;
  vectors->field = (sve_field){arrays[0]->location, n * arrays[0]->components,
                               sve_geometry_count(&data->geometry, arrays[0]->location), NULL};
  return SVE_OK;
}

void sve_pick_vectors(const sve_data *data, const sve_vectors *vectors, sve_selection on, double *values)
{
  if (vectors->n_arrays == 1 && !on.entries)
    sve_data_read(data, vectors->arrays[0], values);
  else
    for (int k = 0; k < vectors->n_arrays; ++k)
      sve_pick_numbers(data, vectors->arrays[k], on, vectors->field.components, values + k);
}

sve_status sve_read_vectors(sve_context *context, sve_pool *pool, const sve_data *data,
                            sve_array_choice choice, const char *setting, sve_field *vectors)
{
  sve_vectors found;
  SVE_TRY(sve_find_vectors(context, pool, data, choice, setting, &found));
  *vectors = found.field;
  vectors->values = SVE_TAKE(pool, vectors->count * vectors->components, double);
  SVE_TRY(sve_pool_check(context, pool));
  sve_pick_vectors(data, &found, (sve_selection){.count = vectors->count}, vectors->values);
  return SVE_OK;
}

sve_status sve_read_velocity(sve_context *context, sve_pool *pool, const sve_data *data,
                             sve_array_choice choice, sve_field *velocity)
{
  return sve_read_vectors(context, pool, data, choice, "Velocity", velocity);
}

const char *sve_find_acceleration(sve_pool *pool, const sve_data *data)
{
  static const char *const whole[] = {"acceleration", "materialacceleration", "acc", "accel", NULL};
  static const char *const parts[][3] = {{"ax", "ay", "az"},
                                         {"accx", "accy", "accz"},
                                         {"accelerationx", "accelerationy", "accelerationz"},
                                         {"acceleration0", "acceleration1", "acceleration2"}};
  for (const sve_array *array = data->arrays; array != data->arrays + data->n_arrays; ++array)
    if (array->location == SVE_AT_POINTS && (array->components == 2 || array->components == 3) &&
        is_among(array, whole))
      return array->name;
  for (size_t k = 0; k < sizeof parts / sizeof *parts; ++k) {
    char names[LIST_SIZE] = "";
    int n = 0;
    for (const sve_array *part; n < 3 && (part = only_scalar(data, SVE_AT_POINTS, parts[k][n]));)
      sve_append(names, sizeof names, "%s%s", n++ ? "," : "", part->name);
    if (n >= 2)
      return SVE_COPY(pool, names, strlen(names) + 1, char);
  }
  return NULL;
}

const char *sve_find_track_ids(const sve_data *data)
{
  static const char *const usual[] = {"trackid", "track", "trajectoryid", "trajid", "particleid", NULL};
  for (const sve_array *array = data->arrays; array != data->arrays + data->n_arrays; ++array)
    if (array->location == SVE_AT_POINTS && array->components == 1 && is_among(array, usual))
      return array->name;
  return NULL;
}

double *sve_three_components(sve_pool *pool, const sve_field *velocity)
{
  double *padded = SVE_TAKE(pool, 3 * velocity->count, double);
  for (int64_t i = 0; padded && i < velocity->count; ++i) {
    const double *u = &velocity->values[i * velocity->components];
    padded[3 * i] = u[0];
    padded[3 * i + 1] = u[1];
    padded[3 * i + 2] = velocity->components == 3 ? u[2] : isnan(u[0]) ? u[0] : 0;
  }
  return padded;
}
