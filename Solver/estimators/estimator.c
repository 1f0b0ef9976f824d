#include "base/dense.h"
#include "estimators/level.h"
#include "mesh/halo/halo.h"

#include <inttypes.h>

sve_status sve_estimator_deliver(sve_status status, sve_estimator *built, sve_estimator **estimator)
{
  return SVE_DELIVER(status, built, estimator, sve_estimator_destroy);
}

void sve_estimator_destroy(sve_estimator *estimator)
{
  if (!estimator)
    return;
  estimator->methods->release(estimator);
  sve_pool_release(&estimator->pool);
}

sve_status sve_for_each_frame(sve_context *context, const sve_mesh *mesh, int64_t n_frames, sve_job job,
                              void *block)
{
  int64_t done;
  if (!mesh->halo)
    return sve_context_run_jobs(context, n_frames, job, block, &done);
  for (done = 0; done < n_frames; ++done)
    SVE_TRY(job(context, block, done));
  return SVE_OK;
}

sve_status sve_check_boundary_faces(sve_context *context, const sve_mesh *mesh, int64_t n_faces,
                                    const int64_t *faces)
{
  if (n_faces < 0 || (n_faces > 0 && !faces))
    return sve_fail(context, SVE_ERR_INPUT, "The list of %" PRId64 " faces is missing.", n_faces);
  if (n_faces > 0 && mesh->halo)
    return sve_fail(context, SVE_ERR_INPUT, "A distributed mesh takes no list of faces. Use one rank.");
  for (int64_t k = 0; k < n_faces; ++k)
    if (faces[k] < 0 || faces[k] >= mesh->n_boundary_faces)
      return sve_fail(context, SVE_ERR_INPUT,
                      "Face %" PRId64 " is not one of the boundary's, 0 to %" PRId64 ".", faces[k],
                      mesh->n_boundary_faces - 1);
  return SVE_OK;
}

/* Weights that are exact for linear fields become so for quadratic ones with half the Taylor step. */
SVE_KERNEL double recover_at(int d, const sve_flow *flow, const double *means, const double *gradient,
                             int64_t point)
{
  const sve_recovery_patch patch = sve_patch_at(&flow->recovery, point);
  double sum = 0;
  for (int64_t k = 0; k < patch.count; ++k) {
    const int64_t cell = patch.cells[k];
    double value = means[cell];
    for (int i = 0; i < d && gradient; ++i)
      value += gradient[cell * d + i] *
               (flow->mesh->points[point * d + i] - flow->mesh->centers[cell * d + i]) / 2;
    sum += patch.weights[k] * value;
  }
  return sum;
}

void sve_recover_pressure(const sve_flow *flow, const double *means, const double *gradient, double *points)
{
#pragma omp parallel for if (flow->mesh->n_points > SVE_PARALLEL_CELLS)
  for (int64_t point = 0; point < flow->mesh->n_points; ++point)
    points[point] = SVE_IN_DIMENSION(flow->mesh->dimension, recover_at, flow, means, gradient, point);
}

static sve_status check_frame(sve_context *context, const sve_estimator *estimator, const sve_terms *terms,
                              const sve_result *result)
{
  if (!terms || !terms->evaluated)
    return sve_fail(context, SVE_ERR_INPUT, "The terms hold no frame. Call sve_terms_evaluate() first.");
  if (terms->flow->mesh != estimator->mesh)
    return sve_fail(context, SVE_ERR_INPUT, "The terms belong to another mesh than the estimator's.");
  if (!estimator->methods->gives_stress && estimator->mesh->halo)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Only the stress estimator takes a distributed mesh. Use one rank.");
  if (!estimator->methods->gives_stress && (result->cells.stress || result->cells.correction ||
                                            result->points.stress || result->points.correction))
    return sve_fail(context, SVE_ERR_INPUT, "This estimator gives the pressure alone. Ask for nothing else.");
  return SVE_OK;
}

typedef struct {
  const sve_level *level;
  const sve_terms *const *terms;
  const sve_result *results;
} solved_block;

static sve_status level_frame(sve_context *context, void *data, int64_t k)
{
  const solved_block *block = data;
  const sve_flow *flow = block->terms[k]->flow;
  sve_pool scratch = {0};
  sve_level level = *block->level;
  level.shift = SVE_TAKE(&scratch, SVE_LEVEL_SUMS * flow->mesh->n_regions, double);
  SVE_TRY(sve_pool_check(context, &scratch));
  sve_level_apply(&level, flow, &block->results[k]);
  sve_pool_release(&scratch);
  if (sve_first_not_finite(flow->mesh->n_cells, block->results[k].cells.pressure) >= 0)
    return sve_fail(context, SVE_ERR_SINGULAR,
                    "The pressure overflows. Check the velocity for fill values, and the units.");
  return SVE_OK;
}

static sve_status solve(sve_context *context, sve_pool *scratch, sve_estimator *estimator,
                        const sve_reference *reference, int64_t n_frames, const sve_terms *const *terms,
                        const sve_result *wanted)
{
  const sve_mesh *mesh = estimator->mesh;
  sve_level level;
  sve_result *results = SVE_COPY(scratch, wanted, n_frames, sve_result);
  SVE_TRY(sve_level_prepare(context, scratch, estimator, reference, &level));
  for (int64_t k = 0; k < n_frames; ++k) {
    SVE_TRY(check_frame(context, estimator, terms[k], &results[k]));
    if (!results[k].cells.pressure)
      results[k].cells.pressure = SVE_TAKE(scratch, mesh->n_cells, double);
    const bool level_from_points = reference->kind != SVE_ZERO_MEAN && !terms[k]->flow->voxels;
    if (!results[k].points.pressure && (level_from_points || results[k].points.stress))
      results[k].points.pressure = SVE_TAKE(scratch, mesh->n_points, double);
  }
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(estimator->methods->solve(context, estimator, reference->pressure, n_frames, terms, results));
  SVE_TRY(sve_for_each_frame(context, mesh, n_frames, level_frame, &(solved_block){&level, terms, results}));
  return sve_roll_call(context, mesh);
}

sve_status sve_estimator_solve(sve_context *context, sve_estimator *estimator, const sve_reference *reference,
                               int64_t n_frames, const sve_terms *const *terms, const sve_result *results)
{
  if (!estimator || n_frames < 0 || (n_frames > 0 && (!terms || !results)))
    return sve_fail(context, SVE_ERR_INPUT,
                    "Solving needs an estimator, and terms and a result for each frame.");
  if (n_frames == 0)
    return SVE_OK;
  const sve_reference zero_mean = {0};
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status =
      solve(context, &scratch, estimator, reference ? reference : &zero_mean, n_frames, terms, results);
  sve_pool_release(&scratch);
  return status;
}
