/* From the bytes of a text file to its lines. */
#include "common/files.h"
#include "text/table.h"

#include <limits.h>
#include <stdio.h>

enum { MOST_GIB = 4, BYTES_THAT_TELL = 512 };

typedef struct {
  const char *mark;
  int mark_bytes, unit_bytes;
  bool big_endian;
} encoding;

static encoding find_encoding(sve_span bytes)
{
  static const encoding marked[] = {{"\xFF\xFE\0\0", 4, 4, false},
                                    {"\0\0\xFE\xFF", 4, 4, true},
                                    {"\xFF\xFE", 2, 2, false},
                                    {"\xFE\xFF", 2, 2, true},
                                    {"\xEF\xBB\xBF", 3, 1, false}};
  for (size_t k = 0; k < sizeof marked / sizeof *marked; ++k)
    if (bytes.n >= marked[k].mark_bytes && memcmp(bytes.at, marked[k].mark, marked[k].mark_bytes) == 0)
      return marked[k];
  /* In unmarked UTF-16 of mostly ASCII, every other byte is zero. */
  const int64_t n = span_until(bytes, BYTES_THAT_TELL).n;
  int64_t zeros[2] = {0, 0};
  for (int64_t i = 0; i < n; ++i)
    zeros[i % 2] += bytes.at[i] == 0;
  const bool big_endian = zeros[0] > zeros[1];
  return (encoding){"", 0, 3 * zeros[!big_endian] > n && 16 * zeros[big_endian] < n ? 2 : 1, big_endian};
}

/* A byte that starts no UTF-8 character is Latin-1: all Windows code pages with an alphabet agree with that
 * on what matters here, the micro sign and the no-break space. */
static uint32_t take_character(sve_span *bytes, encoding code)
{
  const unsigned char *at = (const unsigned char *)bytes->at;
  uint32_t unit = 0;
  for (int i = 0; i < code.unit_bytes; ++i)
    unit = unit << 8 | at[code.big_endian ? i : code.unit_bytes - 1 - i];
  *bytes = span_from(*bytes, code.unit_bytes);
  const int more = unit >= 0xF0 ? 3 : unit >= 0xE0 ? 2 : 1;
  if (code.unit_bytes > 1 || unit < 0xC2 || bytes->n < more)
    return unit;
  uint32_t character = unit & (0x3FU >> more);
  for (int i = 1; i <= more; ++i) {
    if ((at[i] & 0xC0) != 0x80)
      return unit;
    character = character << 6 | (at[i] & 0x3FU);
  }
  *bytes = span_from(*bytes, more);
  return character;
}

/* Writes a character beyond ASCII in at most three bytes, and returns their end. */
static char *put_plain(uint32_t character, char *to)
{
  static const struct {
    uint32_t fancy;
    const char *plain;
  } signs[] = {{0xA0, " "},   {0xB5, "u"},   {0xB7, " "},   {0xB9, "1"},     {0x3BC, "u"},   {0x2009, " "},
               {0x200B, ""},  {0x2013, "-"}, {0x2014, "-"}, {0x201C, "\""},  {0x201D, "\""}, {0x202F, " "},
               {0x207B, "-"}, {0x2212, "-"}, {0x3000, " "}, {0x221E, "inf"}, {0xFEFF, ""}};
  for (size_t k = 0; k < sizeof signs / sizeof *signs; ++k)
    if (character == signs[k].fancy)
      return to + snprintf(to, 4, "%s", signs[k].plain);
  if (character >= 0xFF01 && character <= 0xFF5E) /* The full-width forms of ASCII. */
    *to++ = (char)(character - 0xFEE0);
  else if (character < 0xA0 || (character >= 0xD800 && character < 0xE000) || character > 0xFFFF)
    *to++ = '?';
  else {
    const int more = character < 0x800 ? 1 : 2;
    *to++ = (char)((more == 1 ? 0xC0 : 0xE0) | character >> (6 * more));
    for (int i = more - 1; i >= 0; --i)
      *to++ = (char)(0x80 | (character >> (6 * i) & 0x3F));
  }
  return to;
}

