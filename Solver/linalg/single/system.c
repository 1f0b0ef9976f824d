#include "linalg/single/system.h"

#include "base/dense.h"
#include "base/kernel.h"
#include "linalg/krylov.h"

#include <string.h>

/* What a pass in single precision is asked to gain at most, and what two in a row must gain. */
static const double most_gain = 2e-5, least_gain = 0.25;
/* The part of the load that rounding may leave in a residual in double precision. */
static const double rounding = 1e-12;
/* The residual usually falls by 1/e in an iteration. If that takes longer than this, it hides more of the
 * error, and the goal tightens. */
static const double usual_iterations = 2.5;

double sve_single_unit(const sve_mesh *mesh)
{
  double volume = 0;
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    volume += mesh->region_volume[region] / (double)mesh->n_cells;
  return pow(volume, 1.0 / mesh->dimension);
}

sve_status sve_single_start(sve_context *context, const sve_stress_problem *problem,
                            sve_single_system *system)
{
  const sve_mesh *mesh = problem->mesh;
  system->problem = problem;
  system->dimension = mesh->dimension;
  system->n_p = mesh->n_cells;
  system->unit = sve_single_unit(mesh);
  const double volume = pow(system->unit, mesh->dimension);
  system->per_volume = SVE_TAKE(&system->pool, mesh->n_cells, float);
  SVE_TRY(sve_pool_check(context, &system->pool));
  for (int64_t k = 0; k < mesh->n_cells; ++k)
    system->per_volume[k] = (float)(volume / mesh->volumes[system->cell_at ? system->cell_at[k] : k]);
  return SVE_OK;
}

sve_status sve_single_permeability(sve_context *context, sve_pool *scratch, const sve_single_system *system,
                                   float *values)
{
  float *work = SVE_TAKE(scratch, system->laplacian.coarse_rows, float);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_single_steps_1.cycle(&system->laplacian, values, work);
  return SVE_OK;
}

void sve_single_release(void *state)
{
  sve_pool_release(&((sve_single_system *)state)->workspace.pool);
}

/* Takes the multiple of V out of the pressure's residual that a floating region cannot balance. */
static void level_regions(const sve_single_system *system, int width, double *sums, double *residual)
{
  const sve_mesh *mesh = system->problem->mesh;
  memset(sums, 0, (size_t)mesh->n_regions * width * sizeof *sums);
  for (int pass = 0; pass < 2; ++pass)
    for (int64_t k = 0; k < mesh->n_cells; ++k) {
      const int64_t cell = system->cell_at ? system->cell_at[k] : k, region = mesh->cell_region[cell];
      const double share = mesh->volumes[cell] / mesh->region_volume[region];
      for (int w = 0; w < width && system->problem->floating[region]; ++w)
        if (pass == 0)
          sums[region * width + w] += residual[k * width + w];
        else
          residual[k * width + w] -= share * sums[region * width + w];
    }
}

typedef struct {
  const sve_single_system *system;
  sve_frames frames;
} stress_task;

static void find_residual(const void *data, const sve_single_block *block, int pass)
{
  (void)pass;
  const sve_frames *frames = &((const stress_task *)data)->frames;
  const sve_single_system *system = block->system;
  if (frames->n_frames < frames->width)
    sve_zero_bytes(block->residual, (size_t)block->n * frames->width * sizeof *block->residual);
  system->balance(system, frames, block->solution, block->residual, block->work);
  level_regions(system, frames->width, block->work,
                block->residual + (block->n - system->n_p) * frames->width);
}

static double size_of_load(const void *data, int frame)
{
  const sve_single_system *system = ((const stress_task *)data)->system;
  const sve_stress_load *load = &((const stress_task *)data)->frames.loads[frame];
  const sve_mesh *mesh = system->problem->mesh;
  const int d = mesh->dimension;
  const double area = system->unit * system->unit;
  double sum = 0;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const double *stress = &load->stress[cell * d * d], *force = &load->force[cell * d];
    sum += mesh->volumes[cell] * (sve_dot(d * d, stress, stress) + area * sve_dot(d, force, force));
  }
  return sqrt(sum / pow(system->unit, d));
}

