/* What libsve asks of a library of distributed solvers. A matrix has this rank's rows, with columns that are
 * numbered through the ranks; its n_columns counts this rank's. Each call is collective, and returns NULL or
 * a static text that says what failed. */
#ifndef SVE_LINALG_DISTRIBUTED_BACKEND_H
#define SVE_LINALG_DISTRIBUTED_BACKEND_H

#include "base/sparse.h"

#include <sve/ranks.h>

typedef struct sve_backend_solver sve_backend_solver;

/* Turn K x = b into (K + S^T S) w + G^T p = b, G w = c, where w has `dimension` entries at each row of K. The
 * vector holds w and then p. V^-1 + D^-1 stands for the inverse of the pressure's Schur complement. */
typedef struct {
  sve_sparse divergence, slopes, darcy; /* G, S and D. */
  const double *volumes;                /* V, a diagonal. */
} sve_constraints;

typedef struct {
  double tolerance; /* Of the residual, relative to the first. */
  int most_iterations;
  /* Told the relative residual at each step. False, on all ranks alike, stops the solve. */
  bool (*proceed)(void *data, double residual);
  void *data;
  bool converged; /* The answer. */
} sve_iteration;

struct sve_backend {
  /* For a scalar Laplacian K. The solver must be destroyed after a failure too. */
  const char *(*create)(void *communicator, int dimension, const sve_sparse *matrix,
                        sve_backend_solver **solver);
  const char *(*constrain)(sve_backend_solver *solver, const sve_constraints *constraints);
  /* Overwrites the right-hand side with the solution. */
  const char *(*solve)(sve_backend_solver *solver, sve_iteration *iteration, double *x);
  void (*destroy)(sve_backend_solver *solver);
};

#endif
