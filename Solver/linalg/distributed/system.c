#include "linalg/distributed/system.h"

#include "linalg/products.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 2000 };

static int64_t unknown_at(const sve_unknowns *unknowns, int64_t entry)
{
  return unknowns->index ? unknowns->index[entry] : entry;
}

static int64_t entry_count(const sve_unknowns *unknowns)
{
  return unknowns->mesh->halo->kinds[unknowns->kind].count;
}

static bool is_own(const sve_unknowns *unknowns, int64_t entry)
{
  return unknown_at(unknowns, entry) >= 0 && sve_owns(unknowns->mesh, unknowns->kind, entry);
}

sve_status sve_unknowns_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, int kind,
                               const int64_t *index, sve_unknowns *unknowns)
{
  *unknowns = (sve_unknowns){.mesh = mesh, .kind = kind, .index = index};
  const int64_t n = entry_count(unknowns);
  unknowns->own = SVE_TAKE(pool, n, int64_t);
  unknowns->global = SVE_TAKE(pool, n, int64_t);
  unknowns->entries = SVE_TAKE(pool, n * mesh->dimension, double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t i = 0; i < n; ++i)
    if (is_own(unknowns, i))
      unknowns->own[unknowns->n_own++] = unknown_at(unknowns, i);
  int64_t next, total;
  SVE_TRY(sve_place_among_ranks(context, pool, mesh, unknowns->n_own, &next, &total));
  for (int64_t i = 0; i < n; ++i)
    unknowns->entries[i] = is_own(unknowns, i) ? (double)next++ : -1;
  sve_fill_halo(mesh, kind, 1, unknowns->entries);
  for (int64_t i = 0; i < n; ++i)
    if (unknown_at(unknowns, i) >= 0)
      unknowns->global[unknown_at(unknowns, i)] = (int64_t)unknowns->entries[i];
  return SVE_OK;
}

sve_status sve_unknowns_rows(sve_context *context, sve_pool *pool, const sve_unknowns *unknowns,
                             const sve_sparse *matrix, sve_sparse *rows)
{
  const int64_t n = unknowns->n_own;
  *rows = (sve_sparse){.n_rows = n, .n_columns = n, .start = SVE_TAKE(pool, n + 1, int64_t)};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t row = 0; row < n; ++row)
    rows->start[row + 1] = matrix->start[unknowns->own[row] + 1] - matrix->start[unknowns->own[row]];
  SVE_TRY(sve_sparse_allocate(context, pool, rows));
  for (int64_t row = 0; row < n; ++row)
    for (int64_t k = rows->start[row], from = matrix->start[unknowns->own[row]]; k < rows->start[row + 1];
         ++k) {
      rows->column[k] = unknowns->global[matrix->column[from]];
      rows->value[k] = matrix->value[from++];
    }
  return SVE_OK;
}

void sve_unknowns_pack(const sve_unknowns *unknowns, int width, const double *all, double *own)
{
  for (int64_t row = 0; row < unknowns->n_own; ++row)
    memcpy(&own[row * width], &all[unknowns->own[row] * width], width * sizeof *own);
}

/* Leaves the values of all entries in unknowns->entries, with 0 where there is no original. */
static void spread(const sve_unknowns *unknowns, int width, const double *own)
{
  for (int64_t i = 0; i < entry_count(unknowns); ++i)
    for (int c = 0; c < width; ++c)
      unknowns->entries[i * width + c] = is_own(unknowns, i) ? *own++ : 0;
  sve_fill_halo(unknowns->mesh, unknowns->kind, width, unknowns->entries);
}

void sve_unknowns_unpack(const sve_unknowns *unknowns, int width, const double *own, double *all)
{
  spread(unknowns, width, own);
  for (int64_t i = 0; i < entry_count(unknowns); ++i)
    if (unknown_at(unknowns, i) >= 0)
      memcpy(&all[unknown_at(unknowns, i) * width], &unknowns->entries[i * width], width * sizeof *all);
}

static const sve_backend *backend_of(const sve_distributed_system *system)
{
  return system->unknowns.mesh->halo->ranks.backend;
}