static sve_status lay_out(sve_context *context, sve_single_system *system, const sve_single_task *task,
                          sve_single_block *block)
{
  const int d = system->dimension, width = task->steps->width;
  const int64_t n = system->n_w * d + system->n_p, line = 8; /* Doubles in a cache line. */
  const int64_t vector = (n + line) / line * line * width;
  const int64_t cycles = (system->laplacian.coarse_rows * d + system->darcy.coarse_rows) * width;
  const int64_t singles = SVE_SINGLE_VECTORS * vector / 2;
  SVE_TRY(sve_workspace_reserve(context, &system->workspace,
                                vector + singles + (cycles > task->work ? cycles : task->work)));
  double *data = system->workspace.data, *vectors = data + vector, *end = vectors + singles;
  *block = (sve_single_block){system, n, data, end - vector, vectors, end};
  sve_zero_bytes(data, (size_t)vector * sizeof *data);
  return SVE_OK;
}

sve_status sve_single_refine(sve_context *context, sve_single_system *system, const sve_single_task *task,
                             sve_single_block *block)
{
  enum { LANES = SVE_SINGLE_MOST_LANES };
  const double tolerance = task->tolerance;
  double first[LANES], before[LANES][2], floors[LANES] = {0};
  double scales[LANES] = {0}; /* Zero once a frame is solved. */
  int iterations[LANES] = {0};
  SVE_TRY(lay_out(context, system, task, block));
  for (int k = 0; k < task->n_frames; ++k)
    scales[k] = 1;
  for (int pass = 0;; ++pass) {
    double norms[LANES], goals[LANES] = {0};
    task->find_residual(task->data, block, pass);
    task->steps->start(block, scales, norms);
    bool finished = true;
    for (int k = 0; k < task->n_frames; ++k) {
      if (scales[k] == 0)
        continue;
      first[k] = pass == 0 ? norms[k] : first[k];
      const double slowness = fmax(1, iterations[k] / (-usual_iterations * log(tolerance)));
      const double goal = tolerance / (slowness * slowness) * first[k];
      if (pass == 1 && norms[k] > goal)
        floors[k] = rounding * (first[k] + (task->size_of_load ? task->size_of_load(task->data, k) : 0));
      const bool sound = norms[k] > 0 && isfinite(norms[k] + floors[k]);
      if (sound && norms[k] <= fmax(goal, floors[k])) {
        scales[k] = 0;
        continue;
      }
      if (!sound || pass == task->most_passes || (pass > 1 && norms[k] > least_gain * before[k][pass % 2]))
        return sve_fail_to_converge(context, iterations[k], sound ? norms[k] / first[k] : INFINITY,
                                    tolerance);
      finished = false;
      before[k][pass % 2] = norms[k];
      goals[k] = fmax(pass == 0 ? goal : least_gain * goal, most_gain * norms[k]);
    }
    if (finished)
      return SVE_OK;
    SVE_TRY(task->steps->iterate(context, block, scales, goals, iterations));
  }
}

sve_status sve_single_solve(sve_context *context, void *state, int n_frames, const sve_stress_load *loads,
                            const sve_stress_solution *solutions)
{
  /* In place the solutions wait for a pass of their own, and none may be written while another can fail. */
  const bool in_place = sve_is_in_place(loads, solutions);
  const sve_single_steps *steps = n_frames > (in_place ? 1 : 2) ? &sve_single_steps_4 : &sve_single_steps_1;
  sve_single_system *system = state;
  const int width = steps->width, count = width == 1 ? 1 : n_frames;
  const int64_t work = sve_grid_lines_work(&system->lines, width) + system->problem->mesh->n_regions * width;
  for (int done = 0; done < n_frames; done += width) {
    stress_task data = {system, {count, width, loads + done, in_place ? NULL : solutions + done}};
    const sve_single_task task = {steps, count,         SVE_SINGLE_PASSES, system->problem->tolerance,
                                  work,  find_residual, size_of_load,      &data};
    sve_single_block block;
    SVE_TRY(sve_single_refine(context, system, &task, &block));
    data.frames.solutions = solutions + done;
    if (in_place)
      system->balance(system, &data.frames, block.solution, block.residual, block.work);
  }
  return SVE_OK;
}
