/* PrepareVelocity: from stored components to repaired velocity. */
#include "prepare/velocity.h"
#include "prepare/phase.h"
#include "prepare/repair.h"

#include <stdlib.h>
#include <sve/prepare.h>

typedef struct {
  sve_context *context;
  sve_pool *pool;
  const sve_data *frame;
  const sve_settings *settings;
  double venc[3];
  mat3 arrange; /* From the stored components to the true ones. */
  mat3 from_world;
  sve_phase_fix fix;
  sve_field stored;
  sve_lattice lattice;
} preparation;

static sve_status read_settings(preparation *self)
{
  static const char *const names[] = {"NewU", "NewV", "NewW"};
  const double *venc = sve_settings_numbers(self->settings, "VENC");
  const sve_note *noted = sve_data_note(self->frame, "VENC");
  if (venc[0] == 0 && venc[1] == 0 && venc[2] == 0 && noted && noted->numbers && noted->count == 3)
    venc = noted->numbers;
  const double *range = sve_settings_numbers(self->settings, "PhaseRange");
  const bool phase = sve_tool_switch(self->settings, "PhaseToVelocity");
  for (int c = 0; c < 3; ++c) {
    const int choice = (int)sve_settings_number(self->settings, names[c]);
    vec3 *column = &self->arrange.columns[abs(choice) - 1];
    if (vec3_norm(*column) > 0)
      return sve_fail(self->context, SVE_ERR_INPUT, "NewU, NewV and NewW must use each of u, v and w once.");
    column->at[c] = choice < 0 ? -1 : 1;
  }
  for (int c = 0; c < 3; ++c) {
    self->venc[c] = venc[c] == 0 ? venc[0] : venc[c];
    if ((phase || sve_tool_switch(self->settings, "UndoAliasing") ||
         sve_tool_switch(self->settings, "BackgroundPhase")) &&
        !(self->venc[c] > 0))
      return sve_fail(self->context, SVE_ERR_INPUT,
                      "VENC is %g. Give the scan's VENC, in the unit of the velocity.", self->venc[c]);
  }
  if (phase && !(range[0] < range[1]))
    return sve_fail(self->context, SVE_ERR_INPUT,
                    "PhaseRange must ascend: give the stored values that mean -VENC and +VENC.");
  return SVE_OK;
}

static sve_status read_stored(preparation *self, sve_array_choice *choice)
{
  *choice = sve_tool_array(self->settings, "Velocity");
  if (!*choice->name)
    SVE_TRY(sve_find_velocity(self->context, self->pool, self->frame, choice));
  return sve_read_velocity(self->context, self->pool, self->frame, *choice, &self->stored);
}

/* Leaves the lattice's flags NULL if all is fluid, which tells the unwrapping that no walls are known. */
static sve_status find_fluid(preparation *self)
{
  const sve_array_choice choice = sve_tool_array(self->settings, "Mask");
  const uint8_t *visible = self->frame->visible[self->stored.location];
  const double threshold = sve_settings_number(self->settings, "MaskThreshold");
  const bool inverted = sve_tool_switch(self->settings, "InvertMask");
  sve_field mask = {.location = self->stored.location};
  if (*choice.name)
    SVE_TRY(sve_read_field(self->context, self->pool, self->frame, choice, "Mask", SVE_ONE_COMPONENT, &mask));
  if (mask.location != self->stored.location)
    return sve_fail(self->context, SVE_ERR_INPUT,
                    "Mask and Velocity must both be on points, or both on cells. Convert one of them.");
  uint8_t *fluid = SVE_TAKE(self->pool, self->stored.count, uint8_t);
  for (int64_t i = 0; fluid && i < self->stored.count; ++i) {
    fluid[i] = (!visible || visible[i]) &&
               (!mask.values || (inverted ? mask.values[i] < threshold : mask.values[i] >= threshold));
    self->lattice.fluid = fluid[i] ? self->lattice.fluid : fluid;
  }
  return sve_pool_check(self->context, self->pool);
}

/* The points or cells of a grid as a lattice. Those of any other geometry are one long row. */
static sve_status lay_lattice(preparation *self)
{
  const sve_geometry *geometry = &self->frame->geometry;
  const int cells = self->stored.location == SVE_AT_CELLS;
  for (int a = 0; a < 3; ++a) {
    const int64_t size = self->lattice.size[a] = sve_geometry_is_grid(geometry)
                                                     ? sve_grid_samples(geometry, self->stored.location, a)
                                                 : a == 0 ? self->stored.count
                                                          : 1;
    double *lines = geometry->kind == SVE_RECTILINEAR && size > 1 ? SVE_TAKE(self->pool, size, double) : NULL;
    const double *x = geometry->coordinates[a];
    for (int64_t i = 0; lines && i < size;
         ++i) /* Distances from the first line ascend, even if x does not. */
      lines[i] = fabs((x[i] + x[i + cells]) / 2 - x[0]);
    self->lattice.lines[a] = lines;
  }
  return find_fluid(self);
}

