#include "estimators/taylor_hood/basis.h"

#include <math.h>

/* Point `index` of the 5^d Gauss rule, mapped onto the cell. Returns its weight; they sum to 1. */
static double quadrature_point(const sve_mesh *mesh, int index, double xi[3])
{
  static const double nodes[5] = {0.046910077030668004, 0.23076534494715845, 0.5, 0.76923465505284155,
                                  0.95308992296933200};
  static const double weights[5] = {0.11846344252809454, 0.23931433524968324, 64.0 / 225, 0.23931433524968324,
                                    0.11846344252809454};
  double weight = 1;
  for (int k = 0; k < mesh->dimension; ++k, index /= 5) {
    xi[k] = nodes[index % 5];
    weight *= weights[index % 5];
  }
  return weight * mesh->cell_shape->from_cube(mesh->dimension, xi);
}

static void add_outer_product(double weight, sve_jet a, sve_jet b, double sum[9])
{
  for (int k = 0; k < 3; ++k)
    for (int l = 0; l < 3; ++l)
      sum[3 * k + l] += weight * a.slope[k] * b.slope[l];
}

static void add_point(sve_th_basis *basis, double weight, const sve_jet *psi, const sve_jet *phi)
{
  for (int a = 0; a < basis->n_shapes; ++a) {
    basis->mean[a] += weight * phi[a].value;
    for (int b = 0; b < basis->n_shapes; ++b)
      add_outer_product(weight, phi[a], phi[b], basis->stiffness[a][b]);
  }
  for (int q = 0; q < basis->n_corners; ++q) {
    for (int a = 0; a < basis->n_shapes; ++a)
      for (int k = 0; k < 3; ++k)
        basis->divergence[q][a][k] += weight * psi[q].value * phi[a].slope[k];
    for (int r = 0; r < basis->n_corners; ++r) {
      basis->pressure_mass[q][r] += weight * psi[q].value * psi[r].value;
      add_outer_product(weight, psi[q], psi[r], basis->pressure_stiffness[q][r]);
    }
  }
}

/* Simpson's rule on edges and rectangles, and the midpoint rule on triangles. */
static double mean_on_face(const sve_mesh *mesh, int a, int b, int face)
{
  const int d = mesh->dimension;
  if (d == 3 && __builtin_popcount(mesh->cell_shape->face_points[face]) == 3)
    return (a != b) / 3.0;
  return (a == b ? 1 : sve_shape_has_edge(mesh->cell_shape, d, a, b) ? 4 : 16) / (d == 2 ? 6.0 : 36.0);
}

/* Diagonals that cross have one node between them. */
static void add_node(const sve_mesh *mesh, sve_th_basis *basis, int a, int b)
{
  const uint8_t *corners = mesh->cell_shape->corners;
  for (int known = 0; known < basis->n_nodes; ++known) {
    const int p = corners[basis->ends[known][0]], q = corners[basis->ends[known][1]];
    if ((p & q) == (corners[a] & corners[b]) && (p | q) == (corners[a] | corners[b]))
      return;
  }
  const int node = basis->n_nodes++;
  basis->ends[node][0] = a;
  basis->ends[node][1] = b;
  for (int face = 0; face < mesh->faces_per_cell; ++face)
    if (mesh->cell_shape->face_points[face] >> a & mesh->cell_shape->face_points[face] >> b & 1) {
      basis->on_face[face][node] = true;
      basis->face_mean[face][node] = mean_on_face(mesh, a, b, face);
    }
}

void sve_th_basis_tabulate(const sve_mesh *mesh, sve_th_basis *basis)
{
  basis->n_corners = mesh->points_per_cell;
  for (int a = 0; a < basis->n_corners; ++a)
    for (int b = a; b < basis->n_corners; ++b)
      add_node(mesh, basis, a, b);
  basis->n_shapes = basis->n_nodes + mesh->cell_shape->n_bubbles;

  for (int index = 0; index < (mesh->dimension == 2 ? 25 : 125); ++index) {
    double xi[3] = {0};
    sve_jet psi[SVE_TH_CORNERS] = {0}, phi[SVE_TH_SHAPES] = {0};
    const double weight = quadrature_point(mesh, index, xi);
    mesh->cell_shape->quadratics(mesh->dimension, basis->n_nodes, basis->ends, xi, psi, phi);
    add_point(basis, weight, psi, phi);
  }
  static const double rounding = 1e-13; /* The entries are simple fractions, and many of them are zero. */
  for (int q = 0; q < basis->n_corners; ++q)
    for (int a = 0; a < basis->n_shapes; ++a)
      for (int k = 0; k < 3; ++k)
        basis->divergence[q][a][k] *= fabs(basis->divergence[q][a][k]) > rounding;
}
