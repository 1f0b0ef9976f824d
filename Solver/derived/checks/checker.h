/* The parts of the data checks. */
#ifndef SVE_DERIVED_CHECKS_CHECKER_H
#define SVE_DERIVED_CHECKS_CHECKER_H

#include "mesh/halo/halo.h"

#include <sve/checks.h>

enum { SVE_MAX_PROBES = 768, SVE_PROBE_CAPACITY = 96 };

/* A quadratic fit around one sample. Both stencils are scaled so that white noise of deviation 1 gives
 * deviation 1: in the sample's misfit, and in the divergence. */
typedef struct {
  int count;
  int64_t sample[SVE_PROBE_CAPACITY];
  double weight[SVE_PROBE_CAPACITY][4]; /* d/dx, d/dy, d/dz, misfit. */
} sve_probe;

struct sve_checker {
  sve_pool pool;
  const sve_mesh *mesh;
  sve_location location;
  int64_t n_samples;
  double n_all_samples; /* On all ranks. */
  double axes[3][3];
  sve_geometry_report geometry;
  int n_probes;
  sve_probe *probes;
};

sve_status sve_check_thickness(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                               sve_geometry_report *report);
/* Needs the report's peak speed, and fills in the rest. extremes[2 j] and extremes[2 j + 1] are the greatest
 * of 0 and u_j, and of 0 and -u_j. */
void sve_check_velocity(const sve_checker *checker, const double *velocity, const double *extremes,
                        sve_velocity_report *report);
/* Needs the report's noise. */
void sve_check_aliasing(const sve_checker *checker, const double *velocity, const double *extremes,
                        sve_velocity_report *report);
/* Needs the report's noise and aliasing. */
void sve_check_dropouts(const sve_checker *checker, const double *velocity, sve_velocity_report *report);

#endif
