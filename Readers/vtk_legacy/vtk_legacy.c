/* VTK's legacy format, in ASCII or binary: grids, linear cells and polygons. */
#include "format.h"
#include "vtk_legacy/sections.h"
#include "vtk_xml/vtk_xml.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_COMPONENTS = 1 << 20 };

/* A blank in a name is written as %20. NULL if there is no memory. */
static const char *decode_name(sve_legacy_file *file, sve_span word)
{
  static const char hex[] = "0123456789abcdef";
  char *name = sve_data_take(file->scanner.context, &file->scratch, word.n + 1, 1), *to = name;
  for (int64_t k = 0; name && k < word.n; ++k, ++to) {
    const char digits[] = {span_char(word, k + 1), span_char(word, k + 2), 0};
    *to = word.at[k];
    if (*to == '%' && strspn(digits, hex) == 2) {
      *to = (char)strtol(digits, NULL, 16);
      k += 2;
    }
  }
  return name;
}

/* Field data of the whole set. VisIt calls the time TIME, and OpenFOAM TimeValue. */
static sve_status read_note(sve_legacy_file *file, const char *name, int components, int64_t tuples,
                            sve_span type)
{
  const double *numbers = NULL;
  if (tuples * components > INT32_MAX)
    return sve_vtk_refuse(file->scanner.context, "field data of over 2^31 values");
  SVE_TRY(sve_scan_doubles(&file->scanner, type, tuples, components, &file->scratch, &numbers));
  if (tuples * components == 1 && sve_span_is(span_of(name), "time timevalue")) {
    file->time = numbers[0];
    return SVE_OK;
  }
  return sve_data_add_note(file->scanner.context, file->frame,
                           (sve_note){name, (int)(tuples * components), numbers, NULL});
}

static sve_status read_array(sve_legacy_file *file, sve_span name, int64_t components, int64_t tuples,
                             sve_span type, sve_role role)
{
  sve_scanner *scanner = &file->scanner;
  sve_data *frame = file->frame;
  sve_array array = {
      .name = decode_name(file, name), .location = file->location, .components = (int)components};
  scanner->section = name.n > 0 ? name : scanner->section;
  if (!array.name)
    return SVE_ERR_MEMORY;
  if (components < 1 || components > MOST_COMPONENTS || (file->n_tuples >= 0 && tuples != file->n_tuples))
    return sve_scan_fail(scanner, type, "a value for each point or cell");
  if (file->n_tuples < 0)
    return read_note(file, array.name, array.components, tuples, type);
  SVE_TRY(sve_scan_values(scanner, type, tuples, file->skims ? NULL : frame, &array));
  array.role = role;
  for (int k = 0; k < frame->n_arrays; ++k) /* The first of each kind is the active one. */
    if (frame->arrays[k].role == role && frame->arrays[k].location == array.location)
      array.role = SVE_NO_ROLE;
  if (strcmp(array.name, "vtkGhostType") == 0 && array.type == SVE_UINT8)
    file->ghosts[file->location] = array.values;
  else if (!file->skims && !sve_data_add_array(scanner->context, frame, array))
    return SVE_ERR_MEMORY;
  return SVE_OK;
}

static sve_status read_field(sve_legacy_file *file)
{
  sve_scanner *scanner = &file->scanner;
  int64_t n_arrays = 0, components = 0, tuples = 0;
  sve_scan_word(scanner);
  SVE_TRY(sve_scan_count(scanner, &n_arrays));
  for (; n_arrays > 0; --n_arrays) {
    const sve_span name = sve_scan_word(scanner);
    if (sve_span_is(name, "null_array"))
      continue;
    SVE_TRY(sve_scan_count(scanner, &components));
    SVE_TRY(sve_scan_count(scanner, &tuples));
    SVE_TRY(read_array(file, name, components, tuples, sve_scan_word(scanner), SVE_NO_ROLE));
  }
  return SVE_OK;
}

