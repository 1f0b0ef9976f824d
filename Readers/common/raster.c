#include "common/raster.h"

#include "common/files.h"

#include <sve/readers.h>

/* Of the cosine between two axes. Headers keep as few as four digits of a direction. */
static const double MOST_SHEAR = 1e-3;

static double count_bytes(const sve_raster *raster)
{
  double bytes = (double)sve_number_size(raster->type);
  for (int a = 0; a < SVE_RASTER_AXES; ++a)
    bytes *= (double)raster->counts[a];
  return bytes;
}

static sve_status check_size(sve_context *context, const sve_raster *raster)
{
  const int64_t *n = raster->counts;
  SVE_TRY(sve_check_grid_size(context, (double[]){(double)n[0], (double)n[1], (double)n[2]}));
  if (raster->numbers)
    return SVE_OK;
  FILE *file;
  int64_t size;
  SVE_TRY(sve_open_file(context, raster->path, &file, &size));
  fclose(file);
  const double room = ((double)size - (double)raster->offset) * (raster->gzipped ? SVE_BEST_COMPRESSION : 1);
  if (raster->offset >= 0 && raster->skip >= 0 && (double)raster->skip + count_bytes(raster) <= room)
    return SVE_OK;
  return sve_fail(
      context, SVE_ERR_INPUT,
      "the header announces %.15g bytes of voxels, but the file has %lld. It is truncated: copy or "
      "convert it again.",
      count_bytes(raster), (long long)size);
}

sve_status sve_raster_place(sve_context *context, sve_raster *raster, const vec3 steps[3], vec3 origin)
{
  SVE_TRY(check_size(context, raster));
  sve_geometry *grid = &raster->grid;
  origin = vec3_add(origin, raster->reversed ? (double)raster->counts[2] - 1 : 0, steps[2]);
  for (int a = 0; a < 3; ++a) {
    grid->counts[a] = raster->counts[a];
    grid->origin[a] = origin.at[a];
    grid->spacing[a] = vec3_norm(steps[a]);
    for (int i = 0; i < 3; ++i)
      grid->axes[a][i] = (a == 2 && raster->reversed ? -1 : 1) * steps[a].at[i] / grid->spacing[a];
    if (!(grid->spacing[a] > 0 && isfinite(grid->spacing[a] + origin.at[a]) &&
          fabs(vec3_dot(vec3_unit(steps[a]), vec3_unit(steps[(a + 1) % 3]))) < MOST_SHEAR))
      return sve_fail(context, SVE_ERR_INPUT,
                      "the affine is sheared or singular. Resample the image onto rectangular voxels.");
  }
  return SVE_OK;
}

vec3 sve_raster_axis(const sve_raster *raster, int axis)
{
  return vec3_scale(axis == 2 && raster->reversed ? -1 : 1, vec3_of(raster->grid.axes[axis]));
}

/* `count` numbers from the `first`, which is 0 in a gzipped file. */
static sve_status load(sve_context *context, sve_pool *pool, const sve_raster *raster, int64_t first,
                       int64_t count, const char **numbers)
{
  const int64_t size = (int64_t)sve_number_size(raster->type), lead = raster->gzipped ? raster->skip : 0;
  char *bytes = SVE_TAKE(pool, lead + count * size, char);
  if (!bytes)
    return sve_out_of_memory(context, (double)(count * size));
  FILE *file;
  SVE_TRY(sve_open_file(context, raster->path, &file, NULL));
  sve_status status = SVE_OK;
  if (!sve_seek(file, raster->offset + raster->skip - lead + first * size) ||
      (!raster->gzipped && fread(bytes, size, count, file) != (size_t)count))
    status = sve_fail(context, SVE_ERR_FILE, "the file is truncated or damaged.");
  else if (raster->gzipped)
    status = sve_inflate_file(context, file, false, bytes, lead + count * size);
  fclose(file);
  if (raster->swapped)
    sve_swap_bytes(bytes + lead, count, size);
  *numbers = bytes + lead;
  return status;
}

static sve_status read_components(sve_context *context, sve_pool *pool, sve_pool *scratch, sve_raster *raster,
                                  int64_t frame, int stride, double *values)
{
  const int64_t *n = raster->counts, *step = raster->steps, size = (int64_t)sve_number_size(raster->type);
  const int64_t voxels = n[0] * n[1] * n[2], total = voxels * n[SVE_FRAME_AXIS] * n[SVE_COMPONENT_AXIS];
  const int64_t span = 1 + (n[0] - 1) * step[0] + (n[1] - 1) * step[1] + (n[2] - 1) * step[2];
  const char *all = raster->numbers;
  if (!all && (raster->gzipped || span > voxels * n[SVE_COMPONENT_AXIS])) {
    const bool keep = n[SVE_FRAME_AXIS] > 1;
    SVE_TRY(load(context, keep ? pool : scratch, raster, 0, total, &all));
    raster->numbers = keep ? all : NULL;
  }
  for (int64_t c = 0; c < n[SVE_COMPONENT_AXIS]; ++c) {
    const int64_t first = frame * step[SVE_FRAME_AXIS] + c * step[SVE_COMPONENT_AXIS];
    const char *numbers = all ? all + first * size : NULL;
    if (!all)
      SVE_TRY(load(context, scratch, raster, first, span, &numbers));
    const int64_t steps[3] = {step[0], step[1], raster->reversed ? -step[2] : step[2]};
    numbers += raster->reversed ? (n[2] - 1) * step[2] * size : 0;
    sve_gather_grid(n, raster->type, numbers, steps, stride, values + c);
    for (int64_t i = 0; i < voxels; ++i)
      values[stride * i + c] = raster->slope * values[stride * i + c] + raster->intercept;
  }
  return SVE_OK;
}

sve_status sve_raster_read(sve_context *context, sve_pool *pool, sve_raster *raster, int64_t frame,
                           int stride, double *values)
{
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = read_components(context, pool, &scratch, raster, frame, stride, values);
  sve_pool_release(&scratch);
  return status;
}
