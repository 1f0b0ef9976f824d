/* CSV, and Tecplot's ASCII format. */
#include "common/numbers.h"
#include "writers/export/sheet.h"
#include "writers/writers.h"

#include <math.h>

/* Tecplot has no NaN. This stands for one in a row that is valid otherwise; in the others, 0 does. */
static const double MISSING = -9.99e30;
enum { NUMBERS_IN_LINE = 8 };

static void put_number(FILE *file, double value, const char *after)
{
  char text[SVE_NUMBER_TEXT_SIZE];
  fputs(sve_print_number(value, text), file);
  fputs(after, file);
}

static const char *title(sve_pool *pool, const sve_sheet_column *column, const char *gap)
{
  return *column->unit ? sve_pool_print(pool, "%s%s[%s]", column->name, gap, column->unit) : column->name;
}

static sve_status put_csv(sve_context *context, sve_export_file *out, const sve_sheet *sheet)
{
  const sve_sheet_column *end = sheet->columns + sheet->n_columns;
  if (sheet->index == 0) {
    fputs(sheet->n_frames > 1 ? "Time [s]," : "", out->file);
    for (const sve_sheet_column *column = sheet->columns; column < end; ++column) {
      const char *text = title(&out->pool, column, " ");
      SVE_TRY(sve_pool_check(context, &out->pool));
      sve_put_csv_text(out->file, text, -1);
      fputs(column + 1 < end ? "," : "\r\n", out->file);
    }
  }
  for (int64_t row = 0; row < sheet->n_rows; ++row) {
    if (sheet->n_frames > 1)
      put_number(out->file, sheet->time, ",");
    for (const sve_sheet_column *column = sheet->columns; column < end; ++column) {
      if (column->texts)
        sve_put_csv_text(out->file, column->texts[row], -1);
      else
        put_number(out->file, sve_sheet_value(column, row), "");
      fputs(column + 1 < end ? "," : "\r\n", out->file);
    }
  }
  return SVE_OK;
}

const sve_exporter sve_csv_exporter = {.put = put_csv};

/* Readers differ in how a quote is escaped, so none is written. ParaView's finds no x in "x [m]". */
static sve_status put_variables(sve_context *context, sve_export_file *out, const sve_sheet *sheet)
{
  fputs("TITLE = \"StressRecovery\"\nVARIABLES =", out->file);
  for (int k = 0; k < sheet->n_columns; ++k) {
    const char *text = title(&out->pool, &sheet->columns[k], "");
    SVE_TRY(sve_pool_check(context, &out->pool));
    fputs(" \"", out->file);
    for (; *text; ++text)
      fputc(*text == '"' ? '\'' : *text == '\\' ? '/' : (unsigned char)*text < ' ' ? ' ' : *text, out->file);
    fputs("\"\n", out->file);
  }
  fputs(sheet->kind == SVE_TABLE ? "" : " \"isValid\"\n", out->file);
  return SVE_OK;
}

static void put_zone_header(FILE *file, const sve_sheet *sheet)
{
  fprintf(file, "ZONE T=\"Frame %lld\", ", (long long)sheet->index);
  if (sheet->n_frames > 1) {
    fputs("STRANDID=1, SOLUTIONTIME=", file);
    put_number(file, sheet->time, ", ");
  }
  if (sheet->n_cells == 0) {
    fprintf(file, "I=%lld, J=%lld, K=%lld, DATAPACKING=BLOCK\n", (long long)sheet->counts[0],
            (long long)sheet->counts[1], (long long)sheet->counts[2]);
    return;
  }
  static const char *const types[][2] = {
      {"LINESEG", "LINESEG"}, {"TRIANGLE", "QUADRILATERAL"}, {"TETRAHEDRON", "BRICK"}};
  fprintf(file, "N=%lld, E=%lld, ZONETYPE=FE%s, DATAPACKING=BLOCK", (long long)sheet->n_points,
          (long long)sheet->n_cells,
          types[sheet->cell_dimension - 1][sheet->n_corners > sheet->cell_dimension + 1]);
  if (sheet->rows_are_cells)
    fprintf(file, ", VARLOCATION=([4-%d]=CELLCENTERED)", sheet->n_columns + 1);
  fputc('\n', file);
}

static const char *after(int64_t entry, int64_t count)
{
  return entry + 1 == count || (entry + 1) % NUMBERS_IN_LINE == 0 ? "\n" : " ";
}

static sve_status put_tecplot(sve_context *context, sve_export_file *out, const sve_sheet *sheet)
{
  if (sheet->index == 0)
    SVE_TRY(put_variables(context, out, sheet));
  put_zone_header(out->file, sheet);
  for (int k = 0; k < sheet->n_columns; ++k) {
    const bool at_corners = k < sheet->n_places && sheet->n_cells > 0;
    const int64_t count = at_corners ? sheet->n_points : sheet->n_rows;
    for (int64_t i = 0; i < count; ++i) {
      const double value = at_corners ? sheet->points[3 * i + k] : sve_sheet_value(&sheet->columns[k], i);
      put_number(out->file,
                 isfinite(value)                 ? value
                 : at_corners || sheet->valid[i] ? MISSING
                                                 : 0,
                 after(i, count));
    }
  }
  for (int64_t row = 0; sheet->kind != SVE_TABLE && row < sheet->n_rows; ++row)
    fprintf(out->file, "%d%s", sheet->valid[row], after(row, sheet->n_rows));
  for (int64_t k = 0; k < sheet->n_cells * sheet->n_corners; ++k)
    fprintf(out->file, "%lld%c", (long long)sheet->corners[k] + 1, (k + 1) % sheet->n_corners ? ' ' : '\n');
  return SVE_OK;
}

const sve_exporter sve_tecplot_exporter = {.put = put_tecplot};
