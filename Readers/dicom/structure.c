/* Walks the lengths of a file's elements, as parts 5 and 10 of the standard lay them out. */
#include "common/binary.h"
#include "dicom/dicom.h"

#include <string.h>
#if SVE_WITH_ZLIB
#include <zlib.h>
#endif

/* Every object has elements of group 8, so none begins with a later group. */
enum { PREAMBLE = 128, DEEPEST = 32, LAST_FIRST_GROUP = 8 };
static const uint32_t ITEM = 0xfffee000, ITEM_END = 0xfffee00d, SEQUENCE_END = 0xfffee0dd,
                      PIXELS = 0x7fe00010, SYNTAX = 0x00020010, UNDEFINED = 0xffffffff;

typedef struct {
  const unsigned char *at, *end;
  bool implicit, big_endian;
} cursor;

typedef struct {
  uint32_t tag, length;
  char vr[3];
} element;

static uint32_t take(cursor *c, int size)
{
  uint32_t value = 0;
  for (int k = 0; k < size; ++k)
    value |= (uint32_t)*c->at++ << 8 * (c->big_endian ? size - 1 - k : k);
  return value;
}

static bool is_among(const void *vr, const char *list)
{
  for (; *list; list += 2)
    if (memcmp(vr, list, 2) == 0)
      return true;
  return false;
}

static const char SHORT_VRS[] = "AEASATCSDADSDTFLFDISLOLTPNSHSLSSSTTMUIULUS",
                  LONG_VRS[] = "OBODOFOLOVOWSQSVUCUNURUTUV";

static bool next(cursor *c, element *e)
{
  *e = (element){0};
  if (c->end - c->at < 8)
    return false;
  e->tag = take(c, 2) << 16;
  e->tag |= take(c, 2);
  int width = 4;
  if (!c->implicit && e->tag >> 16 != ITEM >> 16) {
    memcpy(e->vr, c->at, 2);
    width = is_among(e->vr, SHORT_VRS) ? 2 : 4;
    if (width == 4 && (!is_among(e->vr, LONG_VRS) || c->end - c->at < 8))
      return false;
    c->at += width;
  }
  e->length = take(c, width);
  return e->length == UNDEFINED || e->length <= c->end - c->at;
}

/* Passes the elements of a data set, or the items of a sequence, up to the tag `stop` or else to the end. */
static bool walk(cursor *c, bool items, bool fragments, uint32_t stop,
                 int depth) /* NOLINT(misc-no-recursion) */
{
  for (element e; stop || c->at < c->end;) {
    if (depth > DEEPEST || !next(c, &e))
      return false;
    if (stop && e.tag == stop)
      return e.length == 0;
    const bool open = e.length == UNDEFINED, unknown = !items && (c->implicit || is_among(e.vr, "UN"));
    const bool sequence =
        is_among(e.vr, "SQ") || (e.tag == PIXELS ? open : unknown && open) ||
        (unknown && e.tag != PIXELS && e.length >= 8 && !memcmp(c->at, "\xfe\xff\x00\xe0", 4));
    const bool nested = items ? !fragments : sequence;
    if ((items ? e.tag != ITEM : e.tag >> 16 == ITEM >> 16) || (open && !nested))
      return false;
    cursor inner = {c->at, open ? c->end : c->at + e.length, c->implicit || unknown,
                    c->big_endian && !unknown};
    if (nested && !walk(&inner, !items, e.tag == PIXELS,
                        !open   ? 0
                        : items ? ITEM_END
                                : SEQUENCE_END,
                        depth + 1))
      return false;
    c->at = open ? inner.at : inner.end;
  }
  return true;
}

/* Replaces what follows the first `head` bytes by what it inflates to. */
static sve_status inflate_rest(sve_context *context, sve_pool *pool, int64_t head, sve_bytes *bytes)
{
#if SVE_WITH_ZLIB
  z_stream stream = {.next_in = (Bytef *)bytes->data + head, .avail_in = (uInt)(bytes->size - head)};
  int code = inflateInit2(&stream, -MAX_WBITS);
  for (int64_t room = 4 * bytes->size; code == Z_OK; room *= 2) {
    char *grown = SVE_TAKE(pool, room + 1, char);
    if (!grown) {
      code = Z_MEM_ERROR;
      break;
    }
    bytes->data = memcpy(grown, bytes->data, head);
    stream.next_out = (Bytef *)grown + head;
    stream.avail_out = (uInt)(room - head < INT32_MAX ? room - head : INT32_MAX);
    code = inflate(&stream, Z_NO_FLUSH);
    bytes->size = head = (char *)stream.next_out - grown;
    code = code == Z_OK && stream.avail_out > 0 ? Z_DATA_ERROR : code;
  }
  inflateEnd(&stream);
  return code == Z_MEM_ERROR    ? sve_out_of_memory(context, (double)head)
         : code == Z_STREAM_END ? SVE_OK
                                : SVE_ERR_FILE;
#else
  (void)pool, (void)head, (void)bytes;
  return sve_need_zlib(context);
#endif
}

sve_status sve_dicom_check(sve_context *context, sve_pool *pool, sve_bytes *bytes)
{
  static const char deflated[] = "1.2.840.10008.1.2.1.99", plain[sizeof deflated] = "1.2.840.10008.1.2.1";
  const unsigned char *start = (const unsigned char *)bytes->data;
  cursor c = {start, start + bytes->size, false, false};
  c.at += bytes->size > PREAMBLE + 4 && memcmp(start + PREAMBLE, "DICM", 4) == 0 ? PREAMBLE + 4 : 0;
  char syntax[65] = "";
  for (element e; c.end - c.at >= 2 && c.at[0] == 2 && c.at[1] == 0; c.at += e.length) {
    if (!next(&c, &e) || e.length == UNDEFINED)
      return SVE_ERR_FILE;
    if (e.tag == SYNTAX && e.length < sizeof syntax && !strcmp(memcpy(syntax, c.at, e.length), deflated))
      memcpy(bytes->data + (c.at - start), plain, sizeof plain - 1);
  }
  if (strcmp(syntax, deflated) == 0) {
    const int64_t head = c.at - start;
    SVE_TRY(inflate_rest(context, pool, head, bytes));
    c = (cursor){.at = (unsigned char *)bytes->data + head,
                 .end = (unsigned char *)bytes->data + bytes->size};
  }
  if (c.end - c.at < 8)
    return SVE_ERR_FILE;
  c.big_endian = strcmp(syntax, "1.2.840.10008.1.2.2") == 0;
  cursor first = c;
  if (take(&first, 2) > LAST_FIRST_GROUP)
    return SVE_ERR_FILE;
  c.implicit = !is_among(c.at + 4, SHORT_VRS) && !is_among(c.at + 4, LONG_VRS);
  return walk(&c, false, false, 0, 0) ? SVE_OK : SVE_ERR_FILE;
}
