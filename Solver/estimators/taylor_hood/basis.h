/* The Taylor-Hood pair on the reference cell: P2/P1 on a simplex, Q2/Q1 on a box. */
#ifndef SVE_TAYLOR_HOOD_BASIS_H
#define SVE_TAYLOR_HOOD_BASIS_H

#include "mesh/mesh.h"

enum { SVE_TH_CORNERS = 8, SVE_TH_NODES = 27, SVE_TH_SHAPES = 33 };

/* The pressure has a shape psi for each corner. The velocity has a shape phi for each node, and after those
 * the bubbles that give it a hold on every pressure gradient in the cell. Tables are means over the cell, and
 * derivatives are along the reference axes. */
typedef struct {
  int n_corners, n_nodes, n_shapes;
  int ends[SVE_TH_NODES][2]; /* A node lies midway between two corners. */
  bool on_face[6][SVE_TH_NODES];
  double face_mean[6][SVE_TH_NODES];                            /* phi_a, over a local face. */
  double mean[SVE_TH_SHAPES];                                   /* phi_a. */
  double stiffness[SVE_TH_SHAPES][SVE_TH_SHAPES][9];            /* d_k phi_a d_l phi_b, at 3 k + l. */
  double divergence[SVE_TH_CORNERS][SVE_TH_SHAPES][3];          /* psi_q d_k phi_a. */
  double pressure_mass[SVE_TH_CORNERS][SVE_TH_CORNERS];         /* psi_q psi_r. */
  double pressure_stiffness[SVE_TH_CORNERS][SVE_TH_CORNERS][9]; /* d_k psi_q d_l psi_r. */
} sve_th_basis;

/* `basis` must be all zero. */
void sve_th_basis_tabulate(const sve_mesh *mesh, sve_th_basis *basis);

#endif
