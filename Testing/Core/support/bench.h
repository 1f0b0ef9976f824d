/* A mesh with its flow, terms and results: all that solving a frame takes. */
#ifndef SVE_TEST_BENCH_H
#define SVE_TEST_BENCH_H

#include "flow/terms.h"
#include "meshes.h"

#include <sve/estimator.h>

typedef struct {
  sve_pool pool;
  sve_mesh *mesh;
  sve_location location;
  sve_flow *flow;
  sve_terms *terms;
  sve_result result;
} test_bench;

/* Close the bench whether or not it opened. */
sve_status bench_open(sve_context *context, const test_block *block, sve_location location,
                      test_bench *bench);
/* The same for any mesh, which the bench then owns. */
sve_status bench_adopt(sve_context *context, sve_mesh *mesh, sve_location location, test_bench *bench);
void bench_close(test_bench *bench);
double *bench_sample(test_bench *bench, int width, test_field field, const void *parameters);
/* Sets up a stress estimator and solves one frame into bench->result. */
sve_status bench_solve(sve_context *context, test_bench *bench, const sve_frame *frame,
                       const sve_stress_options *options, const sve_reference *reference);
/* The level-free error of the pressure in the cells or at the points. */
double bench_error(test_bench *bench, sve_location location, test_field pressure, const void *parameters);

#endif
