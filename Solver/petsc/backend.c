/* The distributed solvers on PETSc: CG for a Laplacian, and MINRES for the hybrid form with a block-diagonal
 * preconditioner. Each Laplacian's block is one cycle of hypre's BoomerAMG. */
#include "linalg/distributed/backend.h"

#include <petscksp.h>

#include <stdlib.h>

_Static_assert(sizeof(PetscScalar) == sizeof(double), "PETSc must be built for real doubles.");

struct sve_backend_solver {
  MPI_Comm communicator;
  int dimension;
  PetscOptions options; /* Ours, so that an application's neither apply nor change. */
  Mat laplacian, laplacians, divergence, slopes, darcy, whole;
  PC cycle, darcy_cycle;
  KSP krylov;
  Vec right_side, solution;
  Vec w[2], p[2];           /* Views of the parts of a vector: 0 is read, and 1 written. */
  Vec row[2], slope, spare; /* Work. */
  Vec per_volume;
  sve_iteration *iteration;
  PetscReal first_residual;
};

/* An application that has started PETSc keeps its settings. We never finalise it: the application may go on
 * to use it, and MPI may be gone by the time that we are unloaded. */
static PetscErrorCode start(MPI_Comm communicator)
{
  static char program[] = "libsve", signals[] = "-no_signal_handler", files[] = "-skip_petscrc";
  static char *arguments[] = {program, signals, files, NULL};
  PetscBool started;
  PetscCall(PetscInitialized(&started));
  if (started)
    return 0;
  PetscCallMPI(MPI_Comm_dup(communicator, &PETSC_COMM_WORLD)); /* PETSc changes its error handler. */
  return PetscInitialize(&(int){3}, &(char **){arguments}, NULL, NULL);
}

/* Runs a call with errors returned in silence, and gives their text. */
static const char *explain(PetscErrorCode code)
{
  const char *text = NULL;
  PetscPopErrorHandler();
  if (code)
    PetscErrorMessage(code, &text, NULL);
  return code && !text ? "unknown error" : text;
}
#define QUIETLY(call) (PetscPushErrorHandler(PetscReturnErrorHandler, NULL), explain(call))

static PetscErrorCode make_matrix(MPI_Comm communicator, const sve_sparse *rows, Mat *matrix)
{
  const int64_t count = rows->start[rows->n_rows];
  double sizes[2] = {(double)(rows->n_columns + rows->n_rows), (double)count}, totals[2], most[2];
  PetscCallMPI(MPI_Allreduce(sizes, totals, 2, MPI_DOUBLE, MPI_SUM, communicator));
  PetscCallMPI(MPI_Allreduce(sizes, most, 2, MPI_DOUBLE, MPI_MAX, communicator));
  PetscCheck(totals[0] < PETSC_MAX_INT && most[1] < PETSC_MAX_INT, communicator, PETSC_ERR_INT_OVERFLOW,
             "The indices overflow.");
  PetscInt *start, *column;
  PetscCall(PetscMalloc2(rows->n_rows + 1, &start, count, &column));
  for (int64_t row = 0; row <= rows->n_rows; ++row)
    start[row] = (PetscInt)rows->start[row];
  for (int64_t k = 0; k < count; ++k)
    column[k] = (PetscInt)rows->column[k];
  PetscCall(MatCreate(communicator, matrix));
  PetscCall(MatSetSizes(*matrix, (PetscInt)rows->n_rows, (PetscInt)rows->n_columns, PETSC_DETERMINE,
                        PETSC_DETERMINE));
  PetscCall(MatSetType(*matrix, MATMPIAIJ));
  const PetscErrorCode code = MatMPIAIJSetPreallocationCSR(*matrix, start, column, rows->value);
  PetscCall(PetscFree2(start, column));
  return code;
}

