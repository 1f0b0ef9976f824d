#include "linalg/face_space.h"

#include "linalg/products.h"

sve_status sve_face_space_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                                 const bool *flags, bool wanted, sve_face_space *space)
{
  *space = (sve_face_space){.mesh = mesh, .index = SVE_TAKE(pool, mesh->n_faces, int64_t)};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t face = 0; face < mesh->n_faces; ++face)
    space->index[face] = face >= mesh->n_boundary_faces || flags[face] == wanted ? space->n++ : -1;
  return SVE_OK;
}

/* The faces with unknowns that a cell couples to one such face of its own. */
static int other_faces(const sve_face_space *space, int64_t cell)
{
  const sve_mesh *mesh = space->mesh;
  int count = 0;
  for (int a = 0; cell >= 0 && a < mesh->faces_per_cell; ++a)
    count += space->index[mesh->cell_faces[cell * mesh->faces_per_cell + a]] >= 0;
  return cell >= 0 ? count - 1 : 0;
}

/* A row holds its own face, then the other faces of the face's first cell, then those of its second. */
static void add_cell(const sve_face_space *space, int block, sve_range cells, int64_t cell,
                     const double *local, sve_sparse *matrix)
{
  const sve_mesh *mesh = space->mesh;
  const int n_faces = mesh->faces_per_cell, n_others = other_faces(space, cell);
  const int64_t *faces = &mesh->cell_faces[cell * n_faces];
  for (int a = 0; a < n_faces; ++a) {
    const bool first = mesh->face_cells[2 * faces[a]] == cell,
               shared = sve_face_is_shared(mesh, cells, cell, a);
    for (int i = 0; i < block && space->index[faces[a]] >= 0; ++i) {
      const int64_t *start = &matrix->start[space->index[faces[a]] * block + i];
      int64_t next = first ? start[0] + block : start[1] - n_others * block;
      for (int b = 0; b < n_faces; ++b)
        for (int k = 0; k < block && space->index[faces[b]] >= 0; ++k) {
          const int64_t place = a == b ? start[0] + k : next++;
          if (a != b || first)
            matrix->column[place] = space->index[faces[b]] * block + k;
          sve_face_add(shared, &matrix->value[place], local[((a * block + i) * n_faces + b) * block + k]);
        }
    }
  }
}

sve_status sve_face_space_assemble(sve_context *context, sve_pool *pool, const sve_face_space *space,
                                   int block, sve_cell_matrix cell_matrix, const void *data,
                                   sve_sparse *matrix)
{
  const sve_mesh *mesh = space->mesh;
  const int64_t n = space->n * block;
  SVE_TRY(sve_progress(context, "Assembling", 0));
  *matrix = (sve_sparse){.n_rows = n, .n_columns = n, .start = SVE_TAKE(pool, n + 1, int64_t)};
  SVE_TRY(sve_pool_check(context, pool));
#pragma omp parallel for if (n > SVE_PARALLEL_GRAIN)
  for (int64_t face = 0; face < mesh->n_faces; ++face) {
    const int n_faces = 1 + other_faces(space, mesh->face_cells[2 * face]) +
                        other_faces(space, mesh->face_cells[2 * face + 1]);
    for (int i = 0; i < block && space->index[face] >= 0; ++i)
      matrix->start[space->index[face] * block + i + 1] = n_faces * block;
  }
  SVE_TRY(sve_sparse_allocate(context, pool, matrix));
#pragma omp parallel if (n > SVE_PARALLEL_GRAIN)
  {
    const sve_range cells = sve_thread_range(mesh->n_cells);
    for (int64_t cell = cells.begin; cell < cells.end; ++cell) {
      double local[SVE_RT0_MAX_UNKNOWNS * SVE_RT0_MAX_UNKNOWNS];
      cell_matrix(data, cell, local);
      add_cell(space, block, cells, cell, local, matrix);
    }
  }
  return SVE_OK;
}

sve_status sve_face_space_factor(sve_context *context, sve_pool *scratch, const sve_face_space *space,
                                 int block, const sve_sparse *matrix, const sve_dissection *faces,
                                 sve_cholesky **cholesky)
{
  int64_t *order = SVE_TAKE(scratch, space->n, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t k = 0, count = 0; k < space->mesh->n_faces; ++k)
    if (space->index[faces->order[k]] >= 0)
      order[count++] = space->index[faces->order[k]];
  SVE_TRY(sve_progress(context, "Factoring", 0));
  return sve_cholesky_create_blocked(context, matrix, block, order, cholesky);
}
