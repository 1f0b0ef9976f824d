/* The values of a DataArray: text, or bytes that are perhaps compressed in blocks and perhaps in base64. */
#include "common/binary.h"
#include "common/numbers.h"
#include "vtk_xml/vtk_xml.h"

#include <math.h>
#include <string.h>
#include <sve/readers.h>
#if SVE_WITH_LZ4
#include <lz4.h>
#endif

const char *const sve_vtk_number_names[] = {"Float64", "Float32", "Int8",   "UInt8", "Int16",
                                            "UInt16",  "Int32",   "UInt32", "Int64", "UInt64"};

enum { PADDING = 64, SPACE, FOREIGN };

typedef struct {
  const char *at, *end;
  bool base64;
  uint32_t bits; /* The last `n_bits` are decoded, and not yet taken. */
  int n_bits;
  uint8_t digits[256];
} stream;

static void list_digits(uint8_t digits[256])
{
  static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
  memset(digits, FOREIGN, 256);
  for (int k = 0; alphabet[k]; ++k)
    digits[(uint8_t)alphabet[k]] = (uint8_t)k;
  for (const char *space = SVE_XML_SPACE; *space; ++space)
    digits[(uint8_t)*space] = SPACE;
}

/* Padding may come anywhere, since some writers encode the header by itself. */
static bool take(stream *in, void *bytes, int64_t count)
{
  if (count > in->end - in->at)
    return false;
  if (!in->base64) {
    memcpy(bytes, in->at, count);
    in->at += count;
    return true;
  }
  const uint8_t *at = (const uint8_t *)in->at, *end = (const uint8_t *)in->end, *digits = in->digits;
  uint8_t *to = bytes, *last = to + count;
  while (to < last && at < end && digits[*at] != FOREIGN) {
    const uint8_t digit = digits[*at++];
    in->bits = digit < PADDING ? in->bits << 6 | digit : in->bits;
    in->n_bits = digit == PADDING ? 0 : in->n_bits + 6 * (digit < PADDING);
    if (in->n_bits >= 8)
      *to++ = (uint8_t)(in->bits >> (in->n_bits -= 8));
    for (; in->n_bits == 0 && last - to >= 3 && end - at >= 4;
         at += 4, to += 3) { /* Nearly all of the work. */
      const uint32_t a = digits[at[0]], b = digits[at[1]], c = digits[at[2]], d = digits[at[3]];
      if ((a | b | c | d) >= PADDING)
        break;
      to[0] = (uint8_t)(a << 2 | b >> 4), to[1] = (uint8_t)(b << 4 | c >> 2), to[2] = (uint8_t)(c << 6 | d);
    }
  }
  in->at = (const char *)at;
  return to == last;
}

/* A length of up to `most`. */
static bool take_length(const sve_vtk_file *file, stream *in, int64_t most, int64_t *length)
{
  union {
    uint32_t narrow;
    uint64_t wide;
  } stored = {0};
  if (!take(in, &stored, (int64_t)file->header_size))
    return false;
  sve_swap_bytes(&stored, file->swapped, file->header_size);
  const uint64_t value = file->header_size == sizeof stored.wide ? stored.wide : stored.narrow;
  *length = (int64_t)value;
  return value <= (uint64_t)most;
}

static sve_status fail_damaged(sve_context *context)
{
  return sve_fail(context, SVE_ERR_INPUT, "Its data is truncated or damaged. Copy or save the file again.");
}

static sve_status unpack_block(sve_context *context, const sve_vtk_file *file, const char *packed,
                               int64_t packed_size, char *bytes, int64_t size)
{
  if (!file->by_lz4)
    return sve_inflate(context, packed, packed_size, bytes, size);
#if SVE_WITH_LZ4
  if (packed_size <= LZ4_MAX_INPUT_SIZE && size <= LZ4_MAX_INPUT_SIZE &&
      LZ4_decompress_safe(packed, bytes, (int)packed_size, (int)size) == size)
    return SVE_OK;
#endif
  return fail_damaged(context);
}

/* The header gives the number of blocks, the size of each and of a shorter last one, and each packed size. */
static sve_status unpack(sve_context *context, sve_vtk_file *file, stream *in, sve_data *owner, int64_t *size,
                         char **bytes)
{
  const int64_t room = in->end - in->at;
  int64_t n_blocks, block, last, longest = 0;
  if (!take_length(file, in, room, &n_blocks) || !take_length(file, in, INT64_MAX, &block) ||
      !take_length(file, in, block, &last))
    return fail_damaged(context);
  last = last ? last : block;
  if (n_blocks > 0 &&
      (double)(n_blocks - 1) * (double)block + (double)last > (double)room * SVE_BEST_COMPRESSION)
    return fail_damaged(context);
  int64_t *packed_sizes = SVE_TAKE(&file->scratch, n_blocks, int64_t);
  for (int64_t k = 0; packed_sizes && k < n_blocks; ++k) {
    if (!take_length(file, in, room, &packed_sizes[k]))
      return fail_damaged(context);
    longest = packed_sizes[k] > longest ? packed_sizes[k] : longest;
  }
  char *packed = SVE_TAKE(&file->scratch, longest, char);
  SVE_TRY(sve_pool_check(context, &file->scratch));
  *size = n_blocks > 0 ? (n_blocks - 1) * block + last : 0;
  if (!(*bytes = sve_data_take(context, owner, *size + 1, 1)))
    return SVE_ERR_MEMORY;
  for (int64_t k = 0; k < n_blocks; ++k)
    SVE_TRY(take(in, packed, packed_sizes[k])
                ? unpack_block(context, file, packed, packed_sizes[k], *bytes + k * block,
                               k + 1 < n_blocks ? block : last)
                : fail_damaged(context));
  return SVE_OK;
}

