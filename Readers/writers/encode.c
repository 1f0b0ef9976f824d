/* Names and values as VTK's XML holds them. Values are inline: ParaView 5.11 with a recent Expat cannot read
 * appended data. */
#include "writers/writers.h"

#include <string.h>
#if SVE_WITH_ZLIB
#include <zlib.h>
#endif

/* The bytes of the UTF-8 character at `text` that XML allows; 0 if there is none. */
static int character_size(const uint8_t *text)
{
  static const uint32_t least[] = {0, ' ', 0x80, 0x800, 0x10000};
  const int size = *text < 0x80                    ? 1
                   : *text < 0xC0 || *text >= 0xF8 ? 0
                                                   : 2 + (*text >= 0xE0) + (*text >= 0xF0);
  uint32_t code = size > 1 ? *text & 0x7F >> size : *text;
  for (int k = 1; k < size; ++k) {
    if ((text[k] & 0xC0) != 0x80)
      return 0;
    code = code << 6 | (text[k] & 0x3F);
  }
  const bool reserved =
      (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
  return code >= least[size] && !reserved ? size : 0;
}

void sve_put_escaped(FILE *file, const char *text)
{
  for (const uint8_t *at = (const uint8_t *)text; *at;) {
    const int size = character_size(at);
    if (size > 0 && !strchr("<>&\"", *at))
      fwrite(at, 1, size, file);
    else /* A stray byte is taken for Latin-1. XML has no way to hold most control characters. */
      fprintf(file, "&#%d;", *at >= ' ' || strchr(SVE_XML_SPACE, *at) ? *at : '?');
    at += size > 0 ? size : 1;
  }
}

static void put_base64(FILE *file, const void *bytes, int64_t size)
{
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  char text[1 << 14];
  for (const uint8_t *at = bytes, *end = at + size; at < end;) {
    char *to = text;
    for (; end - at >= 3 && to < text + sizeof text; at += 3, to += 4) {
      const uint32_t bits = (uint32_t)at[0] << 16 | (uint32_t)at[1] << 8 | at[2];
      to[0] = digits[bits >> 18], to[1] = digits[bits >> 12 & 63];
      to[2] = digits[bits >> 6 & 63], to[3] = digits[bits & 63];
    }
    fwrite(text, 1, to - text, file);
    if (at < end && end - at < 3) {
      const int second = end - at == 2 ? at[1] : 0;
      fprintf(file, "%c%c%c=", digits[at[0] >> 2], digits[(at[0] & 3) << 4 | second >> 4],
              end - at == 2 ? digits[(second & 15) << 2] : '=');
      return;
    }
  }
}

#if SVE_WITH_ZLIB
enum { BLOCK = 1 << 18, SAMPLES = 8, SAMPLE = 512 };

/* Measured numbers shrink by a few percent, at ten times the cost of storing them. So a block is compressed
 * only if samples of it shrink to half, as masked regions and indices do. */
static int choose_level(const uint8_t *bytes, uLong size)
{
  Bytef samples[SAMPLES * SAMPLE], packed[sizeof samples / 2];
  if (size <= sizeof samples)
    return Z_BEST_SPEED;
  for (int k = 0; k < SAMPLES; ++k)
    memcpy(samples + k * SAMPLE, bytes + k * (size / SAMPLES), SAMPLE);
  uLongf length = sizeof packed;
  return compress2(packed, &length, samples, sizeof samples, Z_BEST_SPEED) == Z_OK ? Z_BEST_SPEED
                                                                                   : Z_NO_COMPRESSION;
}

static sve_status put_values(sve_context *context, sve_pool *scratch, FILE *file, const uint8_t *bytes,
                             int64_t size)
{
  const int64_t n_blocks = (size + BLOCK - 1) / BLOCK,
                room = (int64_t)compressBound(size < BLOCK ? size : BLOCK);
  uint64_t *header = SVE_TAKE(scratch, 3 + n_blocks, uint64_t);
  uint8_t *packed = SVE_TAKE(scratch, n_blocks * room, uint8_t);
  SVE_TRY(sve_pool_check(context, scratch));
  header[0] = n_blocks, header[1] = BLOCK, header[2] = size % BLOCK;
  uint64_t *lengths = header + 3;
#pragma omp parallel for schedule(dynamic) if (n_blocks > 1)
  for (int64_t k = 0; k < n_blocks; ++k) {
    const uint8_t *block = bytes + k * BLOCK;
    const uLong count = k + 1 < n_blocks ? BLOCK : size - k * BLOCK;
    uLongf length = room;
    lengths[k] =
        compress2(packed + k * room, &length, block, count, choose_level(block, count)) == Z_OK ? length : 0;
  }
  int64_t total = 0;
  for (int64_t k = 0; k < n_blocks; total += (int64_t)lengths[k++]) {
    if (lengths[k] == 0)
      return sve_out_of_memory(context, BLOCK);
    memmove(packed + total, packed + k * room, lengths[k]);
  }
  put_base64(file, header, (3 + n_blocks) * (int64_t)sizeof *header);
  put_base64(file, packed, total);
  return SVE_OK;
}
#else
static sve_status put_values(sve_context *context, sve_pool *scratch, FILE *file, const uint8_t *bytes,
                             int64_t size)
{
  uint8_t *joined = SVE_TAKE(scratch, sizeof size + size, uint8_t);
  SVE_TRY(sve_pool_check(context, scratch));
  memcpy(joined, &size, sizeof size);
  if (size > 0)
    memcpy(joined + sizeof size, bytes, size);
  put_base64(file, joined, (int64_t)sizeof size + size);
  return SVE_OK;
}
#endif

sve_status sve_put_array(sve_context *context, FILE *file, const char *type, const char *name, int components,
                         int64_t tuples, const void *bytes, int64_t size)
{
  const char *tag = strcmp(type, "String") == 0 ? "Array" : "DataArray";
  fprintf(file, "<%s type=\"%s\" Name=\"", tag, type);
  sve_put_escaped(file, name);
  if (components > 1)
    fprintf(file, "\" NumberOfComponents=\"%d", components);
  if (tuples >= 0)
    fprintf(file, "\" NumberOfTuples=\"%lld", (long long)tuples);
  fputs("\" format=\"binary\">\n", file);
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = put_values(context, &scratch, file, bytes, size);
  sve_pool_release(&scratch);
  fprintf(file, "\n</%s>\n", tag);
  return status;
}
