#include "estimators/taylor_hood/basis.h"

/* A polynomial's value and gradient at one point. */
typedef struct {
  double value, slope[3];
} jet;

static jet product(jet a, jet b)
{
  jet result = {a.value * b.value, {0}};
  for (int k = 0; k < 3; ++k)
    result.slope[k] = a.value * b.slope[k] + a.slope[k] * b.value;
  return result;
}

static jet affine(double factor, jet a, double shift)
{
  return (jet){factor * a.value + shift, {factor * a.slope[0], factor * a.slope[1], factor * a.slope[2]}};
}

static jet coordinate(const double *xi, int axis)
{
  return (jet){xi[axis], {axis == 0, axis == 1, axis == 2}};
}

/* The quadratic that is 1 midway between the corners with the barycentric coordinates hat[a] and hat[b]. */
static jet quadratic(const jet *hat, int a, int b)
{
  return product(hat[a], a == b ? affine(2, hat[a], -1) : affine(4, hat[b], 0));
}

static void simplex_shapes(const sve_th_basis *basis, int d, const double *xi, jet *psi, jet *phi)
{
  psi[0] = (jet){1, {0}};
  for (int k = 0; k < d; ++k) {
    psi[k + 1] = coordinate(xi, k);
    psi[0].value -= xi[k];
    psi[0].slope[k] = -1;
  }
  for (int a = 0; a < basis->n_nodes; ++a)
    phi[a] = quadratic(psi, basis->ends[a][0], basis->ends[a][1]);
  jet bubble = {1, {0}};
  for (int q = 0; q <= d; ++q)
    bubble = product(bubble, affine(d + 1, psi[q], 0));
  phi[basis->n_nodes] = bubble;
}

static void box_shapes(const sve_th_basis *basis, int d, const double *xi, jet *psi, jet *phi)
{
  for (int q = 0; q < basis->n_corners; ++q)
    psi[q] = (jet){1, {0}};
  for (int a = 0; a < basis->n_shapes; ++a)
    phi[a] = (jet){1, {0}};
  for (int k = 0; k < d; ++k) {
    const jet hat[2] = {affine(-1, coordinate(xi, k), 1), coordinate(xi, k)};
    for (int q = 0; q < basis->n_corners; ++q)
      psi[q] = product(psi[q], hat[q >> k & 1]);
    for (int a = 0; a < basis->n_nodes; ++a)
      phi[a] = product(phi[a], quadratic(hat, basis->ends[a][0] >> k & 1, basis->ends[a][1] >> k & 1));
    for (int a = basis->n_nodes; a < basis->n_shapes; ++a) { /* The middle node's times x, y, xy, z, ... */
      phi[a] = product(phi[a], quadratic(hat, 0, 1));
      if ((a - basis->n_nodes + 1) >> k & 1)
        phi[a] = product(phi[a], affine(2, hat[1], -1));
    }
  }
}

/* Point `index` of the 5^d Gauss rule, collapsed onto a simplex. Returns its weight; they sum to 1. */
static double quadrature_point(const sve_mesh *mesh, int index, double xi[3])
{
  static const double nodes[5] = {0.046910077030668004, 0.23076534494715845, 0.5, 0.76923465505284155,
                                  0.95308992296933200};
  static const double weights[5] = {0.11846344252809454, 0.23931433524968324, 64.0 / 225, 0.23931433524968324,
                                    0.11846344252809454};
  double weight = 1, room = 1;
  for (int k = 0; k < mesh->dimension; ++k, index /= 5) {
    xi[k] = room * nodes[index % 5];
    weight *= room * weights[index % 5];
    if (mesh->shape == SVE_SIMPLEX) {
      weight *= k + 1;
      room -= xi[k];
    }
  }
  return weight;
}

static void add_outer_product(double weight, jet a, jet b, double sum[9])
{
  for (int k = 0; k < 3; ++k)
    for (int l = 0; l < 3; ++l)
      sum[3 * k + l] += weight * a.slope[k] * b.slope[l];
}

static void add_point(sve_th_basis *basis, double weight, const jet *psi, const jet *phi)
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
  if (mesh->shape == SVE_SIMPLEX)
    return mesh->dimension == 2 ? (a == b ? 1 : 4) / 6.0 : (a != b) / 3.0;
  double mean = 1;
  for (int k = 0; k < mesh->dimension; ++k)
    if (k != face / 2)
      mean *= ((a ^ b) >> k & 1 ? 4 : 1) / 6.0;
  return mean;
}

static void add_node(const sve_mesh *mesh, sve_th_basis *basis, int a, int b)
{
  const int node = basis->n_nodes++;
  basis->ends[node][0] = a;
  basis->ends[node][1] = b;
  for (int face = 0; face < mesh->faces_per_cell; ++face)
    if (sve_th_corner_on_face(mesh, a, face) && sve_th_corner_on_face(mesh, b, face)) {
      basis->on_face[face][node] = true;
      basis->face_mean[face][node] = mean_on_face(mesh, a, b, face);
    }
}

void sve_th_basis_tabulate(const sve_mesh *mesh, sve_th_basis *basis)
{
  const bool simplex = mesh->shape == SVE_SIMPLEX;
  basis->n_corners = mesh->points_per_cell;
  for (int a = 0; a < basis->n_corners; ++a)
    for (int b = a; b < basis->n_corners; ++b)
      if (simplex || (a & b) == a)
        add_node(mesh, basis, a, b);
  basis->n_shapes = basis->n_nodes + (simplex ? 1 : basis->n_corners - 2);

  for (int index = 0; index < (mesh->dimension == 2 ? 25 : 125); ++index) {
    double xi[3] = {0};
    jet psi[SVE_TH_CORNERS] = {0}, phi[SVE_TH_SHAPES] = {0};
    const double weight = quadrature_point(mesh, index, xi);
    (simplex ? simplex_shapes : box_shapes)(basis, mesh->dimension, xi, psi, phi);
    add_point(basis, weight, psi, phi);
  }
}
