/* Pixels and voxels, with multilinear hats. Faces 2 j and 2 j + 1 are the low and high side along axis j, and
 * point a is high along axis j if bit j of a is set. */
#include "base/dense.h"
#include "base/kernel.h"
#include "mesh/mesh.h"

static void find_areas(const sve_mesh *mesh, int64_t cell, double areas[18])
{
  const int d = mesh->dimension;
  double size[3];
  sve_grid_size(mesh, cell, size);
  for (int face = 0; face < 2 * d; ++face)
    for (int i = 0; i < d; ++i)
      areas[face * d + i] = i == face / 2 ? (face % 2 ? 1 : -1) * mesh->volumes[cell] / size[i] : 0;
}

static void find_gradients(const sve_mesh *mesh, int64_t cell, double gradients[24])
{
  const int d = mesh->dimension, n = 1 << d;
  double size[3];
  sve_grid_size(mesh, cell, size);
  for (int a = 0; a < n; ++a)
    for (int j = 0; j < d; ++j)
      gradients[a * d + j] = (a >> j & 1 ? 2 : -2) / (n * size[j]);
}

static double find_hats(const sve_mesh *mesh, int64_t cell, const double *x, double values[8])
{
  const int d = mesh->dimension;
  double size[3], outside = 0;
  sve_grid_size(mesh, cell, size);
  for (int a = 0; a < 1 << d; ++a) {
    values[a] = 1;
    for (int i = 0; i < d; ++i) {
      const double factor = 0.5 + (a >> i & 1 ? 1 : -1) * (x[i] - mesh->centers[cell * d + i]) / size[i];
      values[a] *= factor;
      outside = fmax(outside, -factor);
    }
  }
  return outside;
}

/* Products of the 1D matrices h / 6 [2 1; 1 2] and 1 / h [1 -1; -1 1]. */
static void find_matrices(const sve_mesh *mesh, int64_t cell, double stiffness[64], double mass[64])
{
  const int n = mesh->points_per_cell;
  double size[3];
  sve_grid_size(mesh, cell, size);
  for (int a = 0; a < n; ++a)
    for (int b = 0; b < n; ++b) {
      double product = 1, ratio = 0;
      for (int j = 0; j < mesh->dimension; ++j) {
        const bool apart = (a ^ b) >> j & 1;
        product *= size[j] / (apart ? 6 : 3);
        ratio += (apart ? -6 : 3) / (size[j] * size[j]);
      }
      mass[a * n + b] = product;
      stiffness[a * n + b] = product * ratio;
    }
}

/* Mode j is (x - x_K)_j along axis j. */
static void describe_rt0(const sve_mesh *mesh, int64_t cell, sve_rt0 *element)
{
  const int d = mesh->dimension;
  double size[3];
  sve_grid_size(mesh, cell, size);
  *element = (sve_rt0){.dimension = d, .n_faces = 2 * d, .n_modes = d, .volume = mesh->volumes[cell]};
  for (int j = 0; j < d; ++j) {
    element->face_mode[2 * j] = element->face_mode[2 * j + 1] = j;
    element->arm[2 * j][j] = -size[j] / 2;
    element->arm[2 * j + 1][j] = size[j] / 2;
    element->mode[j][j] = 1;
    element->spread[j][j] = size[j] * size[j] / 12;
  }
}

/* With each s_k in [-1, 1] across the box, u is the sum over sets S of axes of c_S times the product of the
 * s_k in S. These products are orthogonal, with mean squares 3^-|S|. */
SVE_KERNEL void cell_kinematics(int d, const sve_mesh *mesh, const sve_cell_kinematics *fields, int64_t cell)
{
  const double *velocity = fields->point_velocity, *rate = fields->point_rate;
  static const double mean_square[8] = {1, 1. / 3, 1. / 3, 1. / 9, 1. / 3, 1. / 9, 1. / 9, 1. / 27};
  const int n = 1 << d;
  const int64_t *points = &mesh->cell_points[cell * n];
  double c[8][3], size[3], acceleration[3] = {0};
  sve_grid_size(mesh, cell, size);
  for (int a = 0; a < n; ++a)
    for (int i = 0; i < d; ++i) {
      c[a][i] = velocity[points[a] * d + i] * (1.0 / n);
      acceleration[i] += rate[points[a] * d + i] * (1.0 / n);
    }
  for (int bit = 1; bit < n; bit *= 2)
    for (int a = 0; a < n; ++a)
      for (int i = 0; i < d && !(a & bit); ++i) {
        const double low = c[a][i], high = c[a | bit][i];
        c[a][i] = high + low;
        c[a | bit][i] = high - low;
      }
  for (int j = 0; j < d; ++j) {
    const double per_length = 2 / size[j];
    for (int i = 0; i < d; ++i)
      fields->gradient[(cell * d + i) * d + j] = per_length * c[1 << j][i];
    for (int set = 0; set < n; ++set)
      for (int i = 0; i < d && !(set >> j & 1); ++i)
        acceleration[i] += per_length * mean_square[set] * c[set][j] * c[set | 1 << j][i];
  }
  for (int i = 0; i < d; ++i) {
    fields->velocity[cell * d + i] = c[0][i];
    fields->acceleration[cell * d + i] = acceleration[i];
  }
  fields->dilation[cell] = sve_trace(d, &fields->gradient[cell * d * d]);
}

