/* 4D flow from HDF5 in the layout of 4DFlowNet: u, v and w of the shape (t, x, y, z), and dx.
 * Its scripts, and those of WSSNet, may add origin and triggerTimes. */
#include "hdf5/proptv.h"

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

/* One number or three, once or for each frame. */
static sve_status read_triple(sve_context *context, sve_hdf5_file *file, const char *name, const char *fault,
                              double triple[3])
{
  int64_t count;
  double *values;
  SVE_TRY(sve_hdf5_read_list(context, file, name, &count, &values));
  const int period = count % 3 == 0 ? 3 : 1;
  for (int64_t k = 0; k < count; ++k)
    if (!isfinite(values[k]) || values[k] != values[k % period])
      return sve_fail(context, SVE_ERR_INPUT, "'%s' is not one %s.", name, fault);
  for (int a = 0; a < 3; ++a)
    triple[a] = values[a % period];
  return SVE_OK;
}

/* Trigger times are in ms. Some scripts store the frames' numbers in their place, and some seconds. */
static sve_status read_times(sve_context *context, sve_hdf5_file *file, sve_recording *recording,
                             bool *numbered)
{
  int64_t count;
  double *stored;
  SVE_TRY(sve_hdf5_read_list(context, file, "triggerTimes", &count, &stored));
  const double step = count > 1 ? (stored[count - 1] - stored[0]) / (double)(count - 1) : NAN;
  *numbered = step == 1;
  if (*numbered || sve_settings_number(recording->settings, "FrameInterval") > 0)
    return SVE_OK;
  if (count != recording->n_frames)
    return sve_warn(
        context, "assumed frame interval", SVE_NO_FRAME,
        "%s has %lld triggerTimes for %lld frames, so those count 0, 1, 2. Set FrameInterval, in s.",
        recording->files[0], (long long)count, (long long)recording->n_frames);
  const bool seconds = step > 0 && step < 1;
  recording->times = SVE_TAKE(&recording->pool, count, double);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  for (int64_t k = 0; k < count; ++k)
    recording->times[k] = stored[k] * sve_unit_size(SVE_TIME, seconds ? "s" : "ms");
  return !seconds
             ? SVE_OK
             : sve_warn(
                   context, "assumed frame interval", SVE_NO_FRAME,
                   "%s has triggerTimes %g apart, which were taken for s and not for ms. Set FrameInterval.",
                   recording->files[0], step);
}

/* 4DFlowNet's script for DICOM stacks the slices along the first axis, but puts their thickness last in dx.
 * Its files have trigger times and the magnitude or VENC, and no origin. Pixels are nearly always square, so
 * a dx that ends in two equal sizes is in order. */
static sve_status read_voxel_size(sve_context *context, sve_hdf5_file *file, const sve_recording *recording,
                                  bool triggered, double size[3])
{
  if (!sve_hdf5_has(file, "dx"))
    return sve_fail(context, SVE_ERR_INPUT, "the file has no data set 'dx'. Set VoxelSize.");
  SVE_TRY(read_triple(context, file, "dx", "voxel size for all frames. Set VoxelSize", size));
  if (!triggered || size[1] == size[2] || sve_hdf5_has(file, "origin") ||
      !(sve_hdf5_has(file, "venc_u") || sve_hdf5_has(file, "mag_u")))
    return SVE_OK;
  memcpy(size, (double[]){size[2], size[0], size[1]}, 3 * sizeof *size);
  return sve_warn(
      context, "assumed voxel size", SVE_NO_FRAME,
      "%s seems to be from 4DFlowNet's DICOM script, whose dx has the slices' thickness last while they are "
      "the first axis. The voxel was taken as %g x %g x %g. Set VoxelSize to confirm or change that.",
      recording->files[0], size[0], size[1], size[2]);
}

static sve_status describe(sve_context *context, sve_hdf5_file *file, sve_recording *recording)
{
  hsize_t shape[SVE_HDF5_AXES];
  SVE_TRY(check_shapes(context, file, shape));
  recording->n_frames = (int64_t)shape[0];
  sve_geometry *grid = recording->state = SVE_TAKE(&recording->pool, 1, sve_geometry);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  const bool timed = sve_hdf5_has(file, "triggerTimes");
  bool numbered = false;
  if (timed)
    SVE_TRY(read_times(context, file, recording, &numbered));
  if (sve_hdf5_has(file, "origin"))
    SVE_TRY(
        read_triple(context, file, "origin", "place for all frames. Correct it, or remove it", grid->origin));
  double *size =
      memcpy(grid->spacing, sve_settings_numbers(recording->settings, "VoxelSize"), sizeof grid->spacing);
  if (size[0] == 0 && size[1] == 0 && size[2] == 0)
    SVE_TRY(read_voxel_size(context, file, recording, timed && !numbered, size));
  const double metres = sve_unit_size(SVE_LENGTH, sve_settings_text(recording->settings, "LengthUnit"));
  for (int a = 0; a < 3; ++a) {
    if (!(size[a] > 0))
      return sve_fail(context, SVE_ERR_INPUT, "a voxel size is %g. Set VoxelSize to three sizes above 0.",
                      size[a]);
    size[a] *= metres;
    grid->origin[a] *= metres;
    grid->counts[a] = (int64_t)shape[a + 1];
  }
  return SVE_OK;
}

static sve_status read_volumes(sve_context *context, sve_hdf5_file *file, sve_recording *recording,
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
    SVE_TRY(sve_hdf5_read_volume(context, recording, file, volumes[c].stored, c, index, N_COMPONENTS,
                                 velocity + c));
  const double speed = sve_unit_size(SVE_SPEED, sve_settings_text(recording->settings, "VelocityUnit"));
  for (int64_t i = N_COMPONENTS * sve_geometry_count(&frame->geometry, SVE_AT_POINTS); i-- > 0;)
    velocity[i] *= speed;
  for (int k = N_COMPONENTS; k < N_VOLUMES; ++k)
    if (sve_hdf5_has(file, volumes[k].stored)) {
      double *values = sve_add_doubles(context, frame, volumes[k].shown, 1, SVE_NO_ROLE);
      SVE_TRY(values ? sve_hdf5_read_volume(context, recording, file, volumes[k].stored, k, index, 1, values)
                     : SVE_ERR_MEMORY);
    }
  return SVE_OK;
}

static bool recognises_hdf5(const char *path)
{
  sve_hdf5_file file;
  const bool flow = sve_hdf5_open(NULL, path, &file) == SVE_OK &&
                    ((sve_hdf5_has(&file, "u") && sve_hdf5_has(&file, "v") && sve_hdf5_has(&file, "w")) ||
                     sve_is_proptv(&file));
  sve_hdf5_close(&file);
  return flow;
}

static sve_status open_hdf5(sve_context *context, sve_recording *recording)
{
  sve_hdf5_file file;
  sve_status status = sve_hdf5_open(context, recording->files[0], &file);
  if (status == SVE_OK)
    status = (sve_is_proptv(&file) ? sve_open_proptv : describe)(context, &file, recording);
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
