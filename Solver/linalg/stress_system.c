#include "base/dense.h"
#include "base/kernel.h"
#include "elements/rt0.h"
#include "linalg/cholesky.h"
#include "linalg/memory.h"
#include "linalg/stress_method.h"

#include <math.h>
#include <string.h>

static const sve_stress_method *const all_methods[] = {
    &sve_stress_direct,           &sve_stress_scalar_factor,   &sve_stress_face_multigrid,
    &sve_stress_vertex_multigrid, &sve_stress_voxel_multigrid, NULL};

struct sve_stress_system {
  sve_pool pool;
  sve_stress_problem problem;
  int64_t n_essential_faces, *essential_faces;
  sve_solver_options options;
  const sve_stress_method *const *methods;
  unsigned failed; /* A bit for each of the methods that did not converge. */
  int chosen, frames_at_once;
  bool transient;
  void *state;
  sve_workspace shifted_loads;
};

static bool is_allowed(const sve_stress_system *self, int m)
{
  const sve_solver_kind kind = self->options.kind;
  return !(self->failed >> m & 1) &&
         (kind == SVE_SOLVER_AUTOMATIC || self->methods[m]->iterative == (kind == SVE_SOLVER_ITERATIVE));
}

/* The cheapest of the methods that leave half of the memory free, or else the smallest; -1 if none applies.
 */
static int choose(const sve_stress_system *self, const sve_dissection *faces, double free_bytes,
                  sve_stress_cost *best)
{
  int chosen = -1;
  for (int m = 0; self->methods[m]; ++m) {
    if (!is_allowed(self, m) || (self->methods[m]->factors && !faces->order))
      continue;
    sve_stress_cost cost =
        self->methods[m]->predict(&self->problem, faces, fmax(1, (double)self->options.expected_frames));
    if (isinf(cost.seconds))
      continue;
    cost.seconds = sve_price(cost.seconds, cost.bytes, self->methods[m]->iterative);
    const bool roomy = chosen >= 0 && fmax(cost.bytes, best->bytes) < free_bytes / 2;
    if (chosen < 0 || (roomy ? cost.seconds < best->seconds : cost.bytes < best->bytes)) {
      chosen = m;
      *best = cost;
    }
  }
  return chosen;
}

/* Whether a factor would be chosen if it had no fill at all. */
static bool may_factor(const sve_stress_system *self, double free_bytes)
{
  sve_stress_cost cost;
  const sve_dissection ideal = {.order = &(int64_t){0}, .n_unknowns = (double)self->problem.mesh->n_faces};
  const int chosen = choose(self, &ideal, free_bytes, &cost);
  return chosen >= 0 && self->methods[chosen]->factors;
}

static void release_method(sve_stress_system *self)
{
  if (self->state) {
    self->methods[self->chosen]->release(self->state);
    sve_pool_release(self->state);
  }
  self->state = NULL;
}

static sve_status set_up_method(sve_context *context, sve_stress_system *self, sve_pool *scratch,
                                bool solving)
{
  const double free_bytes = sve_free_memory(), most_block_bytes = 1 << 30;
  sve_dissection faces = {0};
  sve_stress_cost cost = {.seconds = INFINITY};
  choose(self, &faces, free_bytes, &cost); /* No need to finish an order whose factor loses to this. */
  SVE_TRY(sve_progress(context, "Ordering", 0));
  if (may_factor(self, free_bytes))
    SVE_TRY(
        sve_dissect_faces(context, scratch, self->problem.mesh, sve_cholesky_budget(cost.seconds), &faces));
  self->chosen = choose(self, &faces, free_bytes, &cost);
  if (self->chosen < 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "No linear solver of that kind takes this mesh. Choose the automatic one.");
  const sve_stress_method *method = self->methods[self->chosen];
  const bool direct = self->options.kind == SVE_SOLVER_DIRECT;
  SVE_TRY(sve_require_memory(context, cost.bytes + cost.frame_bytes,
                             direct ? "The direct solver" : "The linear solver",
                             direct ? "Choose the automatic or the iterative solver."
                                    : "Crop, mask or coarsen the data, or distribute it."));
  const double affordable = fmin(most_block_bytes, (free_bytes - cost.bytes) / 4) / cost.frame_bytes;
  for (self->frames_at_once = method->most_frames; self->frames_at_once > fmax(1, affordable);)
    self->frames_at_once /= 2;
  self->transient = !method->factors && sve_is_transient(cost.bytes, self->options.expected_frames);
  if (self->transient && !solving)
    return SVE_OK;
  self->state = sve_object_create(context, method->size);
  return self->state ? method->set_up(context, self->state, scratch, &self->problem, &faces) : SVE_ERR_MEMORY;
}

