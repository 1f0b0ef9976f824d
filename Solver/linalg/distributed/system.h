/* Linear systems over the ranks of a distributed mesh. Each rank assembles on all its cells as if it were
 * alone; the rows of its own entries are then complete, and only those are used. */
#ifndef SVE_LINALG_DISTRIBUTED_SYSTEM_H
#define SVE_LINALG_DISTRIBUTED_SYSTEM_H

#include "linalg/distributed/backend.h"
#include "mesh/halo/halo.h"

/* Unknowns on the entries of one kind. */
typedef struct {
  const sve_mesh *mesh;
  int kind;
  const int64_t *index; /* Each entry's unknown on this rank, or -1; NULL if that is the entry. */
  int64_t n_own;
  int64_t *own;    /* This rank's unknowns, in the order of its rows. */
  int64_t *global; /* For each unknown. */
  double *entries; /* Room for a vector on every entry. */
} sve_unknowns;

sve_status sve_unknowns_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, int kind,
                               const int64_t *index, sve_unknowns *unknowns);
/* The own rows of a square matrix, as the back end takes them. */
sve_status sve_unknowns_rows(sve_context *context, sve_pool *pool, const sve_unknowns *unknowns,
                             const sve_sparse *matrix, sve_sparse *rows);
/* From values on all unknowns to those on the own ones, and back. `width` is at most the dimension. */
void sve_unknowns_pack(const sve_unknowns *unknowns, int width, const double *all, double *own);
void sve_unknowns_unpack(const sve_unknowns *unknowns, int width, const double *own, double *all);

/* Starts as {0}. */
typedef struct {
  sve_unknowns unknowns;
  sve_backend_solver *solver;
  double *vector; /* Room for one number on each own unknown. */
} sve_distributed_system;

/* For a positive definite scalar Laplacian, with `index` as in sve_unknowns. */
sve_status sve_distributed_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, int kind,
                                  const int64_t *index, const sve_sparse *matrix,
                                  sve_distributed_system *system);
void sve_distributed_release(sve_distributed_system *system);
sve_status sve_distributed_constrain(sve_context *context, sve_distributed_system *system,
                                     const sve_constraints *constraints);
/* Overwrites this rank's part of a right-hand side with the solution. Progress is told once an iteration. */
sve_status sve_distributed_iterate(sve_context *context, sve_distributed_system *system, const char *stage,
                                   double tolerance, double *own);
/* The same for x[unknown * stride], on all unknowns of a system without constraints. */
sve_status sve_distributed_solve(sve_context *context, sve_distributed_system *system, const char *stage,
                                 double tolerance, int stride, double *x);

#endif
