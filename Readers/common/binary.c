#include "common/binary.h"

#include <math.h>
#include <string.h>

void sve_swap_bytes(void *numbers, int64_t count, size_t size)
{
  for (char *number = numbers; count > 0; --count, number += size)
    for (size_t low = 0, high = size - 1; low < high; ++low, --high) {
      const char byte = number[low];
      number[low] = number[high];
      number[high] = byte;
    }
}

void sve_store_number(double value, sve_number_type type, void *numbers, int64_t index)
{
  const size_t size = sve_number_size(type);
  if (type == SVE_FLOAT64)
    ((double *)numbers)[index] = value;
  else if (type == SVE_FLOAT32)
    ((float *)numbers)[index] = (float)value;
  else { /* An integer of any size and sign is the low bytes of a long one. */
    const int64_t whole = fabs(value) < 0x1p63 ? (int64_t)value : 0;
    memcpy((char *)numbers + index * size,
           (const char *)&whole + (sve_is_big_endian() ? sizeof whole - size : 0), size);
  }
}

sve_status sve_gather_grid(sve_context *context, const int64_t counts[3], sve_number_type type,
                           const void *numbers, const int64_t steps[3], int stride, double *values)
{
  const int64_t size = (int64_t)sve_number_size(type);
  const sve_data line = {.geometry = {.kind = SVE_TABLE, .n_points = counts[0]}};
  sve_pool pool = {0};
  double *row = SVE_TAKE(&pool, counts[0], double);
  for (int64_t k = 0; row && k < counts[2]; ++k)
    for (int64_t j = 0; j < counts[1]; ++j) {
      const char *first = (const char *)numbers + size * (j * steps[1] + k * steps[2]);
      sve_data_read(
          &line, &(sve_array){.components = 1, .type = type, .values = first, .strides = {size * steps[0]}},
          row);
      for (int64_t i = 0; i < counts[0]; ++i, values += stride)
        *values = row[i];
    }
  const sve_status status = sve_pool_check(context, &pool);
  sve_pool_release(&pool);
  return status;
}

sve_status sve_need_zlib(sve_context *context)
{
  return SVE_WITH_ZLIB
             ? SVE_OK
             : sve_fail(context, SVE_ERR_UNSUPPORTED,
                        "The file is compressed, and this build has no zlib. Install its development "
                        "files, and build again.");
}

#if SVE_WITH_ZLIB
#include <zlib.h>

static sve_status from_zlib(sve_context *context, int code)
{
  return code == Z_OK ? SVE_OK
         : code == Z_MEM_ERROR
             ? sve_out_of_memory(context, 1 << MAX_WBITS)
             : sve_fail(context, SVE_ERR_INPUT,
                        "The compressed data is truncated or damaged. Copy or save the file again.");
}

sve_status sve_inflate(sve_context *context, const void *packed, int64_t packed_size, void *bytes,
                       int64_t size)
{
  if ((int64_t)(uLong)size != size || (int64_t)(uLong)packed_size != packed_size) /* On Windows. */
    return sve_fail(context, SVE_ERR_UNSUPPORTED, "A compressed block has over 4 GiB. Save smaller blocks.");
  uLongf length = (uLongf)size;
  const int code = uncompress(bytes, &length, packed, (uLong)packed_size);
  return from_zlib(context, code == Z_OK && (int64_t)length != size ? Z_DATA_ERROR : code);
}

sve_status sve_inflate_file(sve_context *context, FILE *file, bool head_only, void *bytes, int64_t size)
{
  enum { GZIP_OR_ZLIB = 32, PORTION = 1 << 14 };
  Bytef packed[PORTION], surplus[PORTION];
  z_stream stream = {0};
  int code = inflateInit2(&stream, MAX_WBITS + GZIP_OR_ZLIB);
  for (int64_t done = 0; code == Z_OK && !(head_only && done == size);) {
    if (stream.avail_in == 0) {
      stream.next_in = packed;
      stream.avail_in = (uInt)fread(packed, 1, sizeof packed, file);
    }
    const uInt room = done == size ? PORTION : (uInt)fmin((double)(size - done), INT32_MAX);
    stream.next_out = done == size ? surplus : (Bytef *)bytes + done;
    stream.avail_out = room;
    code = inflate(&stream, Z_NO_FLUSH);
    done += done == size ? 0 : room - stream.avail_out;
    if (code == Z_STREAM_END && done < size) /* Parallel compressors write one stream after another. */
      code = inflateReset(&stream);
  }
  inflateEnd(&stream);
  return from_zlib(context, code == Z_STREAM_END ? Z_OK : code);
}
#else
sve_status sve_inflate(sve_context *context, const void *packed, int64_t packed_size, void *bytes,
                       int64_t size)
{
  (void)packed, (void)packed_size, (void)bytes, (void)size;
  return sve_need_zlib(context);
}

sve_status sve_inflate_file(sve_context *context, FILE *file, bool head_only, void *bytes, int64_t size)
{
  (void)file, (void)head_only, (void)bytes, (void)size;
  return sve_need_zlib(context);
}
#endif
