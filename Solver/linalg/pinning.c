#include "linalg/pinning.h"

#include "base/sets.h"
#include "mesh/halo/halo.h"

sve_status sve_pin_levels(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                          sve_location location, sve_sparse *matrix)
{
  const int64_t n = matrix->n_rows;
  int64_t *label = SVE_TAKE(scratch, n, int64_t), n_sets;
  SVE_TRY(sve_pool_check(context, scratch));
  sve_sets_start(n, label);
  for (int64_t i = 0; i < n; ++i)
    for (int64_t k = matrix->start[i]; k < matrix->start[i + 1] && sve_owns(mesh, location, i); ++k)
      if (matrix->column[k] < i || !sve_owns(mesh, location, matrix->column[k]))
        sve_sets_join(label, i, matrix->column[k]);
  SVE_TRY(sve_number_sets(context, scratch, mesh, location, label, &n_sets));

  double **stiffest = SVE_TAKE(scratch, n_sets, double *);
  double *greatest = SVE_TAKE(scratch, n_sets, double), *holder = SVE_TAKE(scratch, n_sets, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = 0; i < n; ++i)
    for (int64_t k = matrix->start[i]; k < matrix->start[i + 1] && sve_owns(mesh, location, i); ++k)
      if (matrix->column[k] == i && (!stiffest[label[i]] || matrix->value[k] > greatest[label[i]])) {
        stiffest[label[i]] = &matrix->value[k];
        greatest[label[i]] = matrix->value[k];
      }
  sve_max_ranks(mesh, n_sets, greatest);
  const int mark = 1 + (mesh->halo ? mesh->halo->ranks.rank : 0);
  for (int64_t set = 0; set < n_sets; ++set)
    holder[set] = stiffest[set] && *stiffest[set] == greatest[set] ? mark : 0;
  sve_max_ranks(mesh, n_sets, holder);
  for (int64_t set = 0; set < n_sets; ++set)
    if (stiffest[set] && holder[set] == mark)
      *stiffest[set] = greatest[set] > 0 ? 2 * greatest[set] : 1;
  return SVE_OK;
}
