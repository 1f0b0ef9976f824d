#include "common/binary.h"

#include "base/kernel.h"
#include "data/arrays.h"

#include <math.h>
#include <stdlib.h>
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

/* A plane of the x axis and one other. Where that runs faster in the file, the numbers turn in tiles. */
static void gather_plane(sve_number_type type, const char *from, const int64_t counts[2],
                         const int64_t steps[2], const int64_t strides[2], double *to)
{
  enum { TILE = 32 };
  const bool turns = llabs(steps[1]) < llabs(steps[0]) && counts[1] > 1;
  for (int64_t row = 0; !turns && row < counts[1]; ++row)
    sve_read_run(type, counts[0], from + row * steps[1], steps[0], to + row * strides[1], (int)strides[0]);
  for (int64_t top = 0; turns && top < counts[1]; top += TILE)
    for (int64_t left = 0; left < counts[0]; left += TILE) {
      const int64_t height = counts[1] - top < TILE ? counts[1] - top : TILE,
                    width = counts[0] - left < TILE ? counts[0] - left : TILE;
      double tile[TILE][TILE];
      for (int64_t i = 0; i < width; ++i)
        sve_read_run(type, height, from + (left + i) * steps[0] + top * steps[1], steps[1], tile[i], 1);
      for (int64_t row = 0; row < height; ++row)
        for (int64_t i = 0; i < width; ++i)
          to[(top + row) * strides[1] + (left + i) * strides[0]] = tile[i][row];
    }
}

void sve_gather_grid(const int64_t counts[3], sve_number_type type, const void *numbers,
                     const int64_t steps[3], int stride, double *values)
{
  const int64_t size = (int64_t)sve_number_size(type),
                strides[3] = {stride, stride * counts[0], stride * counts[0] * counts[1]};
  const int inner = counts[2] > 1 && llabs(steps[2]) < llabs(steps[1]) ? 2 : 1, outer = 3 - inner;
#pragma omp parallel for if (counts[0] * counts[1] * counts[2] > SVE_PARALLEL_GRAIN)
  for (int64_t k = 0; k < counts[outer]; ++k)
    gather_plane(type, (const char *)numbers + size * k * steps[outer], (int64_t[]){counts[0], counts[inner]},
                 (int64_t[]){size * steps[0], size * steps[inner]}, (int64_t[]){stride, strides[inner]},
                 values + k * strides[outer]);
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
