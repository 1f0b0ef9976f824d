#include "estimators/stress_cells.h"

#include "elements/bubbles.h"
#include "estimators/estimator.h"

enum { TILE = 64 };

/* Adds `sign` times the mean of L over cells of n points to `sum`, and gives that mean's trace. */
SVE_KERNEL void add_lifted(int d, int n, const sve_mesh *mesh, const double *tensor, double sign,
                           sve_entries cells, sve_four *sum, sve_four *trace)
{
  double means[4][9];
  SVE_EACH (lane, 4)
    SVE_EACH (a, n)
      sve_scale(d * d, a > 0, 1.0 / n, &tensor[mesh->cell_points[cells.at[lane] * n + a] * d * d],
                means[lane]);
  sve_four lifted[9];
  sve_load_fours(d * d, (const double *const[]){means[0], means[1], means[2], means[3]}, lifted);
  SVE_EACH (k, d * d)
    sum[k] += sign * lifted[k];
  *trace = SVE_TRACES(d, lifted);
}

/* The slopes of the moment in a tile of cells. `run` moves on with them. */
SVE_KERNEL void find_curvature(int d, const double *moment, const sve_voxel_run **run, sve_range cells,
                               double *restrict slopes)
{
  for (int64_t cell = cells.begin; cell < cells.end;) {
    *run += cell == (*run)->end;
    for (const int64_t end = (*run)->end < cells.end ? (*run)->end : cells.end; cell < end; ++cell)
      sve_tensor_slopes(d, *run, SVE_OF_TENSOR, moment, cell, &slopes[(cell - cells.begin) * d * d]);
  }
}

typedef struct {
  const sve_terms *terms;
  sve_lift lift;
  double curved;        /* The share of the curvature that counts. */
  const double *slopes; /* From find_curvature(), */
  int64_t first;        /* for the cells from this one on. */
  double *stress_load;
} loading;

/* RT0's mean of a component is that of its two faces, which exceeds the voxel's by h^2 / 12 of the second
 * derivative: the slope of the moment. That goes to the load and to the pressure. It is a third derivative of
 * the velocity, so with noise or part-solid voxels it would add more error than it removes. */
SVE_KERNEL void add_curvature(int d, const loading *job, sve_entries cells, sve_four *load,
                              sve_four *pressure)
{
  sve_four excess[9];
  SVE_EACH (lane, 4)
    cells.at[lane] -= job->first;
  sve_gather(d * d, job->slopes, cells, excess);
  SVE_EACH (k, d * d)
    load[k] += excess[k] *= job->curved * (k % (d + 1) == 0 ? d / (d - 1.0) : 1);
  *pressure += SVE_TRACES(d, excess) * (1.0 / d);
}

/* What the data differ from L counts by the cell's trust: RT0 would turn it into a pressure that grows with
 * the aspect. With no trust the cell's pressure is p0. */
SVE_KERNEL void load_cells(int d, int n, const loading *job, sve_entries cells)
{
  const sve_terms *terms = job->terms;
  sve_four load[9], other[9], pressure = {0}, dilation = {0}, traces = {0}, trust = {1, 1, 1, 1};
  sve_gather(d * d, terms->viscous_stress, cells, load);
  if (job->lift.force) {
    sve_gather(1, job->lift.pressure, cells, &pressure);
    sve_gather(1, terms->dilation, cells, &dilation);
    traces = (1 - 1.0 / d) * (SVE_TRACES(d, load) - dilation);
  } else {
    SVE_EACH (lane, 4)
      traces[lane] = -sve_terms_stretching(terms, cells.at[lane]);
  }
  if (terms->reynolds) {
    sve_gather(d * d, terms->reynolds, cells, other);
    SVE_EACH (k, d * d)
      load[k] -= other[k];
    traces += SVE_TRACES(d, other) * (1.0 / d);
  }
  if (n > d + 1 && job->curved > 0)
    add_curvature(d, job, cells, load, &pressure);
  if (job->lift.tensor) {
    sve_four lifted;
    add_lifted(d, n, terms->flow->mesh, job->lift.tensor, -1, cells, load, &lifted);
    sve_gather(1, terms->flow->mesh->trust, cells, &trust);
    pressure += (1 - trust) * lifted * (1.0 / d);
  }
  const sve_four isotropic = (dilation - SVE_TRACES(d, load)) * (1.0 / d);
  SVE_EACH (k, d * d)
    load[k] = trust * (k % (d + 1) == 0 ? load[k] + isotropic : load[k]);
  pressure -= trust * traces;
  sve_scatter(d * d, load, cells, job->stress_load);
  sve_scatter(1, &pressure, cells, job->lift.pressure);
}