static void kinematics(const sve_mesh *mesh, const sve_cell_kinematics *fields)
{
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(mesh->dimension, cell_kinematics, mesh, fields, cell);
}

static void add_hats(int d, const double xi[3], double weight, double *sums)
{
  for (int a = 0; a < 1 << d; ++a) {
    double hat = weight;
    for (int j = 0; j < d; ++j)
      hat *= a >> j & 1 ? xi[j] : 1 - xi[j];
    sums[a] += hat;
  }
}

static double from_cube(int d, double xi[3]) /* NOLINT(readability-non-const-parameter): the table's type. */
{
  (void)d, (void)xi;
  return 1;
}

static void quadratics(int d, int n_nodes, int (*ends)[2], const double xi[3], sve_jet *psi, sve_jet *phi)
{
  for (int q = 0; q < 1 << d; ++q)
    psi[q] = (sve_jet){1, {0}};
  for (int a = 0; a < n_nodes + (1 << d) - 2; ++a)
    phi[a] = (sve_jet){1, {0}};
  for (int k = 0; k < d; ++k) {
    const sve_jet hat[2] = {sve_jet_affine(-1, sve_jet_coordinate(xi, k), 1), sve_jet_coordinate(xi, k)};
    for (int q = 0; q < 1 << d; ++q)
      psi[q] = sve_jet_product(psi[q], hat[q >> k & 1]);
    for (int a = 0; a < n_nodes; ++a)
      phi[a] = sve_jet_product(phi[a], sve_jet_quadratic(hat, ends[a][0] >> k & 1, ends[a][1] >> k & 1));
    for (int a = n_nodes; a < n_nodes + (1 << d) - 2; ++a) { /* The middle node's times x, y, xy, z, ... */
      phi[a] = sve_jet_product(phi[a], sve_jet_quadratic(hat, 0, 1));
      if ((a - n_nodes + 1) >> k & 1)
        phi[a] = sve_jet_product(phi[a], sve_jet_affine(2, hat[1], -1));
    }
  }
}

#define KERNELS                                                                                              \
  .areas = find_areas, .hats = find_hats, .gradients = find_gradients, .matrices = find_matrices,            \
  .rt0 = describe_rt0, .kinematics = kinematics, .add_hats = add_hats, .from_cube = from_cube,               \
  .quadratics = quadratics

const sve_cell_shape sve_box_shapes[2] = {
    {.n_points = 4,
     .n_faces = 4,
     .face_points = {0x5, 0xA, 0x3, 0xC},
     .corners = {0, 1, 2, 3},
     .n_pieces = 2,
     .pieces = {{0, 1, 3}, {0, 2, 3}},
     .height = 1,
     .spread = 1,
     .fit_neighbours = 3,
     .n_modes = 2,
     .n_constraints = 3,
     .n_bubbles = 2,
     .stokes_entries = 64,
     KERNELS},
    {.n_points = 8,
     .n_faces = 6,
     .face_points = {0x55, 0xAA, 0x33, 0xCC, 0x0F, 0xF0},
     .corners = {0, 1, 2, 3, 4, 5, 6, 7},
     .n_pieces = 6,
     .pieces = {{0, 1, 3, 7}, {0, 2, 3, 7}, {0, 1, 5, 7}, {0, 4, 5, 7}, {0, 2, 6, 7}, {0, 4, 6, 7}},
     .height = 1,
     .spread = 0.5,
     .fit_neighbours = 4,
     .n_modes = 3,
     .n_constraints = 4,
     .n_bubbles = 6,
     .stokes_entries = 512,
     KERNELS}};