static sve_status prepare(sve_context *context, sve_stress_system *self, bool solving)
{
  sve_pool scratch = {0};
  const sve_status status = self->state ? SVE_OK : set_up_method(context, self, &scratch, solving);
  sve_pool_release(&scratch);
  if (status != SVE_OK)
    release_method(self);
  return status;
}

/* The residual is weighted by volume, so on a graded mesh it must fall further before the small cells are
 * right. */
static double grading(const sve_mesh *mesh)
{
  double least = INFINITY, total = 0;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    least = mesh->volumes[cell] < least ? mesh->volumes[cell] : least;
    total += mesh->volumes[cell];
  }
  return fmax(1e-4, cbrt(least * (double)mesh->n_cells / total));
}

/* A sliver ties its faces together in a way that smoothing face by face hardly resolves. The iterations grow
 * as the root of the worst cell's stiffness over that of a regular one. */
static double slowdown(const sve_mesh *mesh)
{
  const int d = mesh->dimension;
  const double regular = 20, most = 20;
  double worst = regular;
  if (sve_mesh_is_grid(mesh))
    return 1;
#pragma omp parallel for reduction(max : worst) if (mesh->n_cells > SVE_PARALLEL_GRAIN)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double areas[SVE_RT0_MAX_UNKNOWNS];
    mesh->cell_shape->areas(mesh, cell, areas);
    const double squares = sve_dot(d * (d + 1), areas, areas);
    worst = fmax(worst, squares / mesh->volumes[cell] / (d == 3 ? sqrt(sqrt(squares)) / 2 : 1));
  }
  return fmin(sqrt(worst / regular), most);
}

static sve_status describe(sve_context *context, sve_stress_system *self, const sve_mesh *mesh,
                           const double *length_scales, int64_t n_essential_faces,
                           const int64_t *essential_faces, double tolerance)
{
  sve_stress_problem *problem = &self->problem;
  *problem = (sve_stress_problem){mesh,
                                  SVE_COPY(&self->pool, length_scales, mesh->n_regions, double),
                                  SVE_TAKE(&self->pool, mesh->n_boundary_faces, bool),
                                  SVE_TAKE(&self->pool, mesh->n_regions, bool),
                                  tolerance * grading(mesh),
                                  slowdown(mesh)};
  self->n_essential_faces = n_essential_faces;
  self->essential_faces = SVE_COPY(&self->pool, essential_faces, n_essential_faces, int64_t);
  SVE_TRY(sve_pool_check(context, &self->pool));
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    problem->floating[region] = true;
  for (int64_t e = 0; e < n_essential_faces; ++e) {
    problem->essential[essential_faces[e]] = true;
    problem->floating[mesh->cell_region[mesh->face_cells[2 * essential_faces[e]]]] = false;
  }
  return prepare(context, self, false);
}

sve_status sve_stress_system_create_with(sve_context *context, const sve_mesh *mesh,
                                         const double *length_scales, int64_t n_essential_faces,
                                         const int64_t *essential_faces, const sve_solver_options *options,
                                         double tolerance, const sve_stress_method *const *methods,
                                         sve_stress_system **system)
{
  sve_stress_system *self = *system = sve_object_create(context, sizeof *self);
  if (!self)
    return SVE_ERR_MEMORY;
  self->options = options ? *options : (sve_solver_options){0};
  self->methods = methods;
  const sve_status status =
      describe(context, self, mesh, length_scales, n_essential_faces, essential_faces, tolerance);
  return SVE_DELIVER(status, self, system, sve_stress_system_destroy);
}