static sve_status decode_bytes(sve_context *context, sve_vtk_file *file, const sve_xml_element *element,
                               sve_data *owner, int64_t *size, char **bytes)
{
  stream in = {.at = element->text, .end = element->text_end, .base64 = true};
  list_digits(in.digits);
  if (strcmp(sve_xml_value(element, "format", ""), "appended") == 0) {
    const sve_xml_element *all = file->appended;
    double offset;
    SVE_TRY(sve_xml_numbers(context, element, "offset", "", 1, &offset));
    if (!all || !all->text || offset < 0 || offset > (double)(all->text_end - all->text))
      return fail_damaged(context);
    in.at = all->text + (int64_t)offset, in.end = all->text_end;
    in.base64 = strcmp(sve_xml_value(all, "encoding", ""), "raw") != 0;
  }
  if (!in.at)
    return fail_damaged(context);
  if (file->compressed)
    return unpack(context, file, &in, owner, size, bytes);
  if (!take_length(file, &in, in.end - in.at, size))
    return fail_damaged(context);
  if (!(*bytes = sve_data_take(context, owner, *size + 1, 1)))
    return SVE_ERR_MEMORY;
  return take(&in, *bytes, *size) ? SVE_OK : fail_damaged(context);
}

static sve_status decode_text(sve_context *context, const sve_xml_element *element, sve_data *owner,
                              sve_array *array, int64_t *count)
{
  *count = 0;
  for (const char *at = element->text; at != element->text_end; ++at)
    *count += (uint8_t)at[0] > ' ' && ((uint8_t)at[1] <= ' ' || at + 1 == element->text_end);
  void *values = sve_data_take(context, owner, *count + 1, sve_number_size(array->type));
  if (!(array->values = values))
    return SVE_ERR_MEMORY;
  const char *at = element->text;
  for (int64_t k = 0; k < *count; ++k) {
    double value;
    const char *word = at + strspn(at, SVE_XML_SPACE);
    if (!(at = sve_scan_number(word, &value)) || ((uint8_t)*at > ' ' && at != element->text_end))
      return sve_fail(context, SVE_ERR_INPUT, "'%.*s' is no number. Save the file again.",
                      (int)fmin((double)strcspn(word, SVE_XML_SPACE "<"), SVE_NUMBER_TEXT_SIZE), word);
    sve_store_number(value, array->type, values, k);
  }
  return SVE_OK;
}

static sve_status decode(sve_context *context, sve_vtk_file *file, const sve_xml_element *element,
                         sve_data *owner, int64_t *tuples, sve_array *array)
{
  const char *type = sve_xml_value(element, "type", ""), *format = sve_xml_value(element, "format", "");
  type = strcmp(type, "String") == 0 ? "UInt8" : type;
  while (array->type < SVE_UINT64 && strcmp(type, sve_vtk_number_names[array->type]) != 0)
    ++array->type;
  if (strcmp(type, sve_vtk_number_names[array->type]) != 0)
    return sve_vtk_refuse(context, "values that are neither numbers nor text");
  double components;
  SVE_TRY(sve_xml_numbers(context, element, "NumberOfComponents", "1", 1, &components));
  if (components < 1 || components > SVE_MOST_POINTS)
    return fail_damaged(context);
  array->components = (int)components;
  int64_t count = 0;
  if (strcmp(format, "binary") == 0 || strcmp(format, "appended") == 0) {
    char *bytes = NULL;
    const int64_t size = (int64_t)sve_number_size(array->type);
    SVE_TRY(decode_bytes(context, file, element, owner, &count, &bytes));
    count /= size;
    sve_swap_bytes(bytes, file->swapped ? count : 0, size);
    array->values = bytes;
  } else
    SVE_TRY(decode_text(context, element, owner, array, &count));
  *tuples = *tuples == SVE_ANY_COUNT ? count / array->components : *tuples;
  if ((double)count == (double)*tuples * array->components)
    return SVE_OK;
  return sve_fail(context, SVE_ERR_INPUT,
                  "It has %lld values, but the header announces %lld x %d. The file is truncated or damaged.",
                  (long long)count, (long long)*tuples, array->components);
}

sve_status sve_vtk_decode(sve_context *context, sve_vtk_file *file, const sve_xml_element *element,
                          sve_data *owner, int64_t *tuples, sve_array *array)
{
  *array = (sve_array){.name = sve_xml_value(element, "Name", "")};
  if (!element)
    return sve_fail(context, SVE_ERR_INPUT,
                    "An array of the points or cells is missing. Save the file again.");
  return sve_explain(context, decode(context, file, element, owner, tuples, array),
                     "The array '%s': ", array->name);
}

sve_status sve_vtk_decode_doubles(sve_context *context, sve_vtk_file *file, const sve_xml_element *element,
                                  sve_data *owner, int64_t tuples, int components, const double **values)
{
  sve_array array;
  SVE_TRY(sve_vtk_decode(context, file, element, owner, &tuples, &array));
  if (array.components != components)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The array '%s' has %d components, but must have %d. Save the file again.", array.name,
                    array.components, components);
  *values = array.values;
  if (array.type == SVE_FLOAT64)
    return SVE_OK;
  double *doubles = sve_data_take(context, owner, tuples * components, sizeof *doubles);
  sve_data_read(&(sve_data){.geometry = {.kind = SVE_TABLE, .n_points = tuples}}, &array, doubles);
  return (*values = doubles) ? SVE_OK : SVE_ERR_MEMORY;
}

const sve_xml_element *sve_vtk_array(const sve_xml_element *parent, const char *name)
{
  const sve_xml_element *child = parent ? parent->children : NULL;
  while (child && strcmp(sve_xml_value(child, "Name", ""), name) != 0)
    child = child->next;
  return child;
}
