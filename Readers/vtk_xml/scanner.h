/* The XML of VTK's files. These may end in raw bytes, and leave names unescaped, which XML parsers refuse. */
#ifndef SVE_READERS_VTK_XML_SCANNER_H
#define SVE_READERS_VTK_XML_SCANNER_H

#include "common/files.h"

typedef struct sve_xml_attribute {
  const char *name, *value;
  const struct sve_xml_attribute *next;
} sve_xml_attribute;

typedef struct sve_xml_element {
  const char *name;
  const sve_xml_attribute *attributes;
  const char *text, *text_end; /* The first text in it; in AppendedData, the rest of the file. */
  struct sve_xml_element *parent, *children, *last_child, *next;
} sve_xml_element;

/* The elements point into `bytes`, which are changed. */
sve_status sve_xml_scan(sve_context *context, sve_pool *pool, const sve_bytes *bytes,
                        const sve_xml_element **root);

/* Both accept NULL. The first child of that name, or NULL. */
const sve_xml_element *sve_xml_child(const sve_xml_element *element, const char *name);
const char *sve_xml_value(const sve_xml_element *element, const char *attribute, const char *otherwise);

/* Reads an attribute of `count` finite numbers, or `otherwise` if it is absent. */
sve_status sve_xml_numbers(sve_context *context, const sve_xml_element *element, const char *attribute,
                           const char *otherwise, int count, double *numbers);

#define SVE_XML_SPACE " \t\r\n"

#endif
