/* A VTK XML file as a frame, and a .pvd as their series. */
#include "vtk_xml/vtk_xml.h"

#include "common/binary.h"
#include "format.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const sve_vtk_types[] = {"ImageData", "RectilinearGrid", "StructuredGrid", "UnstructuredGrid",
                                     "PolyData"};
const char *const sve_vtk_suffixes[] = {".vti", ".vtr", ".vts", ".vtu", ".vtp"};

sve_status sve_vtk_refuse(sve_context *context, const char *what)
{
  return sve_fail(context, SVE_ERR_UNSUPPORTED, "The file has %s. Open it with ParaView, VTK or PyVista.",
                  what);
}

sve_status sve_vtk_load(sve_context *context, const char *path, sve_vtk_file *file)
{
  sve_bytes bytes;
  *file = (sve_vtk_file){.scratch = sve_frame_scratch(context)};
  SVE_TRY(sve_load_file(context, &file->scratch, path, INT64_MAX, &bytes));
  SVE_TRY(sve_xml_scan(context, &file->scratch, &bytes, &file->root));
  const char *type = sve_xml_value(file->root, "type", ""),
             *order = sve_xml_value(file->root, "byte_order", "");
  const char *compressor = sve_xml_value(file->root, "compressor", "");
  while (file->type < SVE_VTK_TYPES && strcmp(type, sve_vtk_types[file->type]) != 0)
    ++file->type;
  file->set = sve_xml_child(file->root, type);
  file->piece = sve_xml_child(file->set, "Piece");
  file->appended = sve_xml_child(file->root, "AppendedData");
  file->swapped = strcmp(order, sve_is_big_endian() ? "LittleEndian" : "BigEndian") == 0;
  file->header_size = strcmp(sve_xml_value(file->root, "header_type", ""), "UInt64") == 0 ? 8 : 4;
  file->compressed = *compressor;
  if (file->set && strcmp(type, "Collection") == 0)
    return SVE_OK;
  if (file->set && file->type == SVE_VTK_TYPES)
    return sve_vtk_refuse(context, "a table, blocks or pieces in place of one data set");
  if (!file->piece)
    return sve_fail(context, SVE_ERR_INPUT, "The file holds no data set. Save it again.");
  for (const sve_xml_element *other = file->piece->next; other; other = other->next)
    if (strcmp(other->name, "Piece") == 0)
      return sve_vtk_refuse(context, "several pieces");
  if (sve_xml_value(file->set, "TimeValues", NULL))
    return sve_vtk_refuse(context, "several times");
  if ((file->by_lz4 = strcmp(compressor, "vtkLZ4DataCompressor") == 0))
    return SVE_WITH_LZ4 ? SVE_OK : sve_vtk_refuse(context, "LZ4 compression, and this build has no liblz4");
  if (file->compressed && strcmp(compressor, "vtkZLibDataCompressor") != 0)
    return sve_vtk_refuse(context, "LZMA compression in place of zlib's or LZ4");
  return file->compressed ? sve_need_zlib(context) : SVE_OK;
}

/* With `counts_only`, finds at little cost whether the file can be treated. */
static sve_status read_file(sve_context *context, const char *path, bool counts_only, sve_data *frame)
{
  sve_vtk_file file;
  sve_status status = sve_vtk_load(context, path, &file);
  if (status == SVE_OK)
    status = file.piece ? sve_vtk_read_geometry(context, &file, counts_only, frame)
                        : sve_vtk_refuse(context, "a collection within a collection");
  if (status == SVE_OK && !counts_only)
    status = sve_vtk_read_values(context, &file, frame);
  sve_pool_release(&file.scratch);
  return status;
}

typedef struct {
  double time;
  int64_t place;
  const sve_xml_element *element;
} entry;

static int compare_entries(const void *first, const void *second)
{
  const entry *a = first, *b = second;
  return a->time != b->time ? (a->time < b->time ? -1 : 1) : a->place < b->place ? -1 : 1;
}

