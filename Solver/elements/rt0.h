/* The lowest-order Raviart-Thomas element, for one row of a tensor. In a cell with centroid x_K
 *
 *   sigma_i = mean_i + sum over modes m of slope_im diag(mode[m]) (x - x_K),
 *
 * and every mode has divergence 1. A simplex has one mode, a box one for each axis. Each face belongs to one
 * mode, and with q_ia the flux of row i out of face a,
 *
 *   mean_i = sum_a q_ia arm[a] / V,      slope_im = sum over the faces a of mode m of q_ia / V. */
#ifndef SVE_ELEMENTS_RT0_H
#define SVE_ELEMENTS_RT0_H

#include "mesh/mesh.h"

enum { SVE_RT0_MAX_UNKNOWNS = 3 * SVE_RT0_MAX_FACES };

static inline int sve_rt0_local_face(const sve_mesh *mesh, int64_t cell, int64_t face)
{
  int a = 0;
  while (mesh->cell_faces[cell * mesh->faces_per_cell + a] != face)
    ++a;
  return a;
}

/* The mean of |mode m|^2. */
double sve_rt0_mode_mass(const sve_rt0 *element, int m);
/* The mean of sigma^d : tau^d for mode m in row i of sigma and in row k of tau. Other modes give zero. */
double sve_rt0_mode_product(const sve_rt0 *element, int m, int i, int k);
/* l^2 (div sigma, div tau) + (sigma^d, tau^d) by rows, for the outward fluxes q_ia at a * d + i. */
void sve_rt0_matrix(const sve_rt0 *element, double length_squared, double *matrix);

#endif
