#include "vtk_xml/scanner.h"

#include "common/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static char *put_utf8(char *to, unsigned long code)
{
  static const uint8_t leads[] = {0, 0xC0, 0xE0, 0xF0};
  const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  *to++ = (char)(leads[more] | code >> 6 * more);
  for (int k = more - 1; k >= 0; --k)
    *to++ = (char)(0x80 | (code >> 6 * k & 0x3F));
  return to;
}

/* The character of the entity that `text` starts with; 0 if it starts with none. */
static unsigned long read_entity(const char *text)
{
  static const char *const names[] = {"&lt;", "&gt;", "&amp;", "&quot;", "&apos;"};
  for (int k = 0; k < 5; ++k)
    if (strncmp(text, names[k], strlen(names[k])) == 0)
      return (unsigned long)"<>&\"'"[k];
  if (strncmp(text, "&#", 2) != 0)
    return 0;
  char *end;
  const bool hex = text[2] == 'x';
  const unsigned long code = strtoul(text + 2 + hex, &end, hex ? 16 : 10);
  return *end == ';' && code <= 0x10FFFF ? code : 0;
}

static void unescape(char *text)
{
  char *to = text;
  for (const char *from = text; *from; ++from) {
    const unsigned long code = *from == '&' ? read_entity(from) : 0;
    if (code) {
      from = strchr(from, ';');
      to = put_utf8(to, code);
    } else
      *to++ = *from;
  }
  *to = '\0';
}

/* From an element's name to the > or / after its attributes; NULL if they are malformed. */
static char *scan_tag(sve_pool *pool, char *at, sve_xml_element *element)
{
  const int length = (int)strcspn(at, SVE_XML_SPACE "/>");
  if (!(element->name = sve_pool_print(pool, "%.*s", length, at)))
    return NULL;
  for (at += length; *(at += strspn(at, SVE_XML_SPACE)) != '>' && *at != '/';) {
    char *name_end = at + strcspn(at, SVE_XML_SPACE "=>"),
         *quote = name_end + strspn(name_end, SVE_XML_SPACE "=");
    char *end = quote > name_end && (*quote == '"' || *quote == '\'') ? strchr(quote + 1, *quote) : NULL;
    sve_xml_attribute *attribute = end ? SVE_TAKE(pool, 1, sve_xml_attribute) : NULL;
    if (!attribute)
      return NULL;
    *name_end = *end = '\0';
    unescape(quote + 1);
    *attribute = (sve_xml_attribute){at, quote + 1, element->attributes};
    element->attributes = attribute;
    at = end + 1;
  }
  return at;
}

static sve_xml_element *add_child(sve_pool *pool, sve_xml_element *parent)
{
  sve_xml_element *child = SVE_TAKE(pool, 1, sve_xml_element);
  if (child) {
    *child = (sve_xml_element){.parent = parent};
    *(parent->children ? &parent->last_child->next : &parent->children) = child;
    parent->last_child = child;
  }
  return child;
}

/* Whether the first element came to its end, or to the appended data. */
static bool scan(sve_pool *pool, const sve_bytes *bytes, sve_xml_element *document)
{
  sve_xml_element *open = document;
  for (char *at = bytes->data; open != document || !document->children; ++at) {
    at += strspn(at, SVE_XML_SPACE);
    char *tag = strchr(at, '<');
    if (!tag)
      return false;
    if (!open->text && tag > at)
      open->text = at, open->text_end = tag;
    if (strncmp(tag, "<!--", 4) == 0)
      at = strstr(tag, "-->");
    else if (tag[1] == '?' || tag[1] == '!')
      at = tag;
    else if (tag[1] == '/') {
      at = open->name && strncmp(tag + 2, open->name, strlen(open->name)) == 0 ? tag : NULL;
      open = open->parent;
    } else {
      sve_xml_element *element = add_child(pool, open);
      at = element ? scan_tag(pool, tag + 1, element) : NULL;
      if (at && *at == '>' && strcmp(element->name, "AppendedData") == 0) {
        element->text = strchr(at, '_');
        element->text_end = bytes->data + bytes->size;
        return element->text && ++element->text;
      }
      open = at && *at == '>' ? element : open;
    }
    if (!at || !(at = strchr(at, '>')))
      return false;
  }
  return true;
}

sve_status sve_xml_scan(sve_context *context, sve_pool *pool, const sve_bytes *bytes,
                        const sve_xml_element **root)
{
  sve_xml_element *document = SVE_TAKE(pool, 1, sve_xml_element);
  const bool whole = document && scan(pool, bytes, document);
  SVE_TRY(sve_pool_check(context, pool));
  *root = whole ? sve_xml_child(document, "VTKFile") : NULL;
  return *root ? SVE_OK
               : sve_fail(context, SVE_ERR_INPUT,
                          "The file is truncated, damaged, or not VTK's XML. Copy or save it again.");
}

const sve_xml_element *sve_xml_child(const sve_xml_element *element, const char *name)
{
  const sve_xml_element *child = element ? element->children : NULL;
  while (child && strcmp(child->name, name) != 0)
    child = child->next;
  return child;
}

const char *sve_xml_value(const sve_xml_element *element, const char *attribute, const char *otherwise)
{
  for (const sve_xml_attribute *known = element ? element->attributes : NULL; known; known = known->next)
    if (strcmp(known->name, attribute) == 0)
      return known->value;
  return otherwise;
}

sve_status sve_xml_numbers(sve_context *context, const sve_xml_element *element, const char *attribute,
                           const char *otherwise, int count, double *numbers)
{
  const char *text = sve_xml_value(element, attribute, otherwise), *at = text;
  for (int k = 0; at && k < count; ++k) {
    at = sve_scan_number(at + strspn(at, SVE_XML_SPACE), &numbers[k]);
    at = at && isfinite(numbers[k]) ? at : NULL;
  }
  if (at && !at[strspn(at, SVE_XML_SPACE)])
    return SVE_OK;
  return sve_fail(context, SVE_ERR_INPUT, "%s is '%.80s', but must be %d number%s. Save the file again.",
                  attribute, text, count, count > 1 ? "s" : "");
}
