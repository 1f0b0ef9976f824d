/* PrepareVelocity: from stored components to repaired velocity. */
#include "prepare/phase.h"
#include "prepare/repair.h"
#include "prepare/tool.h"

#include <stdlib.h>
#include <sve/prepare.h>

typedef struct {
  sve_context *context;
  sve_pool *pool;
  const sve_data *frame;
  const sve_settings *settings;
  double venc[3];
  mat3 arrange; /* From the stored components to the true ones. */
  sve_field stored;
  sve_lattice lattice;
} preparation;

static sve_status read_settings(preparation *self)
{
  static const char *const names[] = {"NewU", "NewV", "NewW"};
  const double *venc = sve_settings_numbers(self->settings, "VENC");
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
    if ((phase || sve_tool_switch(self->settings, "UndoAliasing")) && !(self->venc[c] > 0))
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

static sve_status repair(const preparation *self, const mat3 *from_world, double *vectors, uint8_t *marks)
{
  const sve_geometry *geometry = &self->frame->geometry;
  const sve_settings *settings = self->settings;
  const mat3 directions = sve_grid_directions(geometry), restore = mat3_inverse(&self->arrange);
  double axes[9]; /* The grid's, in the stored components. */
  for (int a = 0; a < 3; ++a)
    vec3_store(3, mat3_apply(&restore, mat3_apply(from_world, directions.columns[a])), axes, a);
  const bool is_grid = sve_geometry_is_grid(geometry);
  const sve_repairs repairs = {.aliasing_venc = sve_tool_switch(settings, "UndoAliasing") ? self->venc : NULL,
                               .dropout_axes = sve_tool_switch(settings, "MendDropouts") ? axes : NULL,
                               .median_test = sve_tool_switch(settings, "MedianTest"),
                               .median_threshold = sve_settings_number(settings, "MedianThreshold"),
                               .median_noise = sve_settings_number(settings, "MedianNoise"),
                               .largest_hole =
                                   is_grid ? (int)sve_settings_number(settings, "LargestHole") : 0};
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

static sve_status prepare(preparation *self, sve_data *result)
{
  sve_context *context = self->context;
  SVE_TRY(read_settings(self));
  sve_array_choice choice;
  SVE_TRY(read_stored(self, &choice));
  SVE_TRY(lay_lattice(self));
  const sve_location at = self->stored.location;
  uint8_t *marks =
      sve_data_add_array(context, result, (sve_array){SVE_VECTOR_STATUS, at, 1, .type = SVE_UINT8});
  double *vectors = marks ? sve_three_components(result->owner, &self->stored) : NULL;
  if (!vectors || !sve_data_add_array(
                      context, result,
                      (sve_array){"PreparedVelocity", at, 3, .values = vectors, .role = SVE_ACTIVE_VECTORS}))
    return sve_out_of_memory(context, (double)self->stored.count * sizeof(vec3));
  SVE_TRY(keep_earlier_marks(self, marks));

  /* A scanner encodes along the image's axes, so that is where phases wrap and signs go wrong. */
  const bool world_axes = sve_tool_switch(self->settings, "ComponentAxes");
  const mat3 to_world = sve_grid_directions(world_axes ? &(sve_geometry){0} : &self->frame->geometry);
  const mat3 from_world = mat3_inverse(&to_world);
  transform(&from_world, self->stored.count, vectors);
  if (sve_tool_switch(self->settings, "PhaseToVelocity"))
    SVE_TRY(scale_phase(self, vectors));
  SVE_TRY(repair(self, &from_world, vectors, marks));
  transform(&self->arrange, self->stored.count, vectors);
  transform(&to_world, self->stored.count, vectors);
  return SVE_OK;
}

sve_status sve_prepare_velocity(sve_context *context, const sve_data *frame, const sve_settings *settings,
                                sve_data *result)
{
  SVE_TRY(sve_tool_begin(context, frame, settings, result));
  sve_pool scratch = {0};
  preparation self = {.context = context, .pool = &scratch, .frame = frame, .settings = settings};
  return sve_tool_end(prepare(&self, result), &scratch, result);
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