static bool is_plain(uint32_t c)
{
  return (c >= ' ' && c < 0x80) || c == '\t' || c == '\n' || c == '\r';
}

/* Takes a line and its break, of any kind, off a text that has a NUL after it. */
static sve_span take_line(sve_span *text)
{
  const sve_span line = {text->at, (int64_t)strcspn(text->at, "\r\n")}, rest = span_from(*text, line.n);
  *text = span_from(rest, span_starts(rest, "\r\r\n") ? 3 : span_starts(rest, "\r\n") ? 2 : 1);
  return line;
}

static bool ends_in_line_break(sve_span text)
{
  return is_among(span_char(text, text.n - 1), "\r\n");
}

static int64_t count_lines(sve_span text)
{
  int64_t n = 0;
  for (; text.n > 0; ++n)
    take_line(&text);
  return n;
}

/* Whether a NUL between these ends the file: alone, as it ends a string in C, or as one of several that pad a
 * block. Those follow a whole line of numbers, unlike the zeros that a crash leaves. */
static bool is_padding(sve_span before, sve_span after)
{
  int zeros = 0;
  for (int64_t k = 0; k < after.n; zeros |= after.at[k++] == 0)
    if (after.at[k] != 0 && !is_among(after.at[k], " \r\n"))
      return false;
  const sve_span text = span_trim(before, " \t\r\n.,;");
  return !zeros || (ends_in_line_break(before) && is_among(span_char(text, text.n - 1), "0123456789n"));
}

static sve_status decode(sve_context *context, sve_pool *pool, sve_span bytes, sve_span *text)
{
  int64_t n_plain = 0;
  while (n_plain < bytes.n && is_plain((unsigned char)bytes.at[n_plain]))
    ++n_plain;
  *text = bytes;
  if (n_plain == bytes.n)
    return SVE_OK;
  const encoding code = find_encoding(bytes);
  char *start = SVE_TAKE(pool, 2 * bytes.n + 1, char), *end = start;
  SVE_TRY(sve_pool_check(context, pool));
  for (bytes = span_from(bytes, code.mark_bytes); bytes.n >= code.unit_bytes;) {
    const uint32_t character = take_character(&bytes, code);
    if (is_plain(character))
      *end++ = (char)character;
    else if (character >= 0x80)
      end = put_plain(character, end);
    else if (character == 0 && is_padding((sve_span){start, end - start}, bytes))
      break;
    else if (character != '\f' && character != 0x1A) { /* A page break, and the end mark of DOS. */
      *end++ = '?';
      return sve_fail(context, SVE_ERR_INPUT,
                      "Line %lld holds binary data (byte %d): the file is damaged, or is no text. Export the "
                      "vectors as text.",
                      (long long)count_lines((sve_span){start, end - start}), (int)character);
    }
  }
  *text = (sve_span){start, end - start};
  return SVE_OK;
}

sve_status sve_load_lines(sve_context *context, sve_pool *pool, const char *path, int64_t most,
                          sve_lines *lines)
{
  sve_bytes bytes;
  sve_span text;
  SVE_TRY(sve_load_file(context, pool, path, most, &bytes));
  SVE_TRY(decode(context, pool, (sve_span){bytes.data, bytes.size}, &text));
  const int64_t n = count_lines(text);
  if (bytes.file_size > (int64_t)MOST_GIB << 30 || n >= INT_MAX)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The file is larger than the limit of %d GiB. Export a part of the field.", MOST_GIB);
  *lines = (sve_lines){(int)n, SVE_TAKE(pool, n, sve_span), ends_in_line_break(text),
                       bytes.size < bytes.file_size};
  SVE_TRY(sve_pool_check(context, pool));
  for (int i = 0; i < lines->n; ++i)
    if ((lines->at[i] = take_line(&text)).n > SVE_LONGEST_LINE)
      return sve_fail(
          context, SVE_ERR_INPUT,
          "Line %d is longer than the limit of %d bytes. A PIV export has one vector on each line.", i + 1,
          SVE_LONGEST_LINE);
  if (lines->is_partial && !lines->ends_in_line_break && n > 0)
    *lines = (sve_lines){lines->n - 1, lines->at, true, true};
  return SVE_OK;
}