/* Sparse interpolation, and a forward and a backward sweep that keep the cycle symmetric and definite. */
static PetscErrorCode make_options(int dimension, PetscOptions *options)
{
  PetscCall(PetscOptionsCreate(options));
  PetscCall(PetscOptionsInsertString(
      *options, "-pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i "
                "-pc_hypre_boomeramg_P_max 4 -pc_hypre_boomeramg_no_CF "
                "-pc_hypre_boomeramg_relax_type_down l1-Gauss-Seidel "
                "-pc_hypre_boomeramg_relax_type_up backward-l1-Gauss-Seidel"));
  return PetscOptionsSetValue(*options, "-pc_hypre_boomeramg_strong_threshold",
                              dimension == 2 ? "0.25" : "0.4");
}

static PetscErrorCode make_cycle(const sve_backend_solver *self, Mat matrix, PC *cycle)
{
  PetscCall(PCCreate(self->communicator, cycle));
  PetscCall(PetscObjectSetOptions((PetscObject)*cycle, self->options));
  PetscCall(PCSetOperators(*cycle, matrix, matrix));
  PetscCall(PCSetType(*cycle, PCHYPRE));
  PetscCall(PCHYPRESetType(*cycle, "boomeramg"));
  PetscCall(PCSetFromOptions(*cycle));
  return PCSetUp(*cycle);
}

static PetscErrorCode test_convergence(KSP krylov, PetscInt step, PetscReal residual,
                                       KSPConvergedReason *reason, void *data)
{
  (void)krylov;
  sve_backend_solver *self = data;
  const sve_iteration *iteration = self->iteration;
  if (step == 0)
    self->first_residual = residual;
  if (residual <= iteration->tolerance * self->first_residual)
    *reason = KSP_CONVERGED_RTOL;
  else if (PetscIsInfOrNanReal(residual) ||
           !iteration->proceed(iteration->data, residual / self->first_residual))
    *reason = KSP_DIVERGED_BREAKDOWN;
  else
    *reason = KSP_CONVERGED_ITERATING;
  return 0;
}

static PetscErrorCode make_krylov(sve_backend_solver *self, KSPType type, Mat matrix)
{
  PetscCall(KSPDestroy(&self->krylov));
  PetscCall(VecDestroy(&self->right_side));
  PetscCall(VecDestroy(&self->solution));
  PetscCall(MatCreateVecs(matrix, &self->solution, &self->right_side));
  PetscCall(KSPCreate(self->communicator, &self->krylov));
  PetscCall(PetscObjectSetOptions((PetscObject)self->krylov, self->options));
  PetscCall(KSPSetType(self->krylov, type));
  return KSPSetConvergenceTest(self->krylov, test_convergence, self, NULL);
}

static PetscErrorCode set_up(sve_backend_solver *self, const sve_sparse *matrix)
{
  PetscCall(make_options(self->dimension, &self->options));
  PetscCall(make_matrix(self->communicator, matrix, &self->laplacian));
  PetscCall(make_cycle(self, self->laplacian, &self->cycle));
  PetscCall(make_krylov(self, KSPCG, self->laplacian));
  PetscCall(KSPSetNormType(self->krylov, KSP_NORM_NATURAL));
  return KSPSetPC(self->krylov, self->cycle);
}

static const char *create(void *communicator, int dimension, const sve_sparse *matrix,
                          sve_backend_solver **solver)
{
  sve_backend_solver *self = *solver = calloc(1, sizeof *self);
  if (!self)
    return "Out of memory";
  self->communicator = *(MPI_Comm *)communicator;
  self->dimension = dimension;
  return start(self->communicator) ? "It did not start" : QUIETLY(set_up(self, matrix));
}

/* Calls `action` with the views set to x and y. */
static PetscErrorCode on_parts(sve_backend_solver *self, Vec x, Vec y,
                               PetscErrorCode (*action)(sve_backend_solver *))
{
  const PetscScalar *in;
  PetscScalar *out;
  PetscInt split;
  PetscCall(VecGetLocalSize(self->w[0], &split));
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArray(y, &out));
  for (int k = 0; k < 2; ++k) {
    PetscCall(VecPlaceArray(self->w[k], k ? out : in));
    PetscCall(VecPlaceArray(self->p[k], (k ? out : in) + split));
  }
  PetscCall(action(self));
  for (int k = 0; k < 2; ++k) {
    PetscCall(VecResetArray(self->w[k]));
    PetscCall(VecResetArray(self->p[k]));
  }
  PetscCall(VecRestoreArrayRead(x, &in));
  return VecRestoreArray(y, &out);
}