/* Files of one time are frames with wrong times if they have one grid, and otherwise parts of one frame. */
static sve_status refuse_parts(sve_context *context, const entry entries[2], const char *const paths[2])
{
  static const char *const labels[] = {"part", "group", "name"};
  bool parts = false;
  for (int k = 0; k < 3; ++k)
    parts |= strcmp(sve_xml_value(entries[0].element, labels[k], ""),
                    sve_xml_value(entries[1].element, labels[k], "")) != 0;
  sve_data frames[2] = {0};
  sve_status status = SVE_OK;
  for (int k = 0; k < 2 && !parts && status == SVE_OK; ++k)
    status = sve_explain(context, read_file(context, paths[k], false, &frames[k]), "%s: ", paths[k]);
  if (status == SVE_OK && (parts || !sve_same_grid(&frames[0].geometry, &frames[1].geometry)))
    status = sve_vtk_refuse(context, "several parts for one time");
  sve_data_release(&frames[0]);
  sve_data_release(&frames[1]);
  return status;
}

static sve_status open_collection(sve_context *context, sve_vtk_file *file, sve_recording *recording,
                                  sve_data *scratch)
{
  int64_t n = 0;
  for (const sve_xml_element *element = file->set->children; element; element = element->next)
    n += strcmp(element->name, "DataSet") == 0;
  if (n == 0)
    return sve_fail(context, SVE_ERR_INPUT, "The collection lists no file. Save it again.");
  sve_pool *pool = &recording->pool;
  entry *entries = SVE_TAKE(pool, n, entry);
  const char **files = SVE_TAKE(pool, n + 1, const char *);
  recording->times = SVE_TAKE(pool, n, double);
  SVE_TRY(sve_pool_check(context, pool));
  n = 0;
  for (const sve_xml_element *element = file->set->children; element; element = element->next)
    if (strcmp(element->name, "DataSet") == 0) {
      entries[n] = (entry){.place = n, .element = element};
      SVE_TRY(sve_xml_numbers(context, element, "timestep", "0", 1, &entries[n++].time));
    }
  qsort(entries, n, sizeof *entries, compare_entries);
  files[0] = recording->files[0];
  for (int64_t k = 0; k < n; ++k) {
    recording->times[k] = entries[k].time;
    files[k + 1] = sve_path_beside(pool, files[0], sve_xml_value(entries[k].element, "file", ""));
  }
  SVE_TRY(sve_pool_check(context, pool));
  recording->files = files, recording->n_files = n + 1;
  recording->frame_files = files + 1, recording->n_frames = n;
  for (int64_t k = 0; k + 1 < n; ++k)
    if (entries[k].time == entries[k + 1].time)
      SVE_TRY(refuse_parts(context, &entries[k], &files[k + 1]));
  return sve_explain(context, read_file(context, files[1], true, scratch), "%s: ", files[1]);
}

static sve_status open_data_set(sve_context *context, sve_vtk_file *file, sve_recording *recording,
                                sve_data *scratch)
{
  recording->n_frames = 1;
  SVE_TRY(sve_vtk_read_geometry(context, file, true, scratch));
  const sve_xml_element *stamp = sve_vtk_array(sve_xml_child(file->set, "FieldData"), "TimeValue");
  const double *time;
  if (!stamp)
    return SVE_OK;
  SVE_TRY(sve_vtk_decode_doubles(context, file, stamp, scratch, 1, 1, &time));
  recording->times = isfinite(*time) ? SVE_COPY(&recording->pool, time, 1, double) : NULL;
  return sve_pool_check(context, &recording->pool);
}

static sve_status open_vtk_xml(sve_context *context, sve_recording *recording)
{
  sve_vtk_file file;
  sve_data scratch = {0};
  sve_status status = sve_vtk_load(context, recording->files[0], &file);
  if (status == SVE_OK)
    status =
        (file.type < SVE_VTK_TYPES ? open_data_set : open_collection)(context, &file, recording, &scratch);
  sve_data_release(&scratch);
  sve_pool_release(&file.scratch);
  return status;
}

static sve_status read_vtk_xml(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  return read_file(context, recording->frame_files ? recording->frame_files[index] : recording->files[0],
                   false, frame);
}

const sve_format sve_vtk_xml_format = {.open = open_vtk_xml, .read = read_vtk_xml, .one_file = true};