sve_status sve_stress_system_create(sve_context *context, const sve_mesh *mesh, const double *length_scales,
                                    int64_t n_essential_faces, const int64_t *essential_faces,
                                    const sve_solver_options *options, double tolerance,
                                    sve_stress_system **system)
{
  return sve_stress_system_create_with(context, mesh, length_scales, n_essential_faces, essential_faces,
                                       options, tolerance, all_methods, system);
}

void sve_stress_system_destroy(sve_stress_system *system)
{
  if (!system)
    return;
  release_method(system);
  sve_pool_release(&system->shifted_loads.pool);
  sve_pool_release(&system->pool);
}

/* sigma = sigma_0 + the rest, where sigma_0 has the given tractions and no other flux. Its part on one face:
 */
typedef struct {
  int64_t cell;
  sve_rt0 element;
  int mode;
  double mean[9], slope[3];
} known_stress;

static known_stress known_on_face(const sve_stress_system *self, int64_t e, const double *traction)
{
  const sve_mesh *mesh = self->problem.mesh;
  const sve_face face = sve_mesh_face(mesh, self->essential_faces[e]);
  const int d = mesh->dimension;
  known_stress known = {.cell = face.cell};
  mesh->cell_shape->rt0(mesh, face.cell, &known.element);
  const int a = sve_rt0_local_face(mesh, face.cell, self->essential_faces[e]);
  known.mode = known.element.face_mode[a];
  for (int i = 0; i < d; ++i) {
    known.slope[i] = traction[e * d + i] * face.area / known.element.volume;
    for (int j = 0; j < d; ++j)
      known.mean[i * d + j] = known.slope[i] * known.element.arm[a][j];
  }
  return known;
}

/* The load of the rest, in `room`: f - div sigma_0 and T - sigma_0^d. */
static sve_stress_load shift_load(const sve_stress_system *self, const sve_stress_load *load, double *room)
{
  const int d = self->problem.mesh->dimension;
  const size_t n = (size_t)self->problem.mesh->n_cells * d;
  double *force = memcpy(room, load->force, n * sizeof *room),
         *stress = memcpy(room + n, load->stress, n * d * sizeof *room);
  double *moment = load->moment ? memcpy(stress + n * d, load->moment, n * d * sizeof *room)
                                : memset(stress + n * d, 0, n * d * sizeof *room);
  for (int64_t e = 0; e < self->n_essential_faces; ++e) {
    const known_stress known = known_on_face(self, e, load->traction);
    const int m = known.mode;
    for (int i = 0; i < d; ++i) {
      const int64_t row = known.cell * d + i;
      force[row] -= known.slope[i];
      for (int k = 0; k < d; ++k) {
        stress[row * d + k] -= known.mean[i * d + k];
        stress[row * d + i] += known.mean[k * d + k] / d;
        moment[row * d + m] -=
            sve_rt0_mode_product(&known.element, m, i, k) * known.slope[k] / known.element.mode[m][m];
      }
    }
  }
  return (sve_stress_load){force, stress, moment, NULL};
}

