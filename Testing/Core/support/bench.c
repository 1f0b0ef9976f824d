#include "bench.h"

sve_status bench_open(sve_context *context, const test_block *block, sve_location location, test_bench *bench)
{
  *bench = (test_bench){0};
  SVE_TRY(block_mesh(context, block, &bench->mesh));
  return bench_adopt(context, bench->mesh, location, bench);
}

sve_status bench_adopt(sve_context *context, sve_mesh *mesh, sve_location location, test_bench *bench)
{
  *bench = (test_bench){.mesh = mesh, .location = location};
  SVE_TRY(sve_flow_create(context, bench->mesh, &(sve_flow_options){.location = location}, &bench->flow));
  SVE_TRY(sve_terms_create(context, bench->flow, &bench->terms));
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at) {
    const int64_t n = sve_mesh_count(bench->mesh, at), d = mesh->dimension;
    *(at == SVE_AT_CELLS ? &bench->result.cells : &bench->result.points) =
        (sve_fields){SVE_TAKE(&bench->pool, n, double), SVE_TAKE(&bench->pool, n * d * d, double),
                     SVE_TAKE(&bench->pool, n * d, double)};
  }
  return sve_pool_check(context, &bench->pool);
}

void bench_close(test_bench *bench)
{
  sve_terms_destroy(bench->terms);
  sve_flow_destroy(bench->flow);
  sve_mesh_destroy(bench->mesh);
  sve_pool_release(&bench->pool);
}

double *bench_sample(test_bench *bench, int width, test_field field, const void *parameters)
{
  return sample_field(&bench->pool, bench->mesh, bench->location, width, field, parameters);
}

sve_status bench_solve(sve_context *context, test_bench *bench, const sve_frame *frame,
                       const sve_stress_options *options, const sve_reference *reference)
{
  sve_estimator *estimator;
  const sve_terms *terms = bench->terms;
  SVE_TRY(sve_terms_evaluate(context, bench->terms, frame));
  SVE_TRY(sve_estimator_create_stress(context, bench->mesh, options, &estimator));
  const sve_status status = sve_estimator_solve(context, estimator, reference, 1, &terms, &bench->result);
  sve_estimator_destroy(estimator);
  return status;
}

double bench_error(test_bench *bench, sve_location location, test_field pressure, const void *parameters)
{
  const sve_fields *fields = location == SVE_AT_CELLS ? &bench->result.cells : &bench->result.points;
  return level_free_error(bench->mesh, location, fields->pressure,
                          sample_field(&bench->pool, bench->mesh, location, 1, pressure, parameters));
}
