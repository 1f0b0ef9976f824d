/* Each format for other programs survives any allocation failing, and leaves no draft. */
#include "support/check.h"

#include <math.h>
#include <stdio.h>
#include <sve/readers.h>

/* A square of two triangles, with a vector for each point, or else for each cell. */
static sve_status read_square(sve_context *context, void *at_cells, int64_t index, sve_data *frame)
{
  static const double points[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
  static const int64_t start[] = {0, 3, 6}, corners[] = {0, 1, 2, 0, 2, 3};
  static const uint8_t types[] = {SVE_CELL_TRIANGLE, SVE_CELL_TRIANGLE};
  frame->geometry = (sve_geometry){.kind = SVE_CELLS,
                                   .n_points = 4,
                                   .n_cells = 2,
                                   .points = points,
                                   .cell_types = types,
                                   .cell_start = start,
                                   .cell_points = corners};
  double *values = sve_data_add_array(context, frame,
                                      (sve_array){.name = "\xE2\x82 [\xF0]",
                                                  .components = 3,
                                                  .location = at_cells ? SVE_AT_CELLS : SVE_AT_POINTS});
  if (values)
    values[index] = NAN;
  return values ? SVE_OK : SVE_ERR_MEMORY;
}

static sve_status export_both(sve_context *context, void *path)
{
  sve_source source = {.n_frames = 2, .read = read_square};
  const sve_status status = sve_export(context, path, &source);
  source.user_data = path;
  return status == SVE_OK ? sve_export(context, path, &source) : status;
}

int main(void)
{
  sve_context *context;
  CHECK(sve_context_create(&context) == SVE_OK);
  for (int k = 0; sve_export_suffix(k); ++k) {
    char path[32], draft[40];
    snprintf(path, sizeof path, "square%s", sve_export_suffix(k));
    snprintf(draft, sizeof draft, "%s.part", path);
    if (export_both(context, path) == SVE_ERR_UNSUPPORTED) /* This build lacks its library. */
      continue;
    check_every_allocation(context, export_both, path);
    CHECK(remove(path) == 0 && remove(draft) != 0);
  }
  sve_context_destroy(context);
  return 0;
}
