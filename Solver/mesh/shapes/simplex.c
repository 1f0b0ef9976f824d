/* Triangles and tetrahedra, with linear hats. Face a lies opposite point a. */
#include "mesh/shapes/simplex.h"

#include "base/kernel.h"

static void find_areas(const sve_mesh *mesh, int64_t cell, double areas[18])
{
  const int d = mesh->dimension;
  const int64_t *points = &mesh->cell_points[cell * (d + 1)];
  double edge[3][3] = {{0}, {0}, {0, 0, 1}}, dual[3][3];
  for (int a = 0; a < d; ++a)
    for (int i = 0; i < d; ++i)
      edge[a][i] = mesh->points[d * points[a + 1] + i] - mesh->points[d * points[0] + i];
  for (int a = 0; a < 3; ++a)
    sve_cross(edge[(a + 1) % 3], edge[(a + 2) % 3], dual[a]);
  const double outward = (sve_dot(3, edge[0], dual[0]) > 0 ? -1.0 : 1.0) / (d - 1);
  for (int i = 0; i < d; ++i) {
    areas[i] = 0;
    for (int a = 0; a < d; ++a) {
      areas[(a + 1) * d + i] = outward * dual[a][i];
      areas[i] -= outward * dual[a][i];
    }
  }
}

static void find_gradients(const sve_mesh *mesh, int64_t cell, double gradients[24])
{
  const int d = mesh->dimension;
  find_areas(mesh, cell, gradients);
  for (int k = 0; k < (d + 1) * d; ++k)
    gradients[k] /= -d * mesh->volumes[cell];
}

static double find_hats(const sve_mesh *mesh, int64_t cell, const double *x, double values[8])
{
  const int d = mesh->dimension;
  double offset[3], gradients[24], outside = 0;
  for (int i = 0; i < d; ++i)
    offset[i] = x[i] - mesh->centers[cell * d + i];
  find_gradients(mesh, cell, gradients);
  for (int a = 0; a <= d; ++a) {
    values[a] = 1.0 / (d + 1) + sve_dot(d, &gradients[a * d], offset);
    outside = fmax(outside, -values[a]);
  }
  return outside;
}

static void find_matrices(const sve_mesh *mesh, int64_t cell, double stiffness[64], double mass[64])
{
  const int d = mesh->dimension, n = d + 1;
  const double volume = mesh->volumes[cell];
  double gradients[24];
  find_gradients(mesh, cell, gradients);
  for (int a = 0; a < n; ++a)
    for (int b = 0; b < n; ++b) {
      mass[a * n + b] = volume * (a == b ? 2 : 1) / (n * (n + 1));
      stiffness[a * n + b] = 0;
      for (int j = 0; j < d; ++j)
        stiffness[a * n + b] += volume * gradients[a * d + j] * gradients[b * d + j];
    }
}

/* The one mode is (x - x_K) / d. With y_a the points about the centroid, arm[a] = -y_a / d and spread = sum
 * y_a y_a^T / ((d + 1) (d + 2)).
 */
static inline void describe(const sve_mesh *mesh, int64_t cell, const int d, sve_rt0 *element)
{
  const int64_t *points = &mesh->cell_points[cell * (d + 1)];
  double y[4][3], centroid[3] = {0}; /* From the first point, so that a far origin costs no digits. */
  for (int a = 0; a <= d; ++a)
    for (int j = 0; j < d; ++j) {
      y[a][j] = mesh->points[points[a] * d + j] - mesh->points[points[0] * d + j];
      centroid[j] += y[a][j] * (1.0 / (d + 1));
    }
  for (int a = 0; a <= d; ++a) {
    element->face_mode[a] = 0;
    for (int j = 0; j < d; ++j) {
      y[a][j] -= centroid[j];
      element->arm[a][j] = y[a][j] * (-1.0 / d);
    }
  }
  for (int i = 0; i < d; ++i) {
    element->mode[0][i] = 1.0 / d;
    for (int j = 0; j < d; ++j) {
      double sum = 0;
      for (int a = 0; a <= d; ++a)
        sum += y[a][i] * y[a][j];
      element->spread[i][j] = sum * (1.0 / ((d + 1) * (d + 2)));
    }
  }
  element->dimension = d;
  element->n_faces = d + 1;
  element->n_modes = 1;
  element->volume = mesh->volumes[cell];
}

