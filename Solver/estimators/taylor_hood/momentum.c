/* In a cell S_ij = mean + slope (x_j - centre_j): it varies along x_j alone, which is all that div S sees. */
#include "estimators/taylor_hood/operators.h"

#include "base/kernel.h"

typedef double lanes[SVE_TH_MAX_WIDTH];

/* What 1 and (x_j - centre_j) in S_ij add to the load of each shape, at [d a + j]. */
typedef struct {
  double of_mean[3 * SVE_TH_SHAPES], of_slope[3 * SVE_TH_SHAPES];
  double variance[3]; /* Of x_j in the cell. */
} cell_weights;

/* (S, grad phi), less (S n, phi) on the boundary. */
SVE_SPECIALISED void find_weights(const int d, const sve_th_space *space, int64_t cell, cell_weights *w)
{
  const sve_mesh *mesh = space->mesh;
  const sve_th_basis *basis = &space->basis;
  const int n = mesh->points_per_cell, n_shapes = sve_th_shape_count(space, cell);
  double divergence[SVE_TH_CORNERS][3 * SVE_TH_SHAPES], offset[3][SVE_TH_CORNERS], areas[18];
  sve_th_cell_divergence(space, cell, divergence);
  for (int j = 0; j < d; ++j) {
    w->variance[j] = 0;
    for (int q = 0; q < n; ++q)
      offset[j][q] = mesh->points[d * mesh->cell_points[cell * n + q] + j] - mesh->centers[d * cell + j];
    for (int q = 0; q < n; ++q)
      w->variance[j] += offset[j][q] * sve_dot(n, basis->pressure_mass[q], offset[j]);
    for (int a = 0; a < n_shapes; ++a) {
      double mean = 0, slope = 0;
      for (int q = 0; q < n; ++q) {
        mean += divergence[q][d * a + j];
        slope += divergence[q][d * a + j] * offset[j][q];
      }
      w->of_mean[d * a + j] = mean;
      w->of_slope[d * a + j] = slope;
    }
  }
  for (int face = 0; face < mesh->faces_per_cell; ++face) {
    if (sve_mesh_neighbour(mesh, cell, face) >= 0)
      continue;
    mesh->cell_shape->areas(mesh, cell, areas);
    for (int a = 0; a < basis->n_nodes; ++a)
      for (int j = 0; j < d; ++j) {
        const double flux = basis->face_mean[face][a] * areas[d * face + j];
        w->of_mean[d * a + j] -= flux;
        w->of_slope[d * a + j] -= flux * (offset[j][basis->ends[a][0]] + offset[j][basis->ends[a][1]]) / 2;
      }
  }
}

typedef struct {
  lanes force[3], mean[9], slope[9];
} cell_terms;

SVE_SPECIALISED void read_terms(const int d, const sve_terms *terms, int64_t cell, const double *variance,
                                int lane, cell_terms *t)
{
  const double *viscous = &terms->viscous_stress[cell * d * d];
  /* mu div u, and twice its known part. */
  const double dilatation = sve_trace(d, viscous) / 2 - sve_terms_stretching(terms, cell);
  for (int i = 0; i < d; ++i) {
    t->force[i][lane] = terms->force[d * cell + i];
    for (int j = 0; j < d; ++j) {
      const int64_t entry = (cell * d + i) * d + j;
      const double share = i == j ? 1 - 1.0 / d : 1; /* Of the slope, in the deviator. */
      t->mean[d * i + j][lane] =
          viscous[d * i + j] - (i == j ? dilatation : 0) - (terms->reynolds ? terms->reynolds[entry] : 0);
      t->slope[d * i + j][lane] =
          terms->viscous_moment ? terms->viscous_moment[entry] / (share * variance[j]) : 0;
    }
  }
}

SVE_SPECIALISED void add_cells(const int d, const sve_th_space *space, int count,
                               const sve_terms *const *terms, sve_range own, int width, double *load)
{
  cell_terms t = {0};
  for (int64_t cell = 0; cell < space->mesh->n_cells; ++cell) {
    const int64_t *nodes = sve_th_cell_unknowns(&space->velocity, cell);
    const int n_shapes = sve_th_shape_count(space, cell);
    bool touches = false;
    for (int a = 0; a < n_shapes; ++a)
      touches |= nodes[a] >= own.begin && nodes[a] < own.end;
    if (!touches)
      continue;
    cell_weights w;
    find_weights(d, space, cell, &w);
    for (int lane = 0; lane < count; ++lane)
      read_terms(d, terms[lane], cell, w.variance, lane, &t);
    for (int a = 0; a < n_shapes; ++a)
      for (int i = 0; i < d && nodes[a] >= own.begin && nodes[a] < own.end; ++i) {
        lanes sum;
        sve_scale(SVE_TH_MAX_WIDTH, false, space->mesh->volumes[cell] * space->basis.mean[a], t.force[i],
                  sum);
        for (int j = 0; j < d; ++j) {
          sve_scale(SVE_TH_MAX_WIDTH, true, w.of_mean[d * a + j], t.mean[d * i + j], sum);
          sve_scale(SVE_TH_MAX_WIDTH, true, w.of_slope[d * a + j], t.slope[d * i + j], sum);
        }
        double *to = &load[(nodes[a] * d + i) * width];
        if (width == SVE_TH_MAX_WIDTH)
          sve_scale(SVE_TH_MAX_WIDTH, true, 1, sum, to);
        else
          for (int lane = 0; lane < count; ++lane)
            to[lane] += sum[lane];
      }
  }
}

/* Each thread adds to its own nodes, so the sums do not depend on the threads. */
SVE_CLONED void add_part(const sve_th_space *space, int count, const sve_terms *const *terms, sve_range own,
                         int width, double *load)
{
  SVE_IN_DIMENSION(space->mesh->dimension, add_cells, space, count, terms, own, width, load);
}

void sve_th_add_momentum(const sve_th_space *space, int count, const sve_terms *const *terms, int64_t n_nodes,
                         int width, double *load)
{
#pragma omp parallel if (n_nodes > SVE_PARALLEL_GRAIN)
  add_part(space, count, terms, sve_thread_range(n_nodes), width, load);
}
