/* What code that may run on a distributed mesh needs. On any other mesh these do nothing.
 * Once a rank has failed they do nothing either, and sve_roll_call() tells. */
#ifndef SVE_MESH_HALO_HALO_H
#define SVE_MESH_HALO_HALO_H

#include "mesh/mesh.h"

#include <sve/ranks.h>

/* A "kind" of entry is an sve_location, or this. */
enum { SVE_AT_FACES = 2, SVE_MAX_SHARED_WIDTH = 9 };

/* Between the entries of one kind and their copies. A point or face goes to the lowest rank of its cells. */
typedef struct {
  int64_t count;
  int *owner;
  int64_t *send_start, *send;       /* Own entries, by the rank that has a copy. */
  int64_t *receive_start, *receive; /* Copies, by owner. At the halo's rim some have no original. */
  double *outbox, *inbox;
} sve_copies;

struct sve_halo {
  sve_ranks ranks;
  sve_copies kinds[3];
  const double *order;
  int64_t *byte_starts;
};

static inline bool sve_owns(const sve_mesh *mesh, int kind, int64_t entry)
{
  return !mesh->halo || mesh->halo->kinds[kind].owner[entry] == mesh->halo->ranks.rank;
}

/* Overwrites the copies with their owners' values. */
void sve_fill_halo(const sve_mesh *mesh, int kind, int width, double *values);
void sve_sum_ranks(const sve_mesh *mesh, int64_t count, double *values);
void sve_max_ranks(const sve_mesh *mesh, int64_t count, double *values);
/* The sum of the squares of a cell field over the whole mesh, and the number of its cells. */
double sve_sum_squares(const sve_mesh *mesh, int width, const double *values, double *n_cells);
/* For each region, the integral over this rank's own cells of the trace of a tensor of n by n, or with n = 1
 * of a scalar. */
void sve_integrate_traces(const sve_mesh *mesh, int n, const double *values, double *integrals);
/* Whether any rank's mesh has points that were added to split larger cells. */
bool sve_has_added_points(const sve_mesh *mesh);
/* SVE_ERR_CANCELLED if another rank has failed. */
sve_status sve_roll_call(sve_context *context, const sve_mesh *mesh);

/* As sve_sets_number(), for sets in which each rank has joined its own entries to their neighbours. The
 * labels are the same on all ranks; an entry with no original gets 0. */
sve_status sve_number_sets(sve_context *context, sve_pool *scratch, const sve_mesh *mesh, int kind,
                           int64_t *parent, int64_t *n_sets);

/* For distributed meshes only: this rank's place among things of which each rank has `count`. */
sve_status sve_place_among_ranks(sve_context *context, sve_pool *scratch, const sve_mesh *mesh, int64_t count,
                                 int64_t *first, int64_t *total);
/* The swap of sve_ranks, with starts that count entries of `size` bytes. */
void sve_halo_swap(const sve_mesh *mesh, size_t size, const int64_t *send_start, const void *send,
                   const int64_t *receive_start, void *receive);
/* Completes the copies of a kind from their count and owners. */
sve_status sve_halo_match(sve_context *context, sve_pool *scratch, sve_mesh *mesh, int kind);

#endif
