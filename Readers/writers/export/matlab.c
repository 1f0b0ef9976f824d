/* MATLAB's files of level 5. Each array has its place from the start, so a frame can be written when it
 * comes; matio would need all frames in memory. Grids are as meshgrid has them: y by x by z by frames. */
#include "writers/export/sheet.h"
#include "writers/writers.h"

#include <string.h>

/* The format's types of elements, and its classes of arrays. */
enum { MI_INT8 = 1, MI_INT32 = 5, MI_UINT32 = 6, MI_DOUBLE = 9, MI_MATRIX = 14, MI_UTF16 = 17 };
enum { MX_STRUCT = 2, MX_CHAR = 4, MX_DOUBLE = 6 };
enum { TAG = 8, FIELD_NAME = 64, MOST_RANK = 4 };

typedef struct {
  int rank;
  int32_t sizes[MOST_RANK];
} shape;

static int64_t padded(int64_t bytes)
{
  return (bytes + 7) / 8 * 8;
}

static void put_tag(FILE *file, uint32_t type, int64_t bytes)
{
  fwrite((uint32_t[]){type, (uint32_t)bytes}, 4, 2, file);
}

static void pad(FILE *file, int64_t bytes)
{
  fwrite((char[8]){0}, 1, padded(bytes) - bytes, file);
}

static void put_element(FILE *file, uint32_t type, const void *data, int64_t bytes)
{
  put_tag(file, type, bytes);
  fwrite(data, 1, bytes, file);
  pad(file, bytes);
}

static int64_t head_size(const char *name, int rank)
{
  return 3 * TAG + 8 + padded(4 * (int64_t)rank) + padded((int64_t)strlen(name));
}

/* `content` more bytes must follow. */
static void put_head(FILE *file, const char *name, uint32_t kind, shape size, int64_t content)
{
  put_tag(file, MI_MATRIX, head_size(name, size.rank) + content);
  put_element(file, MI_UINT32, (uint32_t[]){kind, 0}, 8);
  put_element(file, MI_INT32, size.sizes, 4 * (int64_t)size.rank);
  put_element(file, MI_INT8, name, (int64_t)strlen(name));
}

/* Takes a character off UTF-8. One that needs two units of UTF-16, or is damaged, becomes U+FFFD. */
static uint16_t next_character(const char **text)
{
  const unsigned char first = (unsigned char)*(*text)++;
  const int wanted = first < 0x80 ? 0 : first < 0xC2 ? -1 : first < 0xE0 ? 1 : first < 0xF0 ? 2 : -1;
  unsigned code = wanted > 0 ? first & (0x3FU >> wanted) : first;
  int count = 0;
  for (; wanted != 0 && (**text & 0xC0) == 0x80; ++count)
    code = code << 6 | (*(*text)++ & 0x3F);
  return count == wanted ? (uint16_t)code : 0xFFFD;
}

/* Returns its bytes. With no file it only counts them. */
static int64_t put_text(FILE *file, const char *name, const char *text)
{
  int64_t n = 0;
  for (const char *at = text; *at; ++n)
    next_character(&at);
  if (file) {
    put_head(file, name, MX_CHAR, (shape){2, {n > 0, (int32_t)n}}, TAG + padded(2 * n));
    put_tag(file, MI_UTF16, 2 * n);
    while (*text)
      fwrite(&(uint16_t){next_character(&text)}, 2, 1, file);
    pad(file, 2 * n);
  }
  return 2 * (int64_t)TAG + head_size(name, 2) + padded(2 * n);
}

/* A structure with a text for each column. */
static void put_legend(FILE *file, const char *name, const sve_sheet *sheet, bool units)
{
  const sve_sheet_column *end = sheet->columns + sheet->n_columns;
  int64_t content = 2 * (int64_t)TAG + (int64_t)sheet->n_columns * FIELD_NAME;
  for (const sve_sheet_column *column = sheet->columns; column < end; ++column)
    content += put_text(NULL, "", units ? column->unit : column->name);
  put_head(file, name, MX_STRUCT, (shape){2, {1, 1}}, content);
  fwrite((uint32_t[]){4 << 16 | MI_INT32, FIELD_NAME}, 4, 2, file); /* A tag and its value in one. */
  put_tag(file, MI_INT8, (int64_t)sheet->n_columns * FIELD_NAME);
  for (const sve_sheet_column *column = sheet->columns; column < end; ++column) {
    char field[FIELD_NAME] = "";
    sve_append(field, sizeof field, "%s", column->identifier);
    fwrite(field, 1, sizeof field, file);
  }
  for (const sve_sheet_column *column = sheet->columns; column < end; ++column)
    put_text(file, "", units ? column->unit : column->name);
}

