#include "mesh/halo/halo.h"

#include "base/fours.h"
#include "base/sets.h"

#include <stdlib.h>
#include <string.h>

void sve_halo_swap(const sve_mesh *mesh, size_t size, const int64_t *send_start, const void *send,
                   const int64_t *receive_start, void *receive)
{
  const sve_ranks *ranks = &mesh->halo->ranks;
  int64_t *out = mesh->halo->byte_starts, *in = out + ranks->size + 1;
  for (int r = 0; r <= ranks->size; ++r) {
    out[r] = send_start[r] * (int64_t)size;
    in[r] = receive_start[r] * (int64_t)size;
  }
  ranks->swap(ranks->user_data, out, send, in, receive);
}

void sve_fill_halo(const sve_mesh *mesh, int kind, int width, double *values)
{
  if (!mesh->halo || !values)
    return;
  const sve_copies *copies = &mesh->halo->kinds[kind];
  const int n_ranks = mesh->halo->ranks.size;
  for (int first = 0; first < width; first += SVE_MAX_SHARED_WIDTH) { /* As many as the boxes hold. */
    const int part = width - first < SVE_MAX_SHARED_WIDTH ? width - first : SVE_MAX_SHARED_WIDTH;
    const size_t size = part * sizeof *values;
    for (int64_t k = 0; k < copies->send_start[n_ranks]; ++k)
      memcpy(&copies->outbox[k * part], &values[copies->send[k] * width + first], size);
    sve_halo_swap(mesh, size, copies->send_start, copies->outbox, copies->receive_start, copies->inbox);
    for (int64_t k = 0; k < copies->receive_start[n_ranks]; ++k)
      memcpy(&values[copies->receive[k] * width + first], &copies->inbox[k * part], size);
  }
}

static bool reduce(const sve_mesh *mesh, bool maximum, int64_t count, double *values)
{
  return !mesh->halo || mesh->halo->ranks.reduce(mesh->halo->ranks.user_data, maximum, count, values);
}

void sve_sum_ranks(const sve_mesh *mesh, int64_t count, double *values)
{
  reduce(mesh, false, count, values);
}

void sve_max_ranks(const sve_mesh *mesh, int64_t count, double *values)
{
  reduce(mesh, true, count, values);
}

SVE_CLONED double sum_squares(const double *values, sve_range range)
{
  sve_four sums[4] = {{0}}; /* Several, or each addition would wait for the one before. */
  int64_t k = range.begin;
  for (; k + 16 <= range.end; k += 16)
    SVE_EACH (part, 4)
      sums[part] += ((const sve_four *)&values[k])[part] * ((const sve_four *)&values[k])[part];
  const sve_four all = sums[0] + sums[1] + (sums[2] + sums[3]);
  double sum = SVE_SUM_OF_LANES(all);
  for (; k < range.end; ++k)
    sum += values[k] * values[k];
  return sum;
}

double sve_sum_squares(const sve_mesh *mesh, int width, const double *values, double *n_cells)
{
  const int64_t size = mesh->n_cells * width;
  double sum = 0;
  int64_t count = mesh->halo ? 0 : mesh->n_cells;
  if (!mesh->halo) {
#pragma omp parallel reduction(+ : sum) if (size > SVE_PARALLEL_GRAIN)
    sum += sum_squares(values, sve_thread_range(size));
  }
  for (int64_t cell = 0; mesh->halo && cell < mesh->n_cells; ++cell)
    if (sve_owns(mesh, SVE_AT_CELLS, cell)) {
      for (int64_t k = cell * width; k < (cell + 1) * width; ++k)
        sum += values[k] * values[k];
      ++count;
    }
  double sums[2] = {sum, (double)count};
  sve_sum_ranks(mesh, 2, sums);
  *n_cells = sums[1];
  return sums[0];
}

SVE_KERNEL void add_traces(int n, const sve_mesh *mesh, const double *values, sve_four *sums,
                           sve_entries cells)
{
  sve_four tensor[9], volume;
  sve_gather(n * n, values, cells, tensor);
  sve_gather(1, mesh->volumes, cells, &volume);
  volume *= n == 1 ? tensor[0] : SVE_TRACES(n, tensor);
  sve_clear_spare(cells, &volume);
  *sums += volume;
}

SVE_CLONED double integrate_run(const sve_mesh *mesh, int n, const double *values, sve_range cells)
{
  sve_four sums = {0};
  SVE_EACH (k, 3)
    if (n == k + 1)
      SVE_BY_FOURS(cells, add_traces, k + 1, mesh, values, &sums);
  return SVE_SUM_OF_LANES(sums);
}

void sve_integrate_traces(const sve_mesh *mesh, int n, const double *values, double *integrals)
{
  memset(integrals, 0, (size_t)mesh->n_regions * sizeof *integrals);
  for (sve_range run = {0}; run.end < mesh->n_cells; run.begin = run.end) {
    const int64_t region = mesh->cell_region[run.begin];
    const bool owned = sve_owns(mesh, SVE_AT_CELLS, run.begin);
    run.end = mesh->n_regions == 1 && !mesh->halo ? mesh->n_cells : run.begin;
    while (run.end < mesh->n_cells && mesh->cell_region[run.end] == region &&
           sve_owns(mesh, SVE_AT_CELLS, run.end) == owned)
      ++run.end;
    integrals[region] += owned ? integrate_run(mesh, n, values, run) : 0;
  }
}