SVE_KERNEL void load_tiles(int d, int n, loading job, sve_range cells)
{
  double slopes[9 * TILE];
  const bool curves = n > d + 1 && job.curved > 0 && cells.begin < cells.end;
  const sve_voxel_run *run = curves ? sve_voxel_run_of(job.terms->flow->voxels, cells.begin) : NULL;
  job.slopes = slopes;
  for (job.first = cells.begin; job.first < cells.end; job.first += TILE) {
    const sve_range tile = {job.first, job.first + TILE < cells.end ? job.first + TILE : cells.end};
    if (curves)
      find_curvature(d, job.terms->viscous_moment, &run, tile, slopes);
    SVE_BY_FOURS(tile, load_cells, d, n, &job);
  }
}

SVE_CLONED void load_range(const loading *job, sve_range cells)
{
  SVE_WITH_POINTS(job->terms->flow->mesh, load_tiles, *job, cells);
}

void sve_load_stress(const sve_terms *terms, const sve_lift *lift, double *stress_load)
{
  const sve_flow *flow = terms->flow;
  const double curved =
      flow->voxels && lift->force && !flow->voxels->means ? 1 - terms->noise.model.strength : 0;
#pragma omp parallel if (flow->mesh->n_cells > SVE_PARALLEL_CELLS)
  load_range(&(loading){terms, *lift, curved, .stress_load = stress_load},
             sve_thread_range(flow->mesh->n_cells));
}

SVE_KERNEL void finish_cells(int d, int n, const sve_terms *terms, const sve_lift *lift,
                             const sve_stress_solution *solution, sve_entries cells)
{
  sve_four stress[9], residual[3], viscosity, pressure, kept = {0}, lifted;
  sve_gather(d * d, solution->stress, cells, stress);
  sve_gather(d, solution->residual, cells, residual);
  sve_gather(1, terms->viscosity, cells, &viscosity);
  sve_gather(1, lift->pressure, cells, &pressure);
  if (lift->kept)
    sve_gather(1, lift->kept, cells, &kept);
  if (lift->tensor)
    add_lifted(d, n, terms->flow->mesh, lift->tensor, 1, cells, stress, &lifted);
  const sve_four fluidity = 1 / viscosity;
  SVE_EACH (i, d) {
    stress[i * d + i] -= pressure;
    residual[i] *= fluidity;
  }
  pressure = -SVE_TRACES(d, stress) * (1.0 / d);
  kept = pressure - kept;
  sve_scatter(d * d, stress, cells, solution->stress);
  sve_scatter(d, residual, cells, solution->residual);
  sve_scatter(1, &pressure, cells, lift->pressure);
  if (lift->kept)
    sve_scatter(1, &kept, cells, lift->kept);
}

SVE_KERNEL void finish_all(int d, int n, const sve_terms *terms, sve_lift lift, sve_stress_solution solution,
                           sve_range cells)
{
  SVE_BY_FOURS(cells, finish_cells, d, n, terms, &lift, &solution);
}

SVE_CLONED void finish_range(const sve_terms *terms, const sve_lift *lift,
                             const sve_stress_solution *solution, sve_range cells)
{
  SVE_WITH_POINTS(terms->flow->mesh, finish_all, terms, *lift, *solution, cells);
}

void sve_finish_cells(const sve_terms *terms, const sve_lift *lift, const sve_stress_solution *solution)
{
  const int64_t n_cells = terms->flow->mesh->n_cells;
#pragma omp parallel if (n_cells > SVE_PARALLEL_CELLS)
  finish_range(terms, lift, solution, sve_thread_range(n_cells));
}

SVE_KERNEL void recover_points(int d, sve_recovery recovery, sve_stress_solution solution, sve_fields points,
                               sve_range range)
{
  for (int64_t p = range.begin; p < range.end; ++p) {
    const sve_recovery_patch patch = sve_patch_at(&recovery, p);
    double stress[9], correction[3];
    sve_scale(d * d, false, patch.weights[0], &solution.stress[patch.cells[0] * d * d], stress);
    sve_scale(d, false, patch.weights[0], &solution.residual[patch.cells[0] * d], correction);
    for (int64_t k = 1; k < patch.count; ++k) {
      sve_scale(d * d, true, patch.weights[k], &solution.stress[patch.cells[k] * d * d], stress);
      sve_scale(d, true, patch.weights[k], &solution.residual[patch.cells[k] * d], correction);
    }
    if (points.correction)
      sve_scale(d, false, 1, correction, &points.correction[p * d]);
    if (points.stress && points.pressure) {
      sve_set_pressure(d, points.pressure[p], stress);
      sve_scale(d * d, false, 1, stress, &points.stress[p * d * d]);
    }
  }
}

SVE_CLONED void recover_range(const sve_flow *flow, const sve_stress_solution *solution,
                              const sve_fields *points, sve_range range)
{
  SVE_IN_DIMENSION(flow->mesh->dimension, recover_points, flow->recovery, *solution, *points, range);
}

void sve_recover_fields(const sve_flow *flow, const sve_stress_solution *solution, const sve_fields *points)
{
#pragma omp parallel if (flow->mesh->n_points > SVE_PARALLEL_CELLS)
  recover_range(flow, solution, points, sve_thread_range(flow->mesh->n_points));
}
