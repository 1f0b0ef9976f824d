#include "linalg/stress_system.h"

#include "elements/rt0.h"
#include "linalg/spd_solver.h"

#include <math.h>

struct sve_stress_system {
  sve_pool pool;
  const sve_mesh *mesh;
  double *length_scales;
  int64_t *essential; /* For each face, 1 + its place among the essential ones, or 0. */
  int64_t *pin;       /* For each region, the pinned unknown, or -1. */
  sve_spd_solver *solver;
};

static double describe(const sve_stress_system *self, int64_t cell, sve_rt0 *element, double *matrix,
                       int64_t *faces, double *sign)
{
  const sve_mesh *mesh = self->mesh;
  const double l = self->length_scales[mesh->cell_region[cell]];
  sve_rt0_element(mesh, cell, element);
  if (matrix)
    sve_rt0_matrix(element, l * l, matrix);
  for (int a = 0; a < mesh->faces_per_cell; ++a) {
    faces[a] = mesh->cell_faces[cell * mesh->faces_per_cell + a];
    sign[a] = mesh->face_cells[2 * faces[a]] == cell ? 1 : -1;
  }
  return l * l;
}

static sve_status set_up(sve_context *context, sve_stress_system *self, sve_pool *scratch,
                         int64_t n_essential, const int64_t *essential)
{
  const sve_mesh *mesh = self->mesh;
  const int d = mesh->dimension, n = d * mesh->faces_per_cell;
  self->essential = SVE_TAKE(&self->pool, mesh->n_faces, int64_t);
  self->pin = SVE_TAKE(&self->pool, mesh->n_regions, int64_t);
  double *best = SVE_TAKE(scratch, mesh->n_regions, double);
  SVE_TRY(sve_pool_check(context, &self->pool));
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    const int64_t region = mesh->cell_region[face.cell];
    for (int i = 0; i < d; ++i)
      if (fabs(face.area * face.normal[i]) > best[region]) {
        best[region] = fabs(face.area * face.normal[i]);
        self->pin[region] = f * d + i;
      }
  }
  for (int64_t e = 0; e < n_essential; ++e) {
    self->essential[essential[e]] = e + 1;
    self->pin[mesh->cell_region[mesh->face_cells[2 * essential[e]]]] = -1;
  }
  sve_triplets triplets = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    sve_rt0 element;
    double matrix[18 * 18], sign[6];
    int64_t faces[6];
    describe(self, cell, &element, matrix, faces, sign);
    for (int r = 0; r < n; ++r)
      for (int c = 0; c < n; ++c) {
        const int64_t row = faces[r / d] * d + r % d, column = faces[c / d] * d + c % d;
        const double spring = r == c && row == self->pin[mesh->cell_region[cell]] ? 2 : 1;
        if (self->essential[faces[r / d]] || self->essential[faces[c / d]]) {
          if (r == c)
            sve_triplets_add(&triplets, row, row, 1);
        } else if (matrix[r * n + c] != 0)
          sve_triplets_add(&triplets, row, column, spring * sign[r / d] * sign[c / d] * matrix[r * n + c]);
      }
  }
  sve_sparse matrix;
  SVE_TRY(sve_triplets_compress(context, scratch, &triplets, d * mesh->n_faces, d * mesh->n_faces, &matrix));
  SVE_TRY(sve_progress(context, "Factoring", 0));
  return sve_spd_solver_create(context, &matrix, d, NULL, &(sve_solver_options){.kind = SVE_SOLVER_DIRECT},
                               &self->solver);
}

sve_status sve_stress_system_create(sve_context *context, const sve_mesh *mesh, const double *length_scales,
                                    int64_t n_essential_faces, const int64_t *essential_faces,
                                    const sve_solver_options *options, sve_stress_system **system)
{
  (void)options;
  sve_stress_system *self = *system = sve_object_create(context, sizeof *self);
  if (!self)
    return SVE_ERR_MEMORY;
  self->mesh = mesh;
  self->length_scales = SVE_COPY(&self->pool, length_scales, mesh->n_regions, double);
  sve_pool scratch = {0};
  const sve_status status = set_up(context, self, &scratch, n_essential_faces, essential_faces);
  sve_pool_release(&scratch);
  if (status != SVE_OK) {
    sve_stress_system_destroy(self);
    *system = NULL;
  }
  return status;
}

void sve_stress_system_destroy(sve_stress_system *system)
{
  if (!system)
    return;
  sve_spd_solver_destroy(system->solver);
  sve_pool_release(&system->pool);
}

static sve_status solve_frame(sve_context *context, sve_stress_system *self, sve_pool *scratch,
                              const sve_stress_load *load, const sve_stress_solution *solution)
{
  const sve_mesh *mesh = self->mesh;
  const int d = mesh->dimension, n = d * mesh->faces_per_cell;
  double *x = SVE_TAKE(scratch, d * mesh->n_faces, double),
         *mean = SVE_TAKE(scratch, mesh->n_regions, double);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_rt0 element;
  double matrix[18 * 18], sign[6];
  int64_t faces[6];
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t region = mesh->cell_region[cell];
    for (int i = 0; i < d && self->pin[region] >= 0; ++i)
      mean[region] +=
          mesh->volumes[cell] * load->stress[(cell * d + i) * d + i] / (d * mesh->region_volume[region]);
  }
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f)
    for (int i = 0; i < d && self->essential[f]; ++i)
      x[f * d + i] = sve_mesh_face(mesh, f).area * load->traction[(self->essential[f] - 1) * d + i];
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const double l2 = describe(self, cell, &element, load->traction ? matrix : NULL, faces, sign);
    for (int r = 0; r < n; ++r) {
      const int a = r / d, i = r % d;
      double sum = l2 * load->force[cell * d + i] - mean[mesh->cell_region[cell]] * element.arm[a][i];
      for (int j = 0; j < d; ++j)
        sum +=
            load->stress[(cell * d + i) * d + j] * element.arm[a][j] +
            (load->moment ? load->moment[(cell * d + i) * d + j] * element.mode[element.face_mode[a]][j] : 0);
      for (int c = 0; c < n; ++c)
        if (self->essential[faces[c / d]])
          sum -= matrix[r * n + c] * x[faces[c / d] * d + c % d];
      if (!self->essential[faces[a]])
        x[faces[a] * d + i] += sign[a] * sum;
    }
  }
  SVE_TRY(sve_spd_solver_solve(context, self->solver, 1, x));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const double l2 = describe(self, cell, &element, NULL, faces, sign);
    for (int i = 0; i < d; ++i) {
      double divergence = 0, row[3] = {0};
      for (int a = 0; a < element.n_faces; ++a) {
        const double flux = sign[a] * x[faces[a] * d + i] / element.volume;
        divergence += flux;
        for (int j = 0; j < d; ++j)
          row[j] += flux * element.arm[a][j];
      }
      for (int j = 0; j < d; ++j)
        solution->stress[(cell * d + i) * d + j] = row[j];
      solution->residual[cell * d + i] = l2 * (divergence - load->force[cell * d + i]);
    }
  }
  return SVE_OK;
}

sve_status sve_stress_system_solve(sve_context *context, sve_stress_system *system, int64_t n_frames,
                                   const sve_stress_load *loads, const sve_stress_solution *solutions)
{
  sve_status status = SVE_OK;
  for (int64_t k = 0; k < n_frames && status == SVE_OK; ++k) {
    sve_pool scratch = {0};
    status = solve_frame(context, system, &scratch, &loads[k], &solutions[k]);
    sve_pool_release(&scratch);
  }
  return status;
}