/* KEYWORD name type. Scalars then may give their components, and give their table of colours. */
static sve_status read_attribute(sve_legacy_file *file, bool *known)
{
  static const struct {
    const char *keywords;
    int components;
    sve_role role;
  } kinds[] = {{"scalars", 1, SVE_ACTIVE_SCALARS}, {"vectors", 3, SVE_ACTIVE_VECTORS},
               {"normals", 3, SVE_ACTIVE_NORMALS}, {"tensors", 9, SVE_NO_ROLE},
               {"tensors6", 6, SVE_NO_ROLE},       {"global_ids pedigree_ids", 1, SVE_NO_ROLE}};
  sve_scanner *scanner = &file->scanner;
  for (size_t k = 0; k < sizeof kinds / sizeof *kinds; ++k) {
    if (!(*known = sve_span_is(scanner->section, kinds[k].keywords)))
      continue;
    const sve_span name = sve_scan_word(scanner), type = sve_scan_word(scanner);
    int64_t components = kinds[k].components;
    if (kinds[k].role == SVE_ACTIVE_SCALARS && !sve_scan_keyword(scanner, "lookup_table")) {
      SVE_TRY(sve_scan_count(scanner, &components));
      if (!sve_scan_keyword(scanner, "lookup_table"))
        return sve_scan_fail(scanner, sve_scan_word(scanner), "LOOKUP_TABLE");
    }
    if (kinds[k].role == SVE_ACTIVE_SCALARS)
      sve_scan_word(scanner);
    return read_array(file, name, components, file->n_tuples, type, kinds[k].role);
  }
  return SVE_OK;
}

static sve_status start_data(sve_legacy_file *file)
{
  sve_scanner *scanner = &file->scanner;
  SVE_TRY(sve_legacy_check_geometry(file));
  SVE_TRY(sve_scan_count(scanner, &file->n_tuples));
  file->location = sve_span_is(scanner->section, "point_data") ? SVE_AT_POINTS : SVE_AT_CELLS;
  const int64_t count = sve_geometry_count(&file->frame->geometry, file->location);
  if (span_skip(scanner->rest, " \t\r\n").n == 0 && count > 0)
    return sve_scan_fail(scanner, sve_scan_word(scanner), "an array");
  if (file->n_tuples != count)
    return sve_fail(scanner->context, SVE_ERR_INPUT,
                    "The line with %s counts %lld, but the geometry has %lld. Export the file again.",
                    sve_quote(scanner->section).text, (long long)file->n_tuples, (long long)count);
  return SVE_OK;
}

static sve_status read_sections(sve_legacy_file *file)
{
  static const char others[] =
      "extent direction blanking vertices lines triangle_strips color_scalars lookup_table "
      "texture_coordinates edge_flags";
  sve_scanner *scanner = &file->scanner;
  for (sve_span word; (word = sve_scan_word(scanner)).n > 0;) {
    const sve_span before = scanner->section;
    bool known = true;
    scanner->section = word;
    SVE_TRY(sve_span_is(word, "field")                  ? read_field(file)
            : sve_span_is(word, "point_data cell_data") ? start_data(file)
            : file->n_tuples < 0                        ? sve_legacy_read_geometry(file, &known)
                                                        : read_attribute(file, &known));
    if (known)
      continue;
    scanner->section = before;
    return sve_span_is(word, others) ? sve_vtk_refuse(scanner->context, sve_quote(word).text)
                                     : sve_scan_fail(scanner, word, "a keyword");
  }
  return sve_legacy_check_geometry(file);
}

