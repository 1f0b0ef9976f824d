/* The matrices and loads of the Taylor-Hood space. `width` fields are stored side by side: pressures as
 * [unknown * width + field], velocities and loads as [(unknown * d + component) * width + field]. */
#ifndef SVE_TAYLOR_HOOD_OPERATORS_H
#define SVE_TAYLOR_HOOD_OPERATORS_H

#include "estimators/taylor_hood/space.h"
#include "flow/terms.h"

enum { SVE_TH_MAX_WIDTH = 8 };

typedef enum {
  SVE_TH_LAPLACIAN, /* K = (grad phi, grad phi), for one component of the free velocities. */
  SVE_TH_GRADIENT,  /* B^T = (div phi, psi), for all components of those. */
  SVE_TH_MASS,      /* (psi, psi) */
  SVE_TH_DARCY      /* (grad psi, grad psi) */
} sve_th_form;

/* Each cell's part counts times its weight (NULL for 1). The rows are in no order. */
sve_status sve_th_assemble(sve_context *context, sve_pool *pool, const sve_th_space *space, sve_th_form form,
                           const double *weights, sve_sparse *matrix);

/* Adds (f - div S, phi), integrated by parts, to the first n_nodes unknowns of `load`, for count <= width
 * frames: it is -(grad p, phi) for the true p. S = tau_v - mu (div u) I - rho R, which for constant mu has
 * the divergence of mu grad u - rho R. */
void sve_th_add_momentum(const sve_th_space *space, int count, const sve_terms *const *terms, int64_t n_nodes,
                         int width, double *load);

#endif
