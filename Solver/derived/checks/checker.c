#include "derived/checks/checker.h"

#include "base/kernel.h"

#include <math.h>
#include <string.h>

static void default_to_world(double axes[3][3])
{
  if (vec3_norm(vec3_of(axes[0])) == 0)
    for (int j = 0; j < 3; ++j)
      axes[j][j] = 1;
}

static sve_status set_up(sve_context *context, sve_pool *scratch, sve_checker *checker)
{
  const sve_mesh *mesh = checker->mesh;
  default_to_world(checker->axes);
  default_to_world(checker->image_axes);
  if (mesh->dimension == 2)
    sve_cross(checker->axes[0], checker->axes[1], checker->axes[2]);
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    checker->geometry.size = fmax(checker->geometry.size, mesh->region_diameter[region]);
  for (int64_t s = 0; s < checker->n_samples; ++s)
    checker->n_all_samples += sve_owns(mesh, checker->location, s);
  sve_sum_ranks(mesh, 1, &checker->n_all_samples);
  if (sve_mesh_is_grid(mesh))
    SVE_TRY(sve_check_thickness(context, scratch, mesh, &checker->geometry));
  else if (mesh->dimension == 3)
    checker->geometry.wedge_angle = sve_wedge_angle(mesh);
  return sve_place_probes(context, scratch, checker);
}

sve_status sve_checker_create(sve_context *context, const sve_mesh *mesh, const sve_checker_options *options,
                              sve_checker **checker)
{
  SVE_BEGIN(checker);
  SVE_REQUIRE(mesh && (!options || (unsigned)options->location <= SVE_AT_CELLS));
  sve_checker *made = *checker = sve_object_create(context, sizeof *made);
  if (!made)
    return SVE_ERR_MEMORY;
  made->mesh = mesh;
  if (options) {
    made->location = options->location;
    made->axis = mesh->dimension == 2 ? options->axis : (sve_symmetry_axis){0};
    memcpy(made->axes, options->axes, sizeof made->axes);
    memcpy(made->image_axes, options->image_axes, sizeof made->image_axes);
  }
  made->n_samples = sve_mesh_count(mesh, made->location);
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = set_up(context, &scratch, made);
  sve_pool_release(&scratch);
  if (status != SVE_OK) {
    sve_checker_destroy(made);
    *checker = NULL;
  }
  return status;
}

void sve_checker_destroy(sve_checker *checker)
{
  if (checker)
    sve_pool_release(&checker->pool);
}

sve_geometry_report sve_checker_geometry(const sve_checker *checker)
{
  return checker ? checker->geometry : (sve_geometry_report){0};
}

/* The greatest square of a speed, and then of each component its greatest value and that of its negative. */
SVE_KERNEL void find_extremes(int d, const sve_checker *checker, const double *velocity, sve_range samples,
                              double greatest[7])
{
  const int64_t *region = sve_mesh_regions(checker->mesh, checker->location);
  double peak = 0, high[3] = {0}, low[3] = {0};
  for (int64_t s = samples.begin; s < samples.end; ++s) {
    double square = 0;
    SVE_EACH (j, d) {
      const double u = velocity[s * d + j];
      square += u * u;
      high[j] = u > high[j] ? u : high[j];
      low[j] = u < low[j] ? u : low[j];
    }
    if (square > peak && region[s] >= 0 && sve_owns(checker->mesh, checker->location, s))
      peak = square;
  }
  greatest[0] = peak;
  SVE_EACH (j, d) {
    greatest[1 + 2 * j] = high[j];
    greatest[2 + 2 * j] = -low[j];
  }
}

sve_velocity_report sve_checker_velocity(const sve_checker *checker, const double *velocity)
{
  return sve_checker_stereo(checker, velocity, NULL);
}

sve_velocity_report sve_checker_stereo(const sve_checker *checker, const double *velocity,
                                       const double *across)
{
  if (!checker || !velocity)
    return (sve_velocity_report){0};
  double greatest[7] = {0};
#pragma omp parallel reduction(max : greatest[:7]) if (checker->n_samples > 2LL * SVE_PARALLEL_CELLS)
  SVE_IN_DIMENSION(checker->mesh->dimension, find_extremes, checker, velocity,
                   sve_thread_range(checker->n_samples), greatest);
  sve_max_ranks(checker->mesh, 7, greatest);
  sve_velocity_report report = {.peak_speed = sqrt(greatest[0]), .source = {0, 1, 2}, .sign = {1, 1, 1}};
  sve_readings readings;
  sve_read_probes(checker, SVE_MAX_PROBES, velocity, across, &readings);
  report.noise = readings.noise;
  sve_check_aliasing(checker, velocity, &greatest[1], &report);
  sve_check_dropouts(checker, velocity, &report);
  sve_check_axisymmetry(checker, &readings, &report);
  sve_check_divergence(checker, &readings, &report);
  return report;
}