/* Leaves the file at its first value. */
static sve_status begin_array(sve_context *context, sve_export_file *out, const char *name, shape size,
                              int64_t count)
{
  if (8 * count + TAG + head_size(name, size.rank) > INT32_MAX)
    return sve_fail(context, SVE_ERR_UNSUPPORTED,
                    "%s cannot hold an array of over 2 GiB. Write a .nc, which MATLAB reads with ncread.",
                    out->path);
  put_head(out->file, name, MX_DOUBLE, size, TAG + 8 * count);
  put_tag(out->file, MI_DOUBLE, 8 * count);
  return SVE_OK;
}

static sve_status seek(sve_context *context, sve_export_file *out, int64_t place)
{
  return sve_seek(out->file, place) ? SVE_OK : sve_fail_write(context, out->path);
}

static shape shape_of(const sve_sheet *sheet, int64_t n_frames)
{
  const int64_t sizes[] = {sheet->counts[1], sheet->counts[0], sheet->counts[2], n_frames};
  shape size = {0, {1, 1}};
  for (int k = 0; k < MOST_RANK; ++k)
    if (sizes[k] > 1)
      size.sizes[size.rank++] = (int32_t)sizes[k];
  size.rank = size.rank < 2 ? 2 : size.rank;
  return size;
}

/* Writes all but the columns' values and the times, whose places go into the state. */
static sve_status lay_out(sve_context *context, sve_export_file *out, const sve_sheet *sheet)
{
  int64_t *places = out->state = SVE_TAKE(&out->pool, sheet->n_columns + 1, int64_t);
  SVE_TRY(sve_pool_check(context, &out->pool));
  fprintf(out->file, "%-116s", "MATLAB 5.0 MAT-file, written by StressRecovery");
  fwrite((uint16_t[]){0, 0, 0, 0, 0x0100, 'M' << 8 | 'I'}, 2, 6, out->file);
  put_legend(out->file, "unit_of", sheet, true);
  put_legend(out->file, "name_of", sheet, false);
  if (sheet->n_places > 0 && *sheet->columns[0].unit && *sheet->speed_unit) { /* As PIVMat has them. */
    put_text(out->file, "unitx", sheet->columns[0].unit);
    put_text(out->file, "unitvx", sheet->speed_unit);
  }
  if (sheet->n_cells > 0 && !sheet->rows_are_cells) {
    SVE_TRY(begin_array(context, out, "cells", (shape){2, {(int32_t)sheet->n_cells, sheet->n_corners}},
                        sheet->n_cells * sheet->n_corners));
    for (int k = 0; k < sheet->n_corners; ++k)
      for (int64_t cell = 0; cell < sheet->n_cells; ++cell)
        fwrite(&(double){(double)sheet->corners[cell * sheet->n_corners + k] + 1}, 8, 1, out->file);
  }
  for (int k = 0; k < sheet->n_columns + (sheet->kind != SVE_TABLE); ++k) {
    const bool is_time = k == sheet->n_columns;
    const int64_t frames = k < sheet->n_places ? 1 : sheet->n_frames,
                  count = is_time ? frames : frames * sheet->n_rows;
    SVE_TRY(begin_array(context, out, is_time ? "t" : sheet->columns[k].identifier,
                        is_time ? (shape){2, {(int32_t)frames, 1}} : shape_of(sheet, frames), count));
    places[k] = sve_tell(out->file);
    SVE_TRY(seek(context, out, places[k] + 8 * count));
  }
  return SVE_OK;
}

static sve_status put_matlab(sve_context *context, sve_export_file *out, const sve_sheet *sheet)
{
  if (sheet->index == 0)
    SVE_TRY(lay_out(context, out, sheet));
  const int64_t *places = out->state, *n = sheet->counts;
  for (int k = sheet->index > 0 ? sheet->n_places : 0; k < sheet->n_columns; ++k) {
    SVE_TRY(seek(context, out, places[k] + 8 * sheet->index * sheet->n_rows));
    for (int64_t layer = 0; layer < sheet->n_rows; layer += n[0] * n[1])
      for (int64_t i = 0; i < n[0]; ++i)
        for (int64_t j = 0; j < n[1]; ++j)
          fwrite(&(double){sve_sheet_value(&sheet->columns[k], layer + j * n[0] + i)}, 8, 1, out->file);
  }
  if (sheet->kind == SVE_TABLE)
    return SVE_OK;
  SVE_TRY(seek(context, out, places[sheet->n_columns] + 8 * sheet->index));
  fwrite(&sheet->time, 8, 1, out->file);
  return SVE_OK;
}

const sve_exporter sve_matlab_exporter = {.put = put_matlab, .one_geometry = true};
