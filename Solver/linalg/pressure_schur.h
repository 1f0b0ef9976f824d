/* What the iterative methods share: the cells' mean pressure is their constraint, and its Schur complement
 * acts as the cell volumes V on short waves and as Darcy's operator D = -div(k grad) on long ones, where the
 * permeability k solves -Laplace(k) + k / l^2 = 1. V^-1 + D^-1 preconditions it however long the vessel is.
 */
#ifndef SVE_LINALG_PRESSURE_SCHUR_H
#define SVE_LINALG_PRESSURE_SCHUR_H

#include "linalg/krylov.h"
#include "linalg/multigrid.h"
#include "linalg/stress_method.h"

#define SVE_PERMEABILITY_TOLERANCE 0.05

/* The two-point Laplacian on cells, whose rows start with the diagonal. A boundary face ties its cell to
 * zero. */
sve_status sve_cell_laplacian(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                              const double *conductances, sve_sparse *matrix);
/* Gives such a matrix other conductances. */
void sve_cell_laplacian_fill(const sve_mesh *mesh, const double *conductances, sve_sparse *matrix);
/* Ties the best connected cell of each floating region to zero by a spring. `cell_at` has each row's cell, or
 * is NULL. */
sve_status sve_hold_floating_regions(sve_context *context, sve_pool *scratch,
                                     const sve_stress_problem *problem, const int64_t *cell_at,
                                     sve_sparse *matrix);

/* Whether most of the fluid is some eight cells wide or more. V^-1 then takes all waves of a few cells. */
static inline bool sve_is_wide(const sve_mesh *mesh)
{
  return 5 * mesh->n_boundary_faces < mesh->n_faces;
}

typedef struct {
  const sve_stress_problem *problem;
  sve_multigrid *darcy; /* To be destroyed by the owner. */
  double *region_sums;
} sve_pressure_schur;

/* `conductances` are k area / distance for each face, and zero on natural ones. */
sve_status sve_pressure_schur_create(sve_context *context, sve_pool *pool, const sve_stress_problem *problem,
                                     const double *conductances, sve_pressure_schur *schur);
/* z = scale (V^-1 + D^-1) residual, with `work` as for a cycle of `darcy`. */
void sve_pressure_schur_precondition(const sve_pressure_schur *schur, double scale, int width,
                                     const double *residual, double *z, double *work);
/* Takes the multiple of V out of the pressure's right-hand sides that a floating region cannot balance, and
 * sets the tolerance of `system` and its floors, above the rounding that this leaves. */
void sve_pressure_schur_balance(const sve_pressure_schur *schur, double *right_side, sve_krylov *system);

#endif
