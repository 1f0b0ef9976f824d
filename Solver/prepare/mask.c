/* FluidMask: the part of each voxel that another image's mask, or a closed surface, covers. */
#include "prepare/surface.h"
#include "prepare/tool.h"

#include <string.h>
#include <sve/lattice.h>
#include <sve/prepare.h>

/* An image's points or cells as a lattice, whose sample i lies at first + steps i. */
typedef struct {
  sve_lattice lattice;
  vec3 first;
  mat3 steps, to_indices;
} voxels;

/* `scale` multiplies the world's coordinates. */
static voxels voxels_of(const sve_geometry *image, sve_location location, vec3 scale)
{
  voxels self = {.first = vec3_of(image->origin), .steps = sve_grid_directions(image)};
  for (int a = 0; a < 3; ++a) {
    self.lattice.size[a] = sve_grid_samples(image, location, a);
    /* Some files give a single slice no thickness. */
    const double spacing = image->counts[a] == 1 && image->spacing[a] == 0 ? 1 : image->spacing[a];
    self.steps.columns[a] = vec3_scale(spacing, self.steps.columns[a]);
    self.first =
        vec3_add(self.first, self.lattice.size[a] < image->counts[a] ? 0.5 : 0, self.steps.columns[a]);
  }
  for (int i = 0; i < 3; ++i) {
    self.first.at[i] *= scale.at[i];
    for (int a = 0; a < 3; ++a)
      self.steps.columns[a].at[i] *= scale.at[i];
  }
  self.to_indices = mat3_inverse(&self.steps);
  return self;
}

/* The chosen array, or else the only scalar one, as fractions. */
static sve_status read_mask(sve_context *context, sve_pool *pool, const sve_data *source,
                            const sve_settings *settings, sve_field *mask)
{
  sve_array_choice choice = sve_tool_array(settings, "SourceMask");
  const bool chosen = *choice.name;
  char list[SVE_MESSAGE_SIZE / 2] = "";
  int n_scalars = 0;
  for (int k = 0; k < source->n_arrays; ++k)
    if (source->arrays[k].components == 1) {
      sve_append(list, sizeof list, "%s'%s'", n_scalars++ ? ", " : "", source->arrays[k].name);
      choice = chosen ? choice : (sve_array_choice){source->arrays[k].name, source->arrays[k].location};
    }
  const sve_array *array = sve_choose_array(source, choice);
  if (!array || array->components != 1 || (!chosen && n_scalars > 1))
    return sve_fail(context, SVE_ERR_INPUT, "Set SourceMask to a scalar array of Source, which has %s.",
                    *list ? list : "none");
  SVE_TRY(sve_read_field(context, pool, source, choice, "SourceMask", SVE_ONE_COMPONENT, mask));
  const double label = sve_settings_number(settings, "Label");
  for (int64_t i = 0; i < mask->count; ++i)
    mask->values[i] = label != 0 ? mask->values[i] == label : fmin(fmax(mask->values[i], 0), 1);
  return SVE_OK;
}

static const char *world_of(const sve_data *data)
{
  const sve_note *note = sve_data_note(data, SVE_WORLD_NOTE);
  return note && note->texts && note->count == 1 ? note->texts[0] : NULL;
}