static void describe_rt0(const sve_mesh *mesh, int64_t cell, sve_rt0 *element)
{
  if (mesh->dimension == 2)
    describe(mesh, cell, 2, element);
  else
    describe(mesh, cell, 3, element);
}

SVE_KERNEL void cell_kinematics(int d, const sve_mesh *mesh, const sve_cell_kinematics *fields, int64_t cell)
{
  const double *velocity = fields->point_velocity, *rate = fields->point_rate;
  const int64_t *points = &mesh->cell_points[cell * (d + 1)];
  double mean[3] = {0}, acceleration[3] = {0}, gradient[9];
  sve_simplex_gradient(d, mesh, fields->hat_gradients, velocity, cell, gradient);
  fields->dilation[cell] = sve_trace(d, gradient);
  for (int a = 0; a <= d; ++a)
    for (int i = 0; i < d; ++i) {
      mean[i] += velocity[points[a] * d + i] * (1.0 / (d + 1));
      acceleration[i] += rate[points[a] * d + i] * (1.0 / (d + 1));
    }
  for (int i = 0; i < d; ++i) {
    for (int j = 0; j < d; ++j) {
      acceleration[i] += gradient[i * d + j] * mean[j];
      fields->gradient[(cell * d + i) * d + j] = gradient[i * d + j];
    }
    fields->velocity[cell * d + i] = mean[i];
    fields->acceleration[cell * d + i] = acceleration[i];
  }
}

static void kinematics(const sve_mesh *mesh, const sve_cell_kinematics *fields)
{
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(mesh->dimension, cell_kinematics, mesh, fields, cell);
}

static void add_hats(int d, const double xi[3], double weight, double *sums)
{
  sums[0] += weight * (1 - xi[0] - xi[1] - (d == 3 ? xi[2] : 0));
  for (int j = 0; j < d; ++j)
    sums[j + 1] += weight * xi[j];
}

/* Duffy's collapse: each axis gets the room that the earlier ones leave. */
static double from_cube(int d, double xi[3])
{
  double jacobian = 1, room = 1;
  for (int k = 0; k < d; room -= xi[k++]) {
    xi[k] *= room;
    jacobian *= room * (k + 1);
  }
  return jacobian;
}

static void quadratics(int d, int n_nodes, int (*ends)[2], const double xi[3], sve_jet *psi, sve_jet *phi)
{
  psi[0] = (sve_jet){1, {0}};
  for (int k = 0; k < d; ++k) {
    psi[k + 1] = sve_jet_coordinate(xi, k);
    psi[0].value -= xi[k];
    psi[0].slope[k] = -1;
  }
  for (int a = 0; a < n_nodes; ++a)
    phi[a] = sve_jet_quadratic(psi, ends[a][0], ends[a][1]);
  sve_jet bubble = {1, {0}};
  for (int q = 0; q <= d; ++q)
    bubble = sve_jet_product(bubble, sve_jet_affine(d + 1, psi[q], 0));
  phi[n_nodes] = bubble;
}

#define KERNELS                                                                                              \
  .areas = find_areas, .hats = find_hats, .gradients = find_gradients, .matrices = find_matrices,            \
  .rt0 = describe_rt0, .kinematics = kinematics, .add_hats = add_hats, .from_cube = from_cube,               \
  .quadratics = quadratics

const sve_cell_shape sve_simplex_shapes[2] = {{.n_points = 3,
                                               .n_faces = 3,
                                               .face_points = {0x6, 0x5, 0x3},
                                               .corners = {0, 1, 2},
                                               .n_pieces = 1,
                                               .pieces = {{0, 1, 2}},
                                               .linear = true,
                                               .height = 2,
                                               .spread = 3.0 / 2,
                                               .fit_neighbours = 6,
                                               .n_modes = 1,
                                               .n_constraints = 1,
                                               .n_bubbles = 1,
                                               .stokes_entries = 23,
                                               KERNELS},
                                              {.n_points = 4,
                                               .n_faces = 4,
                                               .face_points = {0xE, 0xD, 0xB, 0x7},
                                               .corners = {0, 1, 2, 4},
                                               .n_pieces = 1,
                                               .pieces = {{0, 1, 2, 3}},
                                               .linear = true,
                                               .height = 3,
                                               .spread = 4.0 / 3,
                                               .fit_neighbours = 9,
                                               .n_modes = 1,
                                               .n_constraints = 1,
                                               .n_bubbles = 1,
                                               .stokes_entries = 38,
                                               KERNELS}};
