/* The parts of the data checks. */
#ifndef SVE_DERIVED_CHECKS_CHECKER_H
#define SVE_DERIVED_CHECKS_CHECKER_H

#include "base/vector.h"
#include "mesh/halo/halo.h"

#include <sve/checks.h>

enum { SVE_MAX_PROBES = 768, SVE_PROBE_CAPACITY = 96, SVE_MISFIT = 3 };
/* PIV windows that overlap by 75% make noise 4.4 times as steep as its misfit tells. A gradient under this
 * many times the misfit may be noise. */
#define SVE_NOISE_FACTOR 5.0
/* What a finding must exceed, in standard deviations. */
#define SVE_DEVIATIONS_OF_CHANCE 4.0
/* Differences under this part of a value may be the rounding of a file. */
#define SVE_SINGLE_PRECISION 1e-6

/* A quadratic fit around its first sample. The stencils in `weight` are scaled so that white noise of
 * deviation 1 gives deviation 1: in the sample's misfit, and in the divergence. */
typedef struct {
  int count;
  double length; /* What the gradient is multiplied by to that end: a few samples' spacing. */
  int64_t sample[SVE_PROBE_CAPACITY];
  double weight[SVE_PROBE_CAPACITY][4]; /* d/dx, d/dy, d/dz, misfit. */
  double laplacian[SVE_PROBE_CAPACITY]; /* Times `length`, as the gradient is. */
} sve_probe;

struct sve_checker {
  sve_pool pool;
  const sve_mesh *mesh;
  sve_location location;
  int64_t n_samples;
  double n_all_samples; /* On all ranks. */
  double axes[3][3];    /* Of the mesh, in the world. In 2D the last is the plane's normal. */
  double image_axes[3][3];
  sve_symmetry_axis axis;
  sve_geometry_report geometry;
  int n_probes;
  sve_probe *probes;
};

/* What one probe finds in one frame. */
typedef struct {
  const sve_probe *probe;
  vec3 x, u;        /* In 2D, u ends with the component across the plane. */
  double fit[3][4]; /* Row i is the gradient of component i times the probe's length, and its misfit. */
  double misfit;    /* The mean square of the misfits of the d components. */
  double trust;     /* From 0 to 1: low where the samples do not resolve the flow. */
} sve_reading;

typedef struct {
  double independent; /* How many of the readings on all ranks have samples of their own. */
  double noise;       /* The deviation of a component. */
  sve_reading at[SVE_MAX_PROBES];
  const sve_reading *end; /* Of those on this rank. Probes that meet a NaN are left out. */
} sve_readings;

sve_status sve_place_probes(sve_context *context, sve_pool *scratch, sve_checker *checker);
/* The rows of a reading's `fit`, for a field of `width` components. */
void sve_probe_fit(const sve_probe *probe, int width, const double *field, double fit[][4]);
/* Reads up to `wanted` of the probes, evenly spread. `across` may be NULL. */
void sve_read_probes(const sve_checker *checker, int wanted, const double *velocity, const double *across,
                     sve_readings *readings);

static inline double sve_reading_divergence(const sve_reading *reading)
{
  return reading->fit[0][0] + reading->fit[1][1] + reading->fit[2][2];
}

/* The component i of (direction . grad) u, times the probe's length. */
static inline double sve_reading_along(const sve_reading *reading, int i, vec3 direction)
{
  return sve_dot(3, reading->fit[i], direction.at);
}

/* Whether a model that leaves the divergence's energy `after` takes away most of what noise does not explain
 * of `before`. */
bool sve_explains_divergence(const sve_checker *checker, double before, double after, double noise);

sve_status sve_check_thickness(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                               sve_geometry_report *report);
/* Of a 3D mesh, for the geometry's report. */
double sve_wedge_angle(const sve_mesh *mesh);

/* Each of these needs what those before it add to the report, and its peak speed and noise. extremes[2 j] and
 * extremes[2 j + 1] are the greatest of 0 and u_j, and of 0 and -u_j. */
void sve_check_aliasing(const sve_checker *checker, const double *velocity, const double *extremes,
                        sve_velocity_report *report);
void sve_check_dropouts(const sve_checker *checker, const double *velocity, sve_velocity_report *report);
/* About the checker's own axis, this also adds v / r to the readings' radial slope of v. */
void sve_check_axisymmetry(const sve_checker *checker, sve_readings *readings, sve_velocity_report *report);
void sve_check_divergence(const sve_checker *checker, const sve_readings *readings,
                          sve_velocity_report *report);

#endif
