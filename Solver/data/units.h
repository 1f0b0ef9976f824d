/* Lengths and speeds as files state them, which may count in pixels and frames. */
#ifndef SVE_DATA_UNITS_H
#define SVE_DATA_UNITS_H

#include <stddef.h>
#include <sve/units.h>

typedef struct {
  double metres;  /* 0 for pixels. */
  double seconds; /* Of the divisor; 0 if there is none, or if it is a frame. */
  bool pixels;
} sve_unit;

/* False if the text is no length, and no length over a time. */
bool sve_parse_unit(const char *text, size_t length, sve_unit *unit);

#endif
