/* Up to four frames' loads and solutions, one in each lane of a vector. Spare lanes repeat the last frame. */
#ifndef SVE_LINALG_FRAME_GROUP_H
#define SVE_LINALG_FRAME_GROUP_H

#include "base/fours.h"
#include "linalg/face_space.h"
#include "linalg/stress_system.h"

enum { SVE_GROUP_LANES = 4 };

typedef struct {
  int count;
  bool has_moment;
  const double *force[SVE_GROUP_LANES], *load[SVE_GROUP_LANES], *moment[SVE_GROUP_LANES];
  double *stress[SVE_GROUP_LANES], *residual[SVE_GROUP_LANES];
} sve_frame_group;

/* The first of `count` frames. */
static inline sve_frame_group sve_group_frames(int count, const sve_stress_load *loads,
                                               const sve_stress_solution *solutions)
{
  sve_frame_group group = {.count = count < SVE_GROUP_LANES ? count : SVE_GROUP_LANES};
  for (int lane = 0; lane < SVE_GROUP_LANES; ++lane) {
    const int k = lane < group.count ? lane : group.count - 1;
    group.force[lane] = loads[k].force;
    group.load[lane] = loads[k].stress;
    group.moment[lane] = loads[k].moment;
    group.has_moment |= group.moment[lane] != NULL;
    group.stress[lane] = solutions[k].stress;
    group.residual[lane] = solutions[k].residual;
  }
  return group;
}

#define SVE_IN_FRAMES(arrays, k)                                                                             \
  {                                                                                                          \
    (arrays)[0] + (k), (arrays)[1] + (k), (arrays)[2] + (k), (arrays)[3] + (k)                               \
  }

SVE_SPECIALISED void sve_read_frames(const int width, const double *const *arrays, int64_t entry, sve_four *x)
{
  sve_load_fours(width, (const double *const[])SVE_IN_FRAMES(arrays, entry * width), x);
}

SVE_SPECIALISED void sve_read_moments(const int d, const sve_frame_group *group, int64_t cell,
                                      sve_four *moment)
{
  const double *from[SVE_GROUP_LANES];
  SVE_EACH (lane, SVE_GROUP_LANES)
    from[lane] = group->moment[lane] ? &group->moment[lane][cell * d * d] : sve_zeros;
  sve_load_fours(d * d, from, moment);
}

/* Whatever the spare lanes hold is lost: sve_store_fours() writes them before the frame that they repeat. */
SVE_SPECIALISED void sve_write_frames(const int d, const sve_frame_group *group, int64_t cell,
                                      const sve_four *stress, const sve_four *residual)
{
  sve_store_fours(d * d, stress, (double *const[])SVE_IN_FRAMES(group->stress, cell * d * d));
  sve_store_fours(d, residual, (double *const[])SVE_IN_FRAMES(group->residual, cell * d));
}

/* Adds `count` lanes to the d rows of a face in a block. If it is `shared`, another thread may do so too. */
SVE_SPECIALISED void sve_add_to_face(const int d, int64_t width, int count, bool shared,
                                     const sve_four *values, double *rows)
{
  SVE_EACH (i, d)
    if (count == SVE_GROUP_LANES && !shared)
      *(sve_four *)&rows[i * width] += values[i];
    else
      for (int lane = 0; lane < count; ++lane)
        sve_face_add(shared, &rows[i * width + lane], values[i][lane]);
}

#endif