static void transform(const mat3 *map, int64_t count, double *vectors)
{
  for (int64_t i = 0; i < count; ++i)
    vec3_store(3, mat3_apply(map, vec3_load(3, vectors, i)), vectors, i);
}

static sve_status scale_phase(const preparation *self, double *vectors)
{
  const double *range = sve_settings_numbers(self->settings, "PhaseRange");
  const double middle = (range[0] + range[1]) / 2, half = range[1] - middle;
  SVE_TRY(sve_judge_phase_range(self->context, self->pool, &self->lattice, self->stored.components, vectors,
                                range));
  for (int64_t i = 0; i < self->stored.count; ++i)
    for (int c = 0; c < self->stored.components; ++c)
      vectors[3 * i + c] = self->venc[c] * (vectors[3 * i + c] - middle) / half;
  return SVE_OK;
}

static sve_status repair(const preparation *self, double *vectors, uint8_t *marks)
{
  const sve_geometry *geometry = &self->frame->geometry;
  const sve_settings *settings = self->settings;
  const mat3 directions = sve_grid_directions(geometry), restore = mat3_inverse(&self->arrange);
  double axes[9]; /* The grid's, in the stored components. */
  for (int a = 0; a < 3; ++a)
    vec3_store(3, mat3_apply(&restore, mat3_apply(&self->from_world, directions.columns[a])), axes, a);
  const bool is_grid = sve_geometry_is_grid(geometry);
  const sve_repairs repairs = {
      .aliasing_venc = sve_tool_switch(settings, "UndoAliasing") && !self->fix.turns ? self->venc : NULL,
      .dropout_axes = sve_tool_switch(settings, "MendDropouts") ? axes : NULL,
      .median_test = sve_tool_switch(settings, "MedianTest"),
      .median_threshold = sve_settings_number(settings, "MedianThreshold"),
      .median_noise = sve_settings_number(settings, "MedianNoise"),
      .largest_hole = is_grid ? (int)sve_settings_number(settings, "LargestHole") : 0};
  if (!is_grid && (repairs.aliasing_venc || repairs.median_test))
    return sve_fail(
        self->context, SVE_ERR_INPUT,
        "UndoAliasing and MedianTest need an image or a structured grid. Apply them before meshing.");
  if (repairs.dropout_axes && geometry->kind > SVE_RECTILINEAR)
    return sve_fail(self->context, SVE_ERR_INPUT,
                    "MendDropouts needs an image or a rectilinear grid. Apply it before meshing.");
  return sve_repair(self->context, &self->lattice, &repairs, vectors, marks);
}

static sve_status keep_earlier_marks(const preparation *self, uint8_t *marks)
{
  const sve_array *earlier = sve_data_array(self->frame, SVE_VECTOR_STATUS, self->stored.location);
  double *values =
      earlier && earlier->components == 1 ? SVE_TAKE(self->pool, self->stored.count, double) : NULL;
  sve_data_read(self->frame, earlier, values);
  for (int64_t i = 0; values && i < self->stored.count; ++i)
    marks[i] = values[i] > 0 && values[i] <= UINT8_MAX ? (uint8_t)values[i] : SVE_MEASURED;
  return sve_pool_check(self->context, self->pool);
}

/* From the world's components to the encoded ones. A reader may note axes that are not the image's. */
static mat3 find_encoding(const preparation *self)
{
  const sve_geometry *geometry = &self->frame->geometry;
  const bool world_axes = sve_tool_switch(self->settings, "ComponentAxes");
  const sve_note *noted = sve_data_note(self->frame, "EncodingAxes");
  mat3 map = sve_grid_directions(world_axes ? &(sve_geometry){0} : geometry);
  if (world_axes || geometry->kind != SVE_IMAGE || !noted || !noted->numbers || noted->count != 9)
    return mat3_inverse(&map);
  for (int k = 0; k < 9; ++k)
    map.columns[k % 3].at[k / 3] = noted->numbers[k];
  return map;
}

/* The components go to `keeper`. */
static sve_status encode(preparation *self, sve_pool *keeper, double **vectors)
{
  SVE_TRY(read_settings(self));
  sve_array_choice choice;
  SVE_TRY(read_stored(self, &choice));
  SVE_TRY(lay_lattice(self));
  if (!(*vectors = sve_three_components(keeper, &self->stored)))
    return sve_out_of_memory(self->context, (double)self->stored.count * sizeof(vec3));
  self->from_world = find_encoding(self);
  transform(&self->from_world, self->stored.count, *vectors);
  return sve_tool_switch(self->settings, "PhaseToVelocity") ? scale_phase(self, *vectors) : SVE_OK;
}

