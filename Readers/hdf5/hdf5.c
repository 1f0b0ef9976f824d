/* 4D flow from HDF5 in the layout of 4DFlowNet: u, v and w of the shape (t, x, y, z), and dx. */
#include "format.h"
#include "hdf5/sets.h"

#include <math.h>
#include <string.h>
#include <sve/units.h>

enum { N_COMPONENTS = 3, N_VOLUMES = 5 };
static const struct {
  const char *stored, *shown;
} volumes[N_VOLUMES] = {{"u", ""}, {"v", ""}, {"w", ""}, {"mask", "Mask"}, {"mag_u", "Magnitude"}};

static sve_status find_shape(sve_context *context, const sve_hdf5_file *file, const char *name,
                             hsize_t shape[SVE_HDF5_AXES])
{
  int rank;
  SVE_TRY(sve_hdf5_shape(context, file, name, &rank, shape));
  if (rank < 3 || rank > 4 || shape[0] < 1 || shape[0] > SVE_MOST_FRAMES)
    return sve_fail(context, SVE_ERR_INPUT,
                    "'%s' must have the shape (t, x, y, z) or (x, y, z), with at most a million frames.",
                    name);
  return sve_check_grid_size(context, (double[]){(double)shape[1], (double)shape[2], (double)shape[3]});
}

/* The shape of u, once the other volumes are seen to fit it. */
static sve_status check_shapes(sve_context *context, const sve_hdf5_file *file, hsize_t shape[SVE_HDF5_AXES])
{
  SVE_TRY(find_shape(context, file, "u", shape));
  for (int k = 1; k < N_VOLUMES; ++k) {
    hsize_t other[SVE_HDF5_AXES];
    if (k >= N_COMPONENTS && !sve_hdf5_has(file, volumes[k].stored))
      continue;
    SVE_TRY(find_shape(context, file, volumes[k].stored, other));
    other[0] = k >= N_COMPONENTS && other[0] == 1 ? shape[0] : other[0];
    if (memcmp(other, shape, sizeof other) != 0)
      return sve_fail(context, SVE_ERR_INPUT, "'%s' and 'u' differ in shape. Save them on one grid.",
                      volumes[k].stored);
  }
  return SVE_OK;
}

/* dx is one size or three, once or for each frame. */
static sve_status read_voxel_size(sve_context *context, sve_hdf5_file *file, double size[3])
{
  if (!sve_hdf5_has(file, "dx"))
    return sve_fail(context, SVE_ERR_INPUT, "the file has no data set 'dx'. Set VoxelSize.");
  int64_t count;
  double *dx;
  SVE_TRY(sve_hdf5_read_list(context, file, "dx", &count, &dx));
  const int period = count % 3 == 0 ? 3 : 1;
  for (int64_t k = period; k < count; ++k)
    if (dx[k] != dx[k - period])
      return sve_fail(context, SVE_ERR_INPUT, "'dx' is not one voxel size for all frames. Set VoxelSize.");
  for (int a = 0; a < 3; ++a)
    size[a] = dx[a % period];
  return SVE_OK;
}

static sve_status describe(sve_context *context, sve_hdf5_file *file, sve_recording *recording)
{
  hsize_t shape[SVE_HDF5_AXES];
  SVE_TRY(check_shapes(context, file, shape));
  sve_geometry *grid = recording->state = SVE_TAKE(&recording->pool, 1, sve_geometry);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  double *size =
      memcpy(grid->spacing, sve_settings_numbers(recording->settings, "VoxelSize"), sizeof grid->spacing);
  if (size[0] == 0 && size[1] == 0 && size[2] == 0)
    SVE_TRY(read_voxel_size(context, file, size));
  for (int a = 0; a < 3; ++a) {
    if (!(size[a] > 0 && isfinite(size[a])))
      return sve_fail(context, SVE_ERR_INPUT, "a voxel size is %g. Set VoxelSize to three sizes above 0.",
                      size[a]);
    size[a] *= sve_unit_size(SVE_LENGTH, sve_settings_text(recording->settings, "LengthUnit"));
    grid->counts[a] = (int64_t)shape[a + 1];
  }
  recording->n_frames = (int64_t)shape[0];
  return SVE_OK;
}

static sve_status read_volumes(sve_context *context, sve_hdf5_file *file, const sve_recording *recording,
                               int64_t index, sve_data *frame)
{
  hsize_t shape[SVE_HDF5_AXES];
  SVE_TRY(check_shapes(context, file, shape));
  frame->geometry = *(const sve_geometry *)recording->state;
  for (int a = 0; a < SVE_HDF5_AXES; ++a)
    if ((int64_t)shape[a] != (a ? frame->geometry.counts[a - 1] : recording->n_frames))
      return sve_fail(context, SVE_ERR_INPUT, "the file has changed since it was opened. Reload it.");
  double *velocity = sve_add_doubles(context, frame, "Velocity", N_COMPONENTS, SVE_ACTIVE_VECTORS);
  if (!velocity)
    return SVE_ERR_MEMORY;
  for (int c = 0; c < N_COMPONENTS; ++c)
    SVE_TRY(sve_hdf5_read_volume(context, file, volumes[c].stored, index, N_COMPONENTS, velocity + c));
  const double speed = sve_unit_size(SVE_SPEED, sve_settings_text(recording->settings, "VelocityUnit"));
  for (int64_t i = N_COMPONENTS * sve_geometry_count(&frame->geometry, SVE_AT_POINTS); i-- > 0;)
    velocity[i] *= speed;
  for (int k = N_COMPONENTS; k < N_VOLUMES; ++k)
    if (sve_hdf5_has(file, volumes[k].stored)) {
      double *values = sve_add_doubles(context, frame, volumes[k].shown, 1, SVE_NO_ROLE);
      SVE_TRY(values ? sve_hdf5_read_volume(context, file, volumes[k].stored, index, 1, values)
                     : SVE_ERR_MEMORY);
    }
  return SVE_OK;
}

static bool recognises_hdf5(const char *path)
{
  sve_hdf5_file file;
  const bool flow = sve_hdf5_open(NULL, path, &file) == SVE_OK && sve_hdf5_has(&file, "u") &&
                    sve_hdf5_has(&file, "v") && sve_hdf5_has(&file, "w");
  sve_hdf5_close(&file);
  return flow;
}

static sve_status open_hdf5(sve_context *context, sve_recording *recording)
{
  sve_hdf5_file file;
  sve_status status = sve_hdf5_open(context, recording->files[0], &file);
  if (status == SVE_OK)
    status = describe(context, &file, recording);
  sve_hdf5_close(&file);
  return status;
}

static sve_status read_hdf5(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  sve_hdf5_file file;
  sve_status status = sve_hdf5_open(context, recording->files[0], &file);
  if (status == SVE_OK)
    status = read_volumes(context, &file, recording, index, frame);
  sve_hdf5_close(&file);
  return status;
}

const sve_format sve_hdf5_format = {
    .recognises = recognises_hdf5, .open = open_hdf5, .read = read_hdf5, .one_file = true};