static sve_status check(sve_context *context, const char *failure)
{
  return failure ? sve_fail(context, SVE_ERR_MEMORY,
                            "PETSc failed: %s. Use more ranks or less data, or run on one rank.", failure)
                 : SVE_OK;
}

static sve_status create(sve_context *context, sve_pool *scratch, const sve_sparse *matrix,
                         sve_distributed_system *system)
{
  const sve_mesh *mesh = system->unknowns.mesh;
  sve_sparse rows;
  SVE_TRY(sve_unknowns_rows(context, scratch, &system->unknowns, matrix, &rows));
  SVE_TRY(sve_progress(context, "Setting up multigrid", 0));
  SVE_TRY(sve_roll_call(context, mesh));
  return check(context, backend_of(system)->create(mesh->halo->ranks.communicator, mesh->dimension, &rows,
                                                   &system->solver));
}

sve_status sve_distributed_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, int kind,
                                  const int64_t *index, const sve_sparse *matrix,
                                  sve_distributed_system *system)
{
  if (!mesh->halo->ranks.backend)
    return sve_fail(context, SVE_ERR_INPUT, "The ranks have no back end. Give them sve_petsc_backend().");
  SVE_TRY(sve_unknowns_create(context, pool, mesh, kind, index, &system->unknowns));
  system->vector = SVE_TAKE(pool, system->unknowns.n_own, double);
  SVE_TRY(sve_pool_check(context, pool));
  sve_pool scratch = {0};
  const sve_status status = create(context, &scratch, matrix, system);
  sve_pool_release(&scratch);
  return status;
}

void sve_distributed_release(sve_distributed_system *system)
{
  if (system->solver)
    backend_of(system)->destroy(system->solver);
  system->solver = NULL;
}

sve_status sve_distributed_constrain(sve_context *context, sve_distributed_system *system,
                                     const sve_constraints *constraints)
{
  SVE_TRY(sve_roll_call(context, system->unknowns.mesh));
  return check(context, backend_of(system)->constrain(system->solver, constraints));
}

typedef struct {
  sve_context *context;
  const sve_mesh *mesh;
  const char *stage;
  double tolerance, residual;
  sve_status status;
} watch;

/* A rank that is cancelled cannot just leave, as elsewhere: all must end the solve at the same step. */
static bool proceed(void *data, double residual)
{
  watch *w = data;
  w->residual = residual;
  double cancelled =
      sve_progress(w->context, w->stage, fmin(fmax(log(residual) / log(w->tolerance), 0), 1)) != SVE_OK;
  sve_max_ranks(w->mesh, 1, &cancelled);
  if (cancelled > 0)
    w->status = sve_fail(w->context, SVE_ERR_CANCELLED, "Cancelled.");
  return w->status == SVE_OK;
}

sve_status sve_distributed_iterate(sve_context *context, sve_distributed_system *system, const char *stage,
                                   double tolerance, double *own)
{
  watch w = {context, system->unknowns.mesh, stage, tolerance, 1, SVE_OK};
  sve_iteration iteration = {tolerance, MOST_ITERATIONS, proceed, &w, false};
  SVE_TRY(sve_roll_call(context, w.mesh));
  SVE_TRY(check(context, backend_of(system)->solve(system->solver, &iteration, own)));
  if (w.status != SVE_OK || iteration.converged)
    return w.status;
  return sve_fail(context, SVE_ERR_CONVERGENCE,
                  "The distributed solver did not converge: its residual fell only to %.1e. Mend very flat "
                  "cells, or choose the direct solver.",
                  w.residual);
}

sve_status sve_distributed_solve(sve_context *context, sve_distributed_system *system, const char *stage,
                                 double tolerance, int stride, double *x)
{
  const sve_unknowns *unknowns = &system->unknowns;
  for (int64_t row = 0; row < unknowns->n_own; ++row)
    system->vector[row] = x[unknowns->own[row] * stride];
  SVE_TRY(sve_distributed_iterate(context, system, stage, tolerance, system->vector));
  spread(unknowns, 1, system->vector);
  for (int64_t i = 0; i < entry_count(unknowns); ++i)
    if (unknown_at(unknowns, i) >= 0)
      x[unknown_at(unknowns, i) * stride] = unknowns->entries[i];
  return SVE_OK;
}
