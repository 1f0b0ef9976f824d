#include "nrrd/header.h"

#include "common/files.h"
#include "common/numbers.h"
#include "text/span.h"

/* A segmentation spends about 1 KiB of its header on each segment. */
enum { USUAL_HEADER = 1 << 12, LONGEST_HEADER = 1 << 22 };
#define SPACE " \t\r\n"

static char *trim(char *text)
{
  text += strspn(text, SPACE);
  for (size_t n = strlen(text); n > 0 && strchr(SPACE, text[n - 1]);)
    text[--n] = '\0';
  return text;
}

/* What follows the first empty line; NULL if there is none. */
static const char *find_end(const char *text, int *n_lines)
{
  for (*n_lines = 1; (text = strchr(text, '\n')); ++*n_lines) {
    text += 1 + (text[1] == '\r');
    if (*text == '\n')
      return text + 1;
  }
  return NULL;
}

sve_status sve_nrrd_load_header(sve_context *context, sve_pool *pool, const char *path,
                                sve_nrrd_header *header)
{
  sve_bytes bytes;
  const char *end = NULL;
  int n_lines = 0;
  for (int64_t most = USUAL_HEADER; !end && most <= LONGEST_HEADER; most *= 4) {
    SVE_TRY(sve_load_file(context, pool, path, most, &bytes));
    end = find_end(bytes.data, &n_lines);
    end = !end && bytes.size == bytes.file_size ? bytes.data + bytes.size : end;
  }
  const int mark = strncmp(bytes.data, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0; /* Editors put it before UTF-8. */
  if (!end || strncmp(bytes.data + mark, "NRRD", strlen("NRRD")) != 0)
    return sve_fail(context, SVE_ERR_INPUT, "The file is not NRRD, or its header is damaged. Save it again.");
  *header = (sve_nrrd_header){path, 0, SVE_TAKE(pool, n_lines, const char *),
                              SVE_TAKE(pool, n_lines, const char *), end - bytes.data};
  SVE_TRY(sve_pool_check(context, pool));
  bytes.data[header->size] = '\0';
  for (char *line = bytes.data, *next; *line; line = next) {
    next = line + strcspn(line, "\n");
    if (*next)
      *next++ = '\0';
    char *colon = strchr(line, ':');
    if (*line == '#' || !colon)
      continue;
    *colon = '\0';
    header->names[header->n_lines] = line;
    header->values[header->n_lines++] = trim(colon + 1 + (colon[1] == '='));
  }
  return SVE_OK;
}

static bool same_name(const char *a, const char *b)
{
  for (;; ++a, ++b) {
    a += strspn(a, SPACE), b += strspn(b, SPACE);
    if (!*a || lower_case(*a) != lower_case(*b))
      return *a == *b;
  }
}

const char *sve_nrrd_value(const sve_nrrd_header *header, const char *name)
{
  for (int k = 0; k < header->n_lines; ++k)
    if (same_name(header->names[k], name))
      return header->values[k];
  return "";
}

sve_nrrd_entry sve_nrrd_entry_of(const sve_nrrd_header *header, const char *name, int index)
{
  sve_nrrd_entry entry = {""};
  for (const char *at = sve_nrrd_value(header, name); *(at += strspn(at, SPACE)); --index) {
    const char *closing = *at == '(' ? ")" : *at == '"' ? "\"" : NULL;
    at += closing != NULL;
    const int length = (int)strcspn(at, closing ? closing : SPACE);
    if (index == 0)
      snprintf(entry.text, sizeof entry.text, "%.*s", length, at);
    at += length + (at[length] != '\0');
  }
  return entry;
}

int64_t sve_nrrd_numbers(const char *text, int64_t most, double *numbers)
{
  int64_t count = 0;
  while (*(text += strspn(text, SPACE ",")))
    if (count == most || !(text = sve_scan_number(text, &numbers[count++])) || !strchr(SPACE ",", *text))
      return -1;
  return count;
}

sve_status sve_nrrd_fail_field(sve_context *context, const sve_nrrd_header *header, const char *name,
                               const char *expected)
{
  return sve_fail(context, SVE_ERR_INPUT, "The field '%s' is '%.200s', but must be %s. Save the file again.",
                  name, sve_nrrd_value(header, name), expected);
}

static sve_status find_type(sve_context *context, const sve_nrrd_header *header, sve_raster *raster)
{
  static const char *const spellings[][7] = {
      [SVE_FLOAT64] = {"double"},
      [SVE_FLOAT32] = {"float"},
      [SVE_INT8] = {"signed char", "int8", "int8_t"},
      [SVE_UINT8] = {"uchar", "unsigned char", "uint8", "uint8_t"},
      [SVE_INT16] = {"short", "short int", "signed short", "signed short int", "int16", "int16_t"},
      [SVE_UINT16] = {"ushort", "unsigned short", "unsigned short int", "uint16", "uint16_t"},
      [SVE_INT32] = {"int", "signed int", "int32", "int32_t"},
      [SVE_UINT32] = {"uint", "unsigned int", "uint32", "uint32_t"},
      [SVE_INT64] = {"long long", "long long int", "signed long long", "signed long long int", "int64",
                     "int64_t"},
      [SVE_UINT64] = {"ulonglong", "unsigned long long", "unsigned long long int", "uint64", "uint64_t"}};
  for (raster->type = SVE_FLOAT64; raster->type <= SVE_UINT64; ++raster->type)
    for (const char *const *name = spellings[raster->type]; *name; ++name)
      if (same_name(sve_nrrd_value(header, "type"), *name))
        return SVE_OK;
  return sve_nrrd_fail_field(context, header, "type", "a type of number");
}

/* Moves the raster's offset past lines of its file. */
static sve_status skip_lines(sve_context *context, double lines, sve_raster *raster, int64_t *file_size)
{
  FILE *file;
  SVE_TRY(sve_explain(context, sve_open_file(context, raster->path, &file, file_size),
                      "Its data lies in %s: ", raster->path));
  sve_seek(file, raster->offset);
  for (int c; lines > 0 && (c = fgetc(file)) != EOF; lines -= c == '\n')
    ++raster->offset;
  fclose(file);
  return SVE_OK;
}

static sve_status read_text(sve_context *context, sve_pool *pool, double count, sve_raster *raster)
{
  sve_pool scratch = {0};
  sve_bytes bytes;
  sve_status status = sve_load_file(context, &scratch, raster->path, INT64_MAX, &bytes);
  const int64_t start = raster->offset + raster->skip;
  double *numbers = NULL;
  if (status == SVE_OK && count <= (double)(bytes.size - start) &&
      !(numbers = SVE_TAKE(pool, (int64_t)count, double)))
    status = sve_pool_check(context, pool);
  if (status == SVE_OK &&
      (!numbers || sve_nrrd_numbers(bytes.data + start, (int64_t)count, numbers) != (int64_t)count))
    status = sve_fail(
        context, SVE_ERR_INPUT,
        "The data is not the %.15g numbers that the header announces. It is truncated or damaged.", count);
  sve_pool_release(&scratch);
  raster->type = SVE_FLOAT64;
  raster->numbers = (const char *)numbers;
  return status;
}

sve_status sve_nrrd_find_numbers(sve_context *context, sve_pool *pool, const sve_nrrd_header *header,
                                 sve_raster *raster)
{
  const sve_span encoding = span_of(sve_nrrd_value(header, "encoding")),
                 endian = span_of(sve_nrrd_value(header, "endian"));
  const char *detached = sve_nrrd_value(header, "data file");
  const bool text = sve_span_is(encoding, "ascii text txt");
  raster->gzipped = sve_span_is(encoding, "gzip gz");
  SVE_TRY(find_type(context, header, raster));
  if (!text && !raster->gzipped && !sve_span_is(encoding, "raw"))
    return sve_nrrd_fail_field(context, header, "encoding", "raw, gzip or ascii");
  if (!text && sve_number_size(raster->type) > 1 && !sve_span_is(endian, "little big"))
    return sve_nrrd_fail_field(context, header, "endian", "little or big");
  raster->swapped = sve_span_is(endian, sve_is_big_endian() ? "little" : "big");
  raster->path = *detached ? sve_path_beside(pool, header->path, detached) : header->path;
  raster->offset = *detached ? 0 : header->size;
  SVE_TRY(sve_pool_check(context, pool));
  if (!sve_is_file(raster->path) && (strncmp(detached, "LIST", strlen("LIST")) == 0 || strchr(detached, '%')))
    return sve_nrrd_fail_field(context, header, "data file", "the name of one file");
  double lines = 0, skip = 0, count = 1;
  if (sve_nrrd_numbers(sve_nrrd_value(header, "line skip"), 1, &lines) < 0 || !(lines >= 0))
    return sve_nrrd_fail_field(context, header, "line skip", "a count");
  int64_t size;
  SVE_TRY(skip_lines(context, lines, raster, &size));
  if (sve_nrrd_numbers(sve_nrrd_value(header, "byte skip"), 1, &skip) < 0 ||
      !(skip >= (text || raster->gzipped ? 0 : -1) && skip < 0x1p62))
    return sve_nrrd_fail_field(context, header, "byte skip", "a count, or -1 for raw data");
  for (int a = 0; a < SVE_RASTER_AXES; ++a)
    count *= (double)raster->counts[a];
  const double spare = (double)(size - raster->offset) - count * (double)sve_number_size(raster->type);
  raster->skip = (int64_t)(skip < 0 ? fmax(spare, 0) : skip); /* -1: the numbers end the file. */
  return text ? read_text(context, pool, count, raster) : SVE_OK;
}
