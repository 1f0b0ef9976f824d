/* A flow that runs into a voxel must leave it again. Where a fast one seems to stop dead, the data has a
 * dropout or has ended, and the pressure shows a stagnation peak that is not there. */
#include "derived/checks/checker.h"

#include "base/kernel.h"
#include "base/vector.h"
#include "derived/samples.h"
#include "mesh/halo/halo.h"

#include <math.h>

static const double FAST_OVER_PEAK = 0.35, FAST_OVER_NOISE = 10, STILL_OVER_FAST = 0.03,
                    LEAST_ALIGNMENT = 0.95;
enum { FEWEST_STOPS = 4 }; /* The lid of a cavity has two true ones. */

/* A zero at the fluid's edge may lie on a wall. One further in is a body with no mask, or missing data. */
static bool is_inner_zero(const sve_checker *checker, double speed, int64_t sample)
{
  int64_t neighbours[SVE_MAX_NEIGHBOURS];
  return speed == 0 && sve_sample_neighbours(checker->mesh, checker->location, sample, neighbours) ==
                           2 * checker->mesh->dimension;
}

/* How many fast flows end at this sample. */
static int count_stops(const sve_checker *checker, const double *velocity, double fast, int64_t sample)
{
  const int d = checker->mesh->dimension;
  const double *x = sve_mesh_positions(checker->mesh, checker->location);
  const double here = vec3_norm(vec3_load(d, velocity, sample));
  int64_t neighbours[SVE_MAX_NEIGHBOURS];
  const int n = sve_sample_neighbours(checker->mesh, checker->location, sample, neighbours);
  int stops = 0;
  for (int k = 0; k < n; ++k) {
    const vec3 u = vec3_load(d, velocity, neighbours[k]);
    const double speed = vec3_norm(u);
    if (speed > fast && here < STILL_OVER_FAST * speed) {
      const vec3 step = vec3_unit(vec3_sub(vec3_load(d, x, neighbours[k]), vec3_load(d, x, sample)));
      stops += fabs(vec3_dot(u, step)) > LEAST_ALIGNMENT * speed || is_inner_zero(checker, here, sample);
    }
  }
  return stops;
}

void sve_check_dropouts(const sve_checker *checker, const double *velocity, sve_velocity_report *report)
{
  const sve_mesh *mesh = checker->mesh;
  const int d = mesh->dimension;
  if (!sve_mesh_is_grid(mesh) || checker->location != SVE_AT_CELLS)
    return;
  const double fast = fmax(FAST_OVER_PEAK * report->peak_speed, FAST_OVER_NOISE * report->noise);
  const double still = STILL_OVER_FAST * report->peak_speed;
  double stops = 0;
#pragma omp parallel for reduction(+ : stops) if (checker->n_samples > 2LL * SVE_PARALLEL_CELLS)
  for (int64_t s = 0; s < checker->n_samples; ++s) {
    const double *u = &velocity[s * d];
    if (u[0] * u[0] + u[1] * u[1] + (d == 3 ? u[2] * u[2] : 0) < still * still &&
        sve_owns(mesh, SVE_AT_CELLS, s))
      stops += count_stops(checker, velocity, fast, s);
  }
  sve_sum_ranks(mesh, 1, &stops);
  report->stops = (int64_t)stops;
  report->drops_out = report->stops >= FEWEST_STOPS && !report->aliased;
}