static sve_status cover(sve_context *context, sve_pool *pool, const voxels *target, const char *world,
                        const sve_data *source, const sve_settings *settings, double *fraction)
{
  const bool other_world = world && world_of(source) && strcmp(world, world_of(source)) != 0;
  const double factor = sve_settings_number(settings, "SourceScale");
  const double across = other_world || sve_tool_switch(settings, "SourceIsLPS") ? -factor : factor;
  const vec3 scale = {{across, across, factor}};
  if (source->geometry.kind == SVE_IMAGE) {
    sve_field mask = {0};
    SVE_TRY(read_mask(context, pool, source, settings, &mask));
    const voxels own = voxels_of(&source->geometry, mask.location, scale);
    double to_source[12];
    for (int j = 0; j < 4; ++j) {
      const vec3 column =
          mat3_apply(&own.to_indices, j < 3 ? target->steps.columns[j] : vec3_sub(target->first, own.first));
      for (int i = 0; i < 3; ++i)
        to_source[4 * i + j] = column.at[i];
    }
    return sve_lattice_resample(context, &target->lattice, &own.lattice, to_source, mask.values, fraction);
  }
  int64_t n_triangles = 0;
  double *corners = NULL;
  SVE_TRY(sve_closed_surface(context, pool, source, &n_triangles, &corners));
  for (int64_t c = 0; c < 3 * n_triangles; ++c) {
    const vec3 x = {{across * corners[3 * c], across * corners[3 * c + 1], factor * corners[3 * c + 2]}};
    vec3_store(3, mat3_apply(&target->to_indices, vec3_sub(x, target->first)), corners, c);
  }
  return sve_lattice_enclosed_fraction(context, &target->lattice, n_triangles, corners, fraction);
}

static void append_bounds(char text[SVE_MESSAGE_SIZE], const char *before, const sve_geometry *geometry)
{
  box3 box = box3_empty();
  for (int64_t point = 0; point < sve_geometry_count(geometry, SVE_AT_POINTS); ++point) {
    vec3 x = {{0}};
    sve_geometry_point(geometry, point, x.at);
    box3_include(&box, x);
  }
  const double *low = box.low.at, *high = box.high.at;
  sve_append(text, SVE_MESSAGE_SIZE, "%s (%g, %g, %g) to (%g, %g, %g)", before, low[0], low[1], low[2],
             high[0], high[1], high[2]);
}

static sve_status judge_cover(sve_context *context, const sve_geometry *image, const sve_geometry *source,
                              int64_t count, const double *fraction)
{
  bool any = false, all = true;
  for (int64_t i = 0; i < count; ++i) {
    any = any || fraction[i] >= 0.5; /* The default MaskThreshold. */
    all = all && fraction[i] == 1;
  }
  if (any && !all)
    return SVE_OK;
  char text[SVE_MESSAGE_SIZE] = "";
  append_bounds(text, any ? "Source covers every voxel. It spans" : "Source covers no voxel. It spans",
                source);
  append_bounds(text, " and Input", image);
  sve_append(text, sizeof text, ". Check SourceScale, SourceIsLPS and Label.");
  return any ? sve_warn(context, "mask covers all", SVE_NO_FRAME, "%s", text)
             : sve_context_fail(context, SVE_ERR_INPUT, text);
}

static sve_status mask(sve_context *context, sve_pool *pool, const sve_data *image, const sve_data *source,
                       const sve_settings *settings, sve_data *result)
{
  SVE_TRY(sve_data_check(context, source));
  const sve_geometry *grid = &image->geometry;
  if (grid->kind != SVE_IMAGE || source->geometry.kind == SVE_TABLE ||
      sve_geometry_count(grid, SVE_AT_POINTS) == 0 ||
      sve_geometry_count(&source->geometry, SVE_AT_POINTS) == 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Input must be an image, and Source a surface or an image; neither may be empty.");
  sve_location location = image->n_arrays > 0 ? SVE_AT_CELLS : SVE_AT_POINTS;
  for (int k = 0; k < image->n_arrays; ++k)
    location = image->arrays[k].location == SVE_AT_POINTS ? SVE_AT_POINTS : location;
  double *fraction =
      sve_data_add_array(context, result, (sve_array){"FluidFraction", location, .components = 1});
  if (!fraction)
    return SVE_ERR_MEMORY;
  const voxels target = voxels_of(grid, location, (vec3){{1, 1, 1}});
  SVE_TRY(cover(context, pool, &target, world_of(image), source, settings, fraction));
  return judge_cover(context, grid, &source->geometry, sve_geometry_count(grid, location), fraction);
}

sve_status sve_prepare_mask(sve_context *context, const sve_data *image, const sve_data *source,
                            const sve_settings *settings, sve_data *result)
{
  SVE_TRY(sve_tool_begin(context, image, settings, result));
  sve_pool scratch = {0};
  return sve_tool_end(mask(context, &scratch, image, source, settings, result), &scratch, result);
}
