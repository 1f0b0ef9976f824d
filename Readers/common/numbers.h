/* Numbers as text, whatever the locale. */
#ifndef SVE_READERS_NUMBERS_H
#define SVE_READERS_NUMBERS_H

/* Reads the number that `text` starts with, correctly rounded: a sign, digits with a point, an exponent after
 * e or Fortran's d; or nan, inf or infinity in either case. Skips no space. Returns what follows the number,
 * or NULL if there is none. The text must end in something that is no part of a number, such as a NUL. */
const char *sve_scan_number(const char *text, double *value);

enum { SVE_NUMBER_TEXT_SIZE = 32 };

/* Writes few digits that read back as `value`, in the form that Python prints, and returns `text`. */
char *sve_print_number(double value, char text[SVE_NUMBER_TEXT_SIZE]);

#endif
