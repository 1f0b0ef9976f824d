/* The Stokes problem K y + B^T p = load, B y = source, with y = 0 on the boundary. K is one scalar Laplacian
 * for all components. The cheapest of three methods solves it, and the second stands in if another fails:
 *
 * - coupled.c factors the whole matrix, which pays in 2D and on small meshes.
 * - schur.c factors K, and runs conjugate gradients on B K^-1 B^T.
 * - multigrid.c iterates on the whole matrix in single precision, with a cycle for K^-1.
 *
 * Both iterations precondition the pressure by M^-1 + (k grad psi, grad psi)^-1: the mass matrix serves short
 * waves, and Darcy's law with the permeability k = K^-1 1 those that are longer than the vessel is wide. */
#ifndef SVE_TAYLOR_HOOD_STOKES_H
#define SVE_TAYLOR_HOOD_STOKES_H

#include "estimators/taylor_hood/operators.h"
#include "linalg/memory.h"

#include <sve/solver.h>

typedef struct sve_stokes sve_stokes;

typedef struct {
  size_t size; /* Of its state, which starts with a pool. */
  /* `faces` is an order of elimination. It may renumber the free velocities. SVE_ERR_SINGULAR if it does not
   * suit the mesh. */
  sve_status (*set_up)(sve_context *context, sve_pool *scratch, const int64_t *faces, sve_stokes *stokes);
  /* Overwrites the block with p, and with y if that is wanted. */
  sve_status (*solve)(sve_context *context, sve_stokes *stokes, int width, bool with_velocity, double *block);
  void (*release)(void *state); /* What the pool does not hold. */
} sve_stokes_method;

extern const sve_stokes_method sve_stokes_coupled, sve_stokes_schur, sve_stokes_multigrid;

struct sve_stokes {
  sve_th_space space;
  const sve_stokes_method *method;
  void *state;
  bool has_stand_in;
  bool coarse; /* Multigrid stops at a tolerance that one pass in single precision reaches. */
  sve_workspace block, work;
};

/* `stokes` must be all zero, and be released after a failure too, which leaves its space in `pool`.
 * `options` may be NULL. */
sve_status sve_stokes_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                             const sve_solver_options *options, sve_stokes *stokes);
/* Sets a method up in place of the present one. */
sve_status sve_stokes_use(sve_context *context, const sve_stokes_method *method, sve_stokes *stokes);
void sve_stokes_release(sve_stokes *stokes);

/* Adds to a zeroed block: the load at the free unknowns and after it the source, which must sum to zero in
 * each region. */
typedef void (*sve_stokes_load)(const void *data, const sve_th_space *space, int width, double *block);

/* The least width that holds `count` <= SVE_TH_MAX_WIDTH fields. */
static inline int sve_stokes_width(int count)
{
  return count > 4 ? SVE_TH_MAX_WIDTH : count > 1 ? 4 : 1;
}

/* Lends a block with y, if that is wanted, and then p up to a constant in each region. */
sve_status sve_stokes_solve(sve_context *context, sve_stokes *stokes, int width, sve_stokes_load load,
                            const void *data, bool with_velocity, const double **block);

static inline int64_t sve_stokes_unknowns(const sve_th_space *space)
{
  return space->mesh->dimension * space->n_free + space->pressure.count;
}

/* pressure.c: what the iterations share. */

/* Adds the integrals of the free velocity shapes to `load`: that gives the permeability. */
void sve_stokes_add_unit_load(const sve_th_space *space, double *load);
/* Darcy's matrix for the permeability at the free velocities, made definite. */
sve_status sve_stokes_assemble_darcy(sve_context *context, sve_pool *scratch, const sve_th_space *space,
                                     const double *permeability, sve_sparse *darcy);
/* Round-off leaves a net flow in each region, which no pressure could remove. `sums` has room for
 * SVE_TH_MAX_WIDTH + 1 numbers a region. */
void sve_stokes_balance_regions(const sve_th_space *space, int width, double *sums, double *flow);

#endif