/* PIVlab gives the unit in the title: VTK from PIVlab [m/frame]. */
static sve_status calibrate(sve_context *context, const sve_recording *recording, sve_span title,
                            sve_data *frame)
{
  const sve_array *vectors = sve_data_array(frame, "velocity_vectors", SVE_AT_POINTS);
  if (!span_starts(title, "vtk from pivlab") || sve_span_find(title, "/frame]") == title.n || !vectors ||
      vectors->type != SVE_FLOAT32 || frame->geometry.kind != SVE_CURVED)
    return SVE_OK;
  const bool pixels = sve_span_find(title, "[px") < title.n;
  const double pixel = pixels ? sve_settings_number(recording->settings, "PixelSize") : 1,
               gap = sve_settings_number(recording->settings, "PulseGap");
  if (!(pixel > 0 && gap > 0))
    return sve_warn(
        context, pixels ? "pixels" : "shifts", SVE_NO_FRAME,
        "%s: The vectors are shifts in %s/frame between two images, not velocities. Set %sPulseGap to get "
        "m/s, or calibrate in PIVlab with the time between the images.",
        recording->files[0], pixels ? "px" : "m", pixels ? "PixelSize and " : "");
  float *u = (float *)vectors->values;
  double *x = (double *)frame->geometry.points;
  for (int64_t k = 0; k < 3 * frame->geometry.n_points; ++k) {
    u[k] = (float)(u[k] * pixel / gap);
    x[k] *= pixel;
  }
  return SVE_OK;
}

static sve_status parse(sve_context *context, sve_pool *pool, const sve_recording *recording,
                        sve_legacy_file *file)
{
  sve_bytes bytes;
  SVE_TRY(sve_load_file(context, pool, recording->files[0], INT64_MAX, &bytes));
  sve_scanner *scanner = &file->scanner;
  const sve_span all = {bytes.data, bytes.size};
  *scanner = (sve_scanner){.context = context, .all = all, .rest = all, .section = span_of("the header")};
  const sve_span version = sve_scan_line(scanner), title = sve_scan_line(scanner),
                 format = sve_scan_word(scanner);
  if (sve_span_find(version, "vtk datafile") == version.n)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "Line 1 is not \"# vtk DataFile Version\": the file is truncated, or is no legacy VTK file.");
  if (!sve_span_is(format, "ascii binary"))
    return sve_scan_fail(scanner, format, "ASCII or BINARY");
  scanner->binary = sve_span_is(format, "binary");
  if (!sve_scan_keyword(scanner, "dataset"))
    return sve_scan_fail(scanner, sve_scan_word(scanner), "DATASET");
  SVE_TRY(sve_legacy_start_geometry(file));
  SVE_TRY(read_sections(file));
  if (scanner->looks_cut)
    SVE_TRY(sve_warn_by_text(context, "truncated file", SVE_NO_FRAME, "%s: " SVE_CUT_NUMBER,
                             recording->files[0]));
  file->frame->geometry.joined = file->ghosts[SVE_AT_CELLS] != NULL;
  SVE_TRY(sve_vtk_set_visible(context, pool, file->ghosts, file->frame));
  return calibrate(context, recording, title, file->frame);
}

static sve_status read_file(sve_context *context, const sve_recording *recording, bool skims, sve_data *frame,
                            double *time)
{
  sve_pool pool = {0};
  sve_legacy_file file = {.frame = frame, .skims = skims, .n_tuples = -1, .time = NAN};
  const sve_status status = parse(context, &pool, recording, &file);
  sve_data_release(&file.scratch);
  sve_pool_release(&pool);
  *time = file.time;
  return status;
}

/* Goes through the whole file, so that a cut, or what only VTK reads, shows before any frame is solved. */
static sve_status open_legacy(sve_context *context, sve_recording *recording)
{
  sve_data frame = {0};
  double time;
  const sve_status status = read_file(context, recording, true, &frame, &time);
  sve_data_release(&frame);
  SVE_TRY(status);
  recording->n_frames = 1;
  recording->times = isfinite(time) ? SVE_COPY(&recording->pool, &time, 1, double) : NULL;
  return sve_pool_check(context, &recording->pool);
}

static sve_status read_legacy(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  (void)index;
  return read_file(context, recording, false, frame, &(double){0});
}

const sve_format sve_vtk_legacy_format = {.open = open_legacy, .read = read_legacy, .one_file = true};