static PetscErrorCode multiply_parts(sve_backend_solver *self)
{
  PetscCall(MatMult(self->laplacians, self->w[0], self->w[1]));
  PetscCall(MatMult(self->slopes, self->w[0], self->slope));
  PetscCall(MatMultTransposeAdd(self->slopes, self->slope, self->w[1], self->w[1]));
  PetscCall(MatMultTransposeAdd(self->divergence, self->p[0], self->w[1], self->w[1]));
  return MatMult(self->divergence, self->w[0], self->p[1]);
}

/* One hierarchy serves all rows of w, which a field split would set up and store for each. */
static PetscErrorCode precondition_parts(sve_backend_solver *self)
{
  for (int i = 0; i < self->dimension; ++i) {
    PetscCall(VecStrideGather(self->w[0], i, self->row[0], INSERT_VALUES));
    PetscCall(PCApply(self->cycle, self->row[0], self->row[1]));
    PetscCall(VecStrideScatter(self->row[1], i, self->w[1], INSERT_VALUES));
  }
  PetscCall(PCApply(self->darcy_cycle, self->p[0], self->p[1]));
  PetscCall(VecPointwiseMult(self->spare, self->per_volume, self->p[0]));
  return VecAXPY(self->p[1], 1, self->spare);
}

static PetscErrorCode multiply(Mat whole, Vec x, Vec y)
{
  sve_backend_solver *self;
  PetscCall(MatShellGetContext(whole, &self));
  return on_parts(self, x, y, multiply_parts);
}

static PetscErrorCode precondition(PC blocks, Vec x, Vec y)
{
  sve_backend_solver *self;
  PetscCall(PCShellGetContext(blocks, &self));
  return on_parts(self, x, y, precondition_parts);
}

static PetscErrorCode fill(Vec vector, const double *values)
{
  PetscScalar *entries;
  PetscInt n;
  PetscCall(VecGetLocalSize(vector, &n));
  PetscCall(VecGetArray(vector, &entries));
  PetscCall(PetscArraycpy(entries, values, n));
  return VecRestoreArray(vector, &entries);
}

static PetscErrorCode make_vectors(sve_backend_solver *self, const sve_constraints *constraints)
{
  const PetscInt n_w = (PetscInt)constraints->divergence.n_columns, n_p = (PetscInt)constraints->darcy.n_rows;
  for (int k = 0; k < 2; ++k) {
    PetscCall(
        VecCreateMPIWithArray(self->communicator, self->dimension, n_w, PETSC_DECIDE, NULL, &self->w[k]));
    PetscCall(VecCreateMPIWithArray(self->communicator, 1, n_p, PETSC_DECIDE, NULL, &self->p[k]));
  }
  PetscCall(MatCreateVecs(self->laplacian, &self->row[0], &self->row[1]));
  PetscCall(MatCreateVecs(self->slopes, NULL, &self->slope));
  PetscCall(MatCreateVecs(self->darcy, &self->spare, &self->per_volume));
  PetscCall(fill(self->per_volume, constraints->volumes));
  return VecReciprocal(self->per_volume);
}

