/* What the tools that work on one frame share. */
#ifndef SVE_PREPARE_TOOL_H
#define SVE_PREPARE_TOOL_H

#include "base/vector.h"
#include "data/arrays.h"
#include "data/geometry.h"

#include <sve/settings.h>

/* Checks the arguments, and gives `result` a view of the frame's geometry. */
static inline sve_status sve_tool_begin(sve_context *context, const sve_data *frame,
                                        const sve_settings *settings, sve_data *result)
{
  if (!result || result->release)
    return sve_fail(context, SVE_ERR_INPUT, "The result needs data that is {0} to go to.");
  SVE_TRY(sve_settings_check(context, settings));
  SVE_TRY(sve_data_check(context, frame));
  *result = (sve_data){.geometry = frame->geometry};
  return SVE_OK;
}

/* Releases the scratch pool, and after a failure the result too. Returns `status`. */
static inline sve_status sve_tool_end(sve_status status, sve_pool *scratch, sve_data *result)
{
  sve_pool_release(scratch);
  if (status != SVE_OK)
    sve_data_release(result);
  return status;
}

static inline sve_array_choice sve_tool_array(const sve_settings *settings, const char *name)
{
  return (sve_array_choice){sve_settings_text(settings, name), sve_settings_location(settings, name)};
}

static inline bool sve_tool_switch(const sve_settings *settings, const char *name)
{
  return sve_settings_number(settings, name) != 0;
}

/* The setting Magnitude, or else a scalar array with a usual name, or none. */
static inline sve_array_choice sve_find_magnitude(const sve_data *frame, const sve_settings *settings,
                                                  sve_location at)
{
  static const char *const usual[] = {"Magnitude", "magnitude", "mag", "Mag"};
  sve_array_choice choice = sve_tool_array(settings, "Magnitude");
  for (size_t k = 0; !*choice.name && k < sizeof usual / sizeof *usual; ++k) {
    const sve_array *array = sve_data_array(frame, usual[k], at);
    if (array && array->components == 1)
      choice = (sve_array_choice){usual[k], at};
  }
  return choice;
}

/* A linear map, by the images of the three unit vectors. */
typedef struct {
  vec3 columns[3];
} mat3;

static inline vec3 mat3_apply(const mat3 *map, vec3 x)
{
  return vec3_add(vec3_add(vec3_scale(x.at[0], map->columns[0]), x.at[1], map->columns[1]), x.at[2],
                  map->columns[2]);
}

/* Not finite if there is none. */
static inline mat3 mat3_inverse(const mat3 *map)
{
  mat3 inverse;
  for (int i = 0; i < 3; ++i) {
    const vec3 normal = vec3_cross(map->columns[(i + 1) % 3], map->columns[(i + 2) % 3]);
    for (int j = 0; j < 3; ++j)
      inverse.columns[j].at[i] = normal.at[j] / vec3_dot(normal, map->columns[i]);
  }
  return inverse;
}

/* The directions of an image's axes; for any other geometry, those of the world. */
static inline mat3 sve_grid_directions(const sve_geometry *geometry)
{
  double axes[3][3];
  sve_image_axes(geometry->kind == SVE_IMAGE ? geometry : &(sve_geometry){0}, axes);
  return (mat3){{vec3_of(axes[0]), vec3_of(axes[1]), vec3_of(axes[2])}};
}

/* The points or cells along one of a grid's axes. */
static inline int64_t sve_grid_samples(const sve_geometry *grid, sve_location location, int axis)
{
  return grid->counts[axis] - (location == SVE_AT_CELLS && grid->counts[axis] > 1);
}

#endif