sve_status sve_read_encoded(sve_context *context, sve_pool *pool, const sve_data *frame,
                            const sve_settings *settings, sve_encoded *encoded)
{
  preparation self = {.context = context, .pool = pool, .frame = frame, .settings = settings};
  double *vectors;
  SVE_TRY(encode(&self, pool, &vectors));
  *encoded = (sve_encoded){self.stored.location,
                           self.stored.count,
                           self.lattice,
                           {self.venc[0], self.venc[1], self.venc[2]},
                           vectors};
  return SVE_OK;
}

static sve_status apply_fix(const preparation *self, double *vectors, uint8_t *marks)
{
  const sve_phase_fix *fix = &self->fix;
  if (!fix->offset && !fix->turns)
    return SVE_OK;
  if (fix->count != self->stored.count || fix->location != self->stored.location)
    return sve_fail(self->context, SVE_ERR_INPUT, "The frame is not one of the series that was prepared.");
  for (int64_t k = 0; k < 3 * fix->count; ++k) {
    vectors[k] -= fix->offset ? fix->offset[k] : 0;
    if (fix->turns && fix->turns[k]) {
      vectors[k] += 2 * self->venc[k % 3] * fix->turns[k];
      marks[k / 3] = SVE_UNWRAPPED;
    }
  }
  return SVE_OK;
}

/* Adds encoded components as vectors in the world. */
static sve_status add_vectors(const preparation *self, const char *name, sve_role role, double *vectors,
                              sve_data *result)
{
  const mat3 to_world = mat3_inverse(&self->from_world);
  if (!vectors)
    return sve_out_of_memory(self->context, (double)self->stored.count * sizeof(vec3));
  transform(&self->arrange, self->stored.count, vectors);
  transform(&to_world, self->stored.count, vectors);
  const sve_array array = {name, self->stored.location, 3, .values = vectors, .role = role};
  return sve_data_add_array(self->context, result, array) ? SVE_OK : SVE_ERR_MEMORY;
}

static sve_status prepare(preparation *self, sve_data *result)
{
  sve_context *context = self->context;
  double *vectors;
  SVE_TRY(sve_data_take(context, result, 0, 1) ? encode(self, result->owner, &vectors) : SVE_ERR_MEMORY);
  const int64_t count = self->stored.count;
  uint8_t *marks = sve_data_add_array(
      context, result, (sve_array){SVE_VECTOR_STATUS, self->stored.location, 1, .type = SVE_UINT8});
  SVE_TRY(marks ? keep_earlier_marks(self, marks) : SVE_ERR_MEMORY);
  SVE_TRY(apply_fix(self, vectors, marks));
  SVE_TRY(repair(self, vectors, marks));
  SVE_TRY(add_vectors(self, "PreparedVelocity", SVE_ACTIVE_VECTORS, vectors, result));
  if (self->fix.offset)
    SVE_TRY(add_vectors(self, "BackgroundOffset", SVE_NO_ROLE,
                        SVE_COPY(result->owner, self->fix.offset, 3 * count, double), result));
  double unwrapped = 0;
  for (int64_t i = 0; i < count; ++i)
    unwrapped += marks[i] == SVE_UNWRAPPED;
  return sve_tool_switch(self->settings, "UndoAliasing")
             ? sve_data_add_note(context, result, (sve_note){"UnwrappedVectors", 1, .numbers = &unwrapped})
             : SVE_OK;
}

sve_status sve_prepare_frame(sve_context *context, const sve_data *frame, const sve_settings *settings,
                             sve_phase_fix fix, sve_data *result)
{
  sve_pool scratch = {0};
  preparation self = {.context = context, .pool = &scratch, .frame = frame, .settings = settings, .fix = fix};
  const sve_status status = prepare(&self, result);
  sve_pool_release(&scratch);
  return status;
}

sve_status sve_prepare_velocity(sve_context *context, const sve_data *frame, const sve_settings *settings,
                                sve_data *result)
{
  SVE_TRY(sve_tool_begin(context, frame, settings, result));
  if (sve_settings_number(settings, "BackgroundPhase") > 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "BackgroundPhase needs all frames. Use sve_preparation_create().");
  return sve_tool_end(sve_prepare_frame(context, frame, settings, (sve_phase_fix){0}, result), &(sve_pool){0},
                      result);
}

sve_status sve_prepare_choose_velocity(sve_context *context, const sve_data *whole, sve_settings *settings)
{
  SVE_TRY(sve_tool_begin(context, whole, settings, &(sve_data){0}));
  sve_pool scratch = {0};
  preparation self = {.context = context, .pool = &scratch, .frame = whole, .settings = settings};
  sve_array_choice choice;
  sve_status status = read_stored(&self, &choice);
  if (status == SVE_OK)
    status = sve_settings_set_array(context, settings, "Velocity", choice.name, self.stored.location);
  return sve_tool_end(status, &scratch, NULL);
}
