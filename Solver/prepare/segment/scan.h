/* A scan as the segmentation sees it. All lengths are in voxels, along the image's axes. */
#ifndef SVE_PREPARE_SEGMENT_SCAN_H
#define SVE_PREPARE_SEGMENT_SCAN_H

#include "prepare/tool.h"

/* The mean over time and five cosines hold most of a heart beat, and a small part of the noise. */
enum { SVE_MOST_MODES = 6 };

/* The least number of voxels that make a vessel, a body or a hole in their own right: 3 x 3 x 3. */
enum { SVE_SMALLEST_PIECE = 27 };

/* A patch of the wall reads the cube that reaches so far from its voxel. */
enum { SVE_PATCH_REACH = 3 };

typedef struct {
  int64_t size[3], count;
  mat3 steps; /* From one voxel to the next along each axis, in the world. */
  int n_modes;
  float *modes;      /* For each voxel and mode, the world's 3 components of the velocity. */
  double *magnitude; /* Its mean over time; or NULL. */
  uint8_t *known;    /* 0 where there is no velocity, or none that belongs to this vessel or its wall. */
  /* Means over time; NULL in a scan that only serves to judge a mask. */
  double *energy;   /* |u|^2. */
  double *products; /* For each voxel and axis, u . (u of the next voxel). Noise averages out of these. */
  /* Without a magnitude, 1 / the velocity's noise, which a scanner makes proportional to it; or NULL. */
  double *quietness;
} sve_scan;

/* For an image whose velocity lies at `location`: with no memory, and with that of `modes` and `known`. */
sve_scan sve_scan_describe(const sve_geometry *image, sve_location location, int n_modes);
sve_status sve_scan_start(sve_context *context, sve_pool *pool, const sve_geometry *image,
                          sve_location location, int n_modes, sve_scan *scan);

/* Reads every frame once. `first` is frame 0, and `velocity` the array found in it. */
sve_status sve_scan_read(sve_context *context, sve_pool *pool, const sve_source *source,
                         const sve_data *first, sve_array_choice velocity, const sve_settings *settings,
                         sve_scan *scan);

static inline float *sve_scan_modes(const sve_scan *scan, int64_t voxel)
{
  return &scan->modes[voxel * scan->n_modes * 3];
}

static inline int64_t sve_scan_stride(const sve_scan *scan, int axis)
{
  return axis == 0 ? 1 : axis == 1 ? scan->size[0] : scan->size[0] * scan->size[1];
}

/* The voxel beyond face 2 axis + (0 below, 1 above); -1 at the edge of the image. */
static inline int64_t sve_scan_beyond(const sve_scan *scan, int64_t voxel, int face)
{
  const int64_t stride = sve_scan_stride(scan, face / 2), place = voxel / stride % scan->size[face / 2];
  return face % 2    ? (place + 1 < scan->size[face / 2] ? voxel + stride : -1)
         : place > 0 ? voxel - stride
                     : -1;
}

/* A walk over the voxels of a cube, as far as it lies in the image. */
typedef struct {
  int64_t voxel;              /* -1 at the end. */
  int at[3], low[3], high[3]; /* From the cube's centre. */
} sve_near;

static inline sve_near sve_near_first(const sve_scan *scan, int64_t centre, int reach)
{
  sve_near near = {.voxel = centre};
  for (int a = 0; a < 3; ++a) {
    const int64_t before = centre / sve_scan_stride(scan, a) % scan->size[a],
                  after = scan->size[a] - 1 - before;
    near.at[a] = near.low[a] = before < reach ? -(int)before : -reach;
    near.high[a] = after < reach ? (int)after : reach;
    near.voxel += near.low[a] * sve_scan_stride(scan, a);
  }
  return near;
}

static inline void sve_near_next(const sve_scan *scan, sve_near *near)
{
  for (int a = 0; a < 3; ++a) {
    if (near->at[a] < near->high[a]) {
      ++near->at[a];
      near->voxel += sve_scan_stride(scan, a);
      return;
    }
    near->voxel -= (near->high[a] - near->low[a]) * sve_scan_stride(scan, a);
    near->at[a] = near->low[a];
  }
  near->voxel = -1;
}

static inline vec3 sve_near_offset(const sve_near *near)
{
  return (vec3){{near->at[0], near->at[1], near->at[2]}};
}

#define SVE_EACH_NEAR(near, scan, centre, reach)                                                             \
  for (sve_near(near) = sve_near_first(scan, centre, reach); (near).voxel >= 0; sve_near_next(scan, &(near)))

#endif