sve_status sve_roll_call(sve_context *context, const sve_mesh *mesh)
{
  return reduce(mesh, false, 0, NULL) ? SVE_OK
                                      : sve_fail(context, SVE_ERR_CANCELLED, "Another rank has failed.");
}

sve_status sve_place_among_ranks(sve_context *context, sve_pool *scratch, const sve_mesh *mesh, int64_t count,
                                 int64_t *first, int64_t *total)
{
  const sve_ranks *ranks = &mesh->halo->ranks;
  double *counts = SVE_TAKE(scratch, ranks->size, double);
  SVE_TRY(sve_pool_check(context, scratch));
  counts[ranks->rank] = (double)count;
  sve_sum_ranks(mesh, ranks->size, counts);
  *first = *total = 0;
  for (int r = 0; r < ranks->size; ++r) {
    *first += r < ranks->rank ? (int64_t)counts[r] : 0;
    *total += (int64_t)counts[r];
  }
  return sve_roll_call(context, mesh);
}

/* A part is a set as one rank knows it. Gives each entry the number of its part among those of all ranks, or
 * -1 if its set has no own entry. */
static sve_status number_parts(sve_context *context, sve_pool *scratch, const sve_mesh *mesh, int kind,
                               int64_t *label, int64_t *n_parts)
{
  const int64_t n = mesh->halo->kinds[kind].count, n_sets = sve_sets_number(n, label);
  int64_t *part = SVE_TAKE(scratch, n_sets, int64_t), count = 0, first; /* Plus 1. */
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = 0; i < n; ++i)
    if (sve_owns(mesh, kind, i) && !part[label[i]])
      part[label[i]] = ++count;
  SVE_TRY(sve_place_among_ranks(context, scratch, mesh, count, &first, n_parts));
  for (int64_t i = 0; i < n; ++i)
    label[i] = part[label[i]] ? first + part[label[i]] - 1 : -1;
  return SVE_OK;
}

static int compare_pairs(const void *a, const void *b)
{
  return memcmp(a, b, 2 * sizeof(double));
}

/* Joins, on all ranks, each part in which a rank has a copy to the part of the original. */
static sve_status join_parts(sve_context *context, sve_pool *scratch, const sve_mesh *mesh, int kind,
                             const int64_t *label, const double *original, int64_t *parent)
{
  const sve_copies *copies = &mesh->halo->kinds[kind];
  const int64_t n_copies = copies->receive_start[mesh->halo->ranks.size];
  double(*pairs)[2] = sve_pool_take(scratch, n_copies, sizeof *pairs);
  SVE_TRY(sve_pool_check(context, scratch));
  int64_t n_pairs = 0, n_distinct = 0, first, total;
  for (int64_t k = 0; k < n_copies; ++k)
    if (label[copies->receive[k]] >= 0) {
      pairs[n_pairs][0] = (double)label[copies->receive[k]];
      pairs[n_pairs++][1] = original[copies->receive[k]];
    }
  qsort(pairs, (size_t)n_pairs, sizeof *pairs, compare_pairs);
  for (int64_t k = 0; k < n_pairs; ++k)
    if (n_distinct == 0 || compare_pairs(pairs[k], pairs[n_distinct - 1]) != 0)
      memmove(pairs[n_distinct++], pairs[k], sizeof *pairs);
  SVE_TRY(sve_place_among_ranks(context, scratch, mesh, n_distinct, &first, &total));
  double *all = SVE_TAKE(scratch, 2 * total, double);
  SVE_TRY(sve_pool_check(context, scratch));
  memcpy(&all[2 * first], pairs, (size_t)n_distinct * sizeof *pairs);
  sve_sum_ranks(mesh, 2 * total, all);
  SVE_TRY(sve_roll_call(context, mesh));
  for (int64_t k = 0; k < total; ++k)
    sve_sets_join(parent, (int64_t)all[2 * k], (int64_t)all[2 * k + 1]);
  return SVE_OK;
}

sve_status sve_number_sets(sve_context *context, sve_pool *scratch, const sve_mesh *mesh, int kind,
                           int64_t *parent, int64_t *n_sets)
{
  const int64_t n = kind == SVE_AT_FACES ? mesh->n_faces : sve_mesh_count(mesh, (sve_location)kind);
  if (!mesh->halo) {
    *n_sets = sve_sets_number(n, parent);
    return SVE_OK;
  }
  int64_t n_parts;
  SVE_TRY(number_parts(context, scratch, mesh, kind, parent, &n_parts));
  double *original = SVE_TAKE(scratch, n, double);
  int64_t *set = SVE_TAKE(scratch, n_parts, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = 0; i < n; ++i)
    original[i] = sve_owns(mesh, kind, i) ? (double)parent[i] : -1;
  sve_fill_halo(mesh, kind, 1, original);
  sve_sets_start(n_parts, set);
  SVE_TRY(join_parts(context, scratch, mesh, kind, parent, original, set));
  *n_sets = sve_sets_number(n_parts, set);
  for (int64_t i = 0; i < n; ++i)
    parent[i] = original[i] < 0 ? 0 : set[(int64_t)original[i]];
  return SVE_OK;
}

bool sve_has_added_points(const sve_mesh *mesh)
{
  double n_added = (double)mesh->n_added_points;
  sve_max_ranks(mesh, 1, &n_added);
  return n_added > 0;
}
