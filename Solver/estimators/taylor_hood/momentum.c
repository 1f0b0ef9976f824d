#include "estimators/taylor_hood/operators.h"

/* S at each corner of a cell. Component ij varies along x_j alone, which is all that div S sees. */
static void corner_stresses(const sve_th_space *space, const sve_terms *terms, int64_t cell,
                            double stress[SVE_TH_CORNERS][9])
{
  const sve_mesh *mesh = space->mesh;
  const int d = mesh->dimension, n = mesh->points_per_cell;
  const double *viscous = &terms->viscous_stress[cell * d * d];
  double dilatation = -sve_terms_stretching(terms, cell); /* mu div u, and twice its known part. */
  for (int i = 0; i < d; ++i)
    dilatation += viscous[d * i + i] / 2;
  for (int j = 0; j < d; ++j) {
    double offset[SVE_TH_CORNERS], variance = 0;
    for (int q = 0; q < n; ++q)
      offset[q] = mesh->points[d * mesh->cell_points[cell * n + q] + j] - mesh->centers[d * cell + j];
    for (int q = 0; q < n; ++q)
      for (int r = 0; r < n; ++r)
        variance += space->basis.pressure_mass[q][r] * offset[q] * offset[r];
    for (int i = 0; i < d; ++i) {
      const int64_t entry = (cell * d + i) * d + j;
      const double mean =
          viscous[d * i + j] - (i == j ? dilatation : 0) - (terms->reynolds ? terms->reynolds[entry] : 0);
      const double share = i == j ? 1 - 1.0 / d : 1; /* Of the slope, in the deviator. */
      const double slope = terms->viscous_moment ? terms->viscous_moment[entry] / (share * variance) : 0;
      for (int q = 0; q < n; ++q)
        stress[q][d * i + j] = mean + slope * offset[q];
    }
  }
}

/* Takes (S n, phi) on a cell's boundary faces from its load. */
static void subtract_tractions(const sve_th_space *space, int64_t cell, double stress[SVE_TH_CORNERS][9],
                               double load[SVE_TH_SHAPES][3])
{
  const sve_mesh *mesh = space->mesh;
  const sve_th_basis *basis = &space->basis;
  const int d = mesh->dimension;
  for (int face = 0; face < mesh->faces_per_cell; ++face) {
    if (sve_mesh_neighbour(mesh, cell, face) >= 0)
      continue;
    double areas[18];
    mesh->cell_shape->areas(mesh, cell, areas);
    for (int a = 0; a < basis->n_nodes; ++a)
      for (int k = 0; k < d * d; ++k)
        load[a][k / d] -= basis->face_mean[face][a] * areas[d * face + k % d] *
                          (stress[basis->ends[a][0]][k] + stress[basis->ends[a][1]][k]) / 2;
  }
}

void sve_th_add_momentum(const sve_th_space *space, const sve_terms *terms, int width, double *load)
{
  const sve_mesh *mesh = space->mesh;
  const int d = mesh->dimension;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double stress[SVE_TH_CORNERS][9], divergence[SVE_TH_CORNERS][3 * SVE_TH_SHAPES];
    double local[SVE_TH_SHAPES][3] = {{0}};
    corner_stresses(space, terms, cell, stress);
    sve_th_cell_divergence(space, cell, divergence);
    subtract_tractions(space, cell, stress, local);
    const int64_t *nodes = sve_th_cell_unknowns(&space->velocity, cell);
    for (int a = 0; a < sve_th_shape_count(space, cell); ++a)
      for (int i = 0; i < d; ++i) {
        double sum = local[a][i] + mesh->volumes[cell] * space->basis.mean[a] * terms->force[d * cell + i];
        for (int q = 0; q < mesh->points_per_cell; ++q)
          for (int j = 0; j < d; ++j)
            sum += stress[q][d * i + j] * divergence[q][d * a + j];
        load[(nodes[a] * d + i) * width] += sum;
      }
  }
}