static PetscErrorCode add_constraints(sve_backend_solver *self, const sve_constraints *constraints)
{
  PetscCall(MatCreateMAIJ(self->laplacian, self->dimension, &self->laplacians));
  PetscCall(make_matrix(self->communicator, &constraints->divergence, &self->divergence));
  PetscCall(make_matrix(self->communicator, &constraints->slopes, &self->slopes));
  PetscCall(make_matrix(self->communicator, &constraints->darcy, &self->darcy));
  PetscCall(make_cycle(self, self->darcy, &self->darcy_cycle));
  PetscCall(make_vectors(self, constraints));

  const PetscInt n = (PetscInt)(constraints->divergence.n_columns + constraints->divergence.n_rows);
  PC blocks;
  PetscCall(MatCreateShell(self->communicator, n, n, PETSC_DETERMINE, PETSC_DETERMINE, self, &self->whole));
  PetscCall(MatShellSetOperation(self->whole, MATOP_MULT, (void (*)(void))multiply));
  PetscCall(make_krylov(self, KSPMINRES, self->whole));
  PetscCall(KSPSetOperators(self->krylov, self->whole, self->whole));
  PetscCall(KSPGetPC(self->krylov, &blocks));
  PetscCall(PCSetType(blocks, PCSHELL));
  PetscCall(PCShellSetContext(blocks, self));
  return PCShellSetApply(blocks, precondition);
}

static const char *constrain(sve_backend_solver *self, const sve_constraints *constraints)
{
  return QUIETLY(add_constraints(self, constraints));
}

/* The right-hand side is scaled to 1 in the preconditioner's norm, as PETSc's tests of breakdown are
 * absolute. */
static PetscErrorCode iterate(sve_backend_solver *self, double *x)
{
  PC preconditioner;
  PetscScalar square;
  PetscCall(fill(self->right_side, x));
  PetscCall(KSPGetPC(self->krylov, &preconditioner));
  PetscCall(PCApply(preconditioner, self->right_side, self->solution));
  PetscCall(VecDot(self->right_side, self->solution, &square));
  self->iteration->converged = square == 0;
  if (!(square > 0))
    return 0;
  PetscCall(VecScale(self->right_side, 1 / sqrt(square)));
  PetscCall(KSPSetTolerances(self->krylov, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT,
                             self->iteration->most_iterations));
  PetscCall(KSPSolve(self->krylov, self->right_side, self->solution));
  KSPConvergedReason reason;
  PetscCall(KSPGetConvergedReason(self->krylov, &reason));
  self->iteration->converged = reason > 0;

  const PetscScalar *entries;
  PetscInt n;
  PetscCall(VecGetLocalSize(self->solution, &n));
  PetscCall(VecGetArrayRead(self->solution, &entries));
  for (PetscInt i = 0; i < n; ++i)
    x[i] = sqrt(square) * entries[i];
  return VecRestoreArrayRead(self->solution, &entries);
}

static const char *solve(sve_backend_solver *self, sve_iteration *iteration, double *x)
{
  self->iteration = iteration;
  return QUIETLY(iterate(self, x));
}

static PetscErrorCode release(sve_backend_solver *self)
{
  Mat *matrices[] = {&self->whole,      &self->laplacians, &self->laplacian,
                     &self->divergence, &self->slopes,     &self->darcy};
  Vec *vectors[] = {&self->right_side, &self->solution, &self->w[0],      &self->w[1],
                    &self->p[0],       &self->p[1],     &self->row[0],    &self->row[1],
                    &self->slope,      &self->spare,    &self->per_volume};
  PetscCall(KSPDestroy(&self->krylov));
  PetscCall(PCDestroy(&self->cycle));
  PetscCall(PCDestroy(&self->darcy_cycle));
  for (size_t k = 0; k < sizeof matrices / sizeof *matrices; ++k)
    PetscCall(MatDestroy(matrices[k]));
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; ++k)
    PetscCall(VecDestroy(vectors[k]));
  return PetscOptionsDestroy(&self->options);
}

static void destroy(sve_backend_solver *self)
{
  int ended = 1;
  PetscBool running = PETSC_FALSE;
  MPI_Finalized(&ended);
  PetscInitialized(&running);
  if (!ended && running)
    (void)QUIETLY(release(self));
  free(self);
}

const sve_backend *sve_petsc_backend(void)
{
  static const sve_backend backend = {create, constrain, solve, destroy};
  return &backend;
}