static sve_status solve_block(sve_context *context, sve_stress_system *self, int n_frames,
                              const sve_stress_load *loads, const sve_stress_solution *solutions)
{
  const sve_stress_method *method = self->methods[self->chosen];
  if (self->n_essential_faces == 0)
    return method->solve(context, self->state, n_frames, loads, solutions);
  const int d = self->problem.mesh->dimension;
  const int64_t load_size = self->problem.mesh->n_cells * (d + 2 * d * d);
  SVE_TRY(sve_workspace_reserve(context, &self->shifted_loads, n_frames * load_size));
  sve_stress_load shifted[SVE_MAX_WIDTH];
#pragma omp parallel for if (n_frames > 1 && load_size > SVE_PARALLEL_GRAIN)
  for (int k = 0; k < n_frames; ++k)
    shifted[k] = shift_load(self, &loads[k], self->shifted_loads.data + k * load_size);
  SVE_TRY(method->solve(context, self->state, n_frames, shifted, solutions));
  for (int k = 0; k < n_frames; ++k)
    for (int64_t e = 0; e < self->n_essential_faces; ++e) {
      const known_stress known = known_on_face(self, e, loads[k].traction);
      for (int c = 0; c < d * d; ++c)
        solutions[k].stress[known.cell * d * d + c] += known.mean[c];
    }
  return SVE_OK;
}

int sve_stress_system_width(const sve_stress_system *system)
{
  return system->frames_at_once;
}

static bool can_overwrite_loads(const sve_stress_system *self)
{
  const sve_stress_method *method = self->methods[self->chosen];
  /* With essential faces a method sees copies of the loads, and would write over the true ones before it
   * fails. */
  return method->works_in_place && (method->iterative ? self->n_essential_faces == 0 : self->state != NULL) &&
         method->works_in_place(self->state);
}

/* An iteration pays for it with one more pass, so only where memory counts. */
bool sve_stress_system_works_in_place(const sve_stress_system *system)
{
  return can_overwrite_loads(system) && (system->transient || !system->methods[system->chosen]->iterative);
}

/* For a method that cannot work in place. */
static sve_status solve_aside(sve_context *context, sve_stress_system *self, int n_frames,
                              const sve_stress_load *loads, const sve_stress_solution *solutions)
{
  const int d = self->problem.mesh->dimension;
  const int64_t n = self->problem.mesh->n_cells * d;
  sve_pool scratch = {0};
  sve_stress_solution aside[SVE_MAX_WIDTH];
  for (int k = 0; k < n_frames; ++k)
    aside[k] = (sve_stress_solution){SVE_ROOM(&scratch, n * d, double), SVE_ROOM(&scratch, n, double)};
  sve_status status = sve_pool_check(context, &scratch);
  if (status == SVE_OK)
    status = solve_block(context, self, n_frames, loads, aside);
  for (int k = 0; status == SVE_OK && k < n_frames; ++k) {
    memcpy(solutions[k].stress, aside[k].stress, (size_t)n * d * sizeof(double));
    memcpy(solutions[k].residual, aside[k].residual, (size_t)n * sizeof(double));
  }
  sve_pool_release(&scratch);
  return status;
}

/* After a method did not converge: whether another one is left, which then takes over. */
static bool give_way(sve_stress_system *self)
{
  const unsigned failed = self->failed;
  sve_stress_cost cost;
  self->failed |= 1U << self->chosen;
  if (choose(self, &(sve_dissection){.order = &(int64_t){0}}, INFINITY, &cost) < 0) {
    self->failed = failed;
    return false;
  }
  release_method(self);
  return true;
}

sve_status sve_stress_system_solve(sve_context *context, sve_stress_system *system, int64_t n_frames,
                                   const sve_stress_load *loads, const sve_stress_solution *solutions)
{
  for (int64_t done = 0; done < n_frames;) {
    SVE_TRY(prepare(context, system, true));
    SVE_TRY(sve_progress(context, "Solving", (double)done / (double)n_frames));
    const int count =
        n_frames - done < system->frames_at_once ? (int)(n_frames - done) : system->frames_at_once;
    const bool aside = sve_is_in_place(loads + done, solutions + done) && !can_overwrite_loads(system);
    const sve_status status =
        (aside ? solve_aside : solve_block)(context, system, count, loads + done, solutions + done);
    if (status == SVE_OK)
      done += count;
    else if (status != SVE_ERR_CONVERGENCE || !give_way(system))
      return status;
  }
  if (system->transient)
    release_method(system);
  return SVE_OK;
}
