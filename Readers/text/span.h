/* Pieces of a text. Searches ignore letter case, for which what they look for is given in lower case. They
 * give the length of the span where they find nothing. */
#ifndef SVE_TEXT_SPAN_H
#define SVE_TEXT_SPAN_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct {
  const char *at;
  int64_t n;
} sve_span;

static inline sve_span span_of(const char *text)
{
  return (sve_span){text, (int64_t)strlen(text)};
}

static inline sve_span span_from(sve_span text, int64_t start)
{
  return start < 1 ? text : start < text.n ? (sve_span){text.at + start, text.n - start} : (sve_span){"", 0};
}

static inline sve_span span_until(sve_span text, int64_t end)
{
  return (sve_span){text.at, end < text.n ? end : text.n};
}

static inline char lower_case(char c)
{
  return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* In lower case; 0 beyond either end. */
static inline char span_char(sve_span text, int64_t k)
{
  return lower_case((char)(k >= 0 && k < text.n ? text.at[k] : 0));
}

static inline bool is_among(char c, const char *characters)
{
  while (*characters && *characters != c)
    ++characters;
  return *characters;
}

static inline sve_span span_skip(sve_span text, const char *characters)
{
  for (; text.n > 0 && is_among(*text.at, characters); --text.n)
    ++text.at;
  return text;
}

static inline sve_span span_trim(sve_span text, const char *characters)
{
  text = span_skip(text, characters);
  while (text.n > 0 && is_among(text.at[text.n - 1], characters))
    --text.n;
  return text;
}

static inline bool span_starts(sve_span text, const char *start)
{
  int64_t k = 0;
  while (start[k] && span_char(text, k) == start[k])
    ++k;
  return !start[k];
}

int64_t sve_span_find(sve_span text, const char *part);
int64_t sve_span_find_any(sve_span text, const char *characters);
/* With no letter on either side. */
int64_t sve_span_find_word(sve_span text, const char *word);
bool sve_span_same(sve_span a, sve_span b);
/* Whether the text is one of `words`, which spaces separate. */
bool sve_span_is(sve_span text, const char *words);

/* The start of a user's text in quotes, for a message. */
typedef struct {
  char text[104];
} sve_label;
sve_label sve_quote(sve_span text);

enum { SVE_MOST_COLUMNS = 500 };

/* The cells of a line. Of more than there is room for, the first are kept. */
typedef struct {
  int n, total;
  sve_span at[SVE_MOST_COLUMNS + 1];
} sve_cells;

/* Splits outside quotes, and takes quotes and blanks off each cell. " " stands for any run of blanks. */
void sve_split_cells(sve_span line, const char *separator, sve_cells *cells);

typedef struct {
  enum {
    SVE_NUMBER,
    SVE_MISSING, /* Empty, infinite, or any spelling of NaN. */
    SVE_VERDICT, /* True is 1 and False 0; a word such as Valid is +infinity, and Rejected -infinity. */
    SVE_WORD
  } kind;
  char decimal_mark; /* '.' or ',' if the number has one. */
  double value;      /* NaN if it is missing or a word. */
} sve_cell;

sve_cell sve_read_cell(sve_span text);

/* The lengths of the numbers in a column, without their signs. Start from {0}. */
typedef struct {
  int shortest, longest, last; /* The first two leave out the last. */
} sve_lengths;

static inline void note_length(sve_span number, sve_lengths *lengths)
{
  const int last = lengths->last;
  lengths->shortest = lengths->shortest == 0 || last < lengths->shortest ? last : lengths->shortest;
  lengths->longest = last > lengths->longest ? last : lengths->longest;
  lengths->last = (int)number.n - (number.n > 1 && number.at[0] == '-');
}

/* For a file that ends in a number: whether that is shorter than the others' lengths explain. */
static inline bool looks_cut(sve_lengths lengths)
{
  return lengths.last + (lengths.shortest < lengths.longest) < lengths.shortest;
}

#define SVE_CUT_NUMBER "The file ends in a number that is shorter than the others: it may be truncated."

/* The value that a text starts with, in quotes or not, as after the equals sign in I=3,J=4. */
sve_span sve_first_word(sve_span text);
double sve_first_number(sve_span text, double otherwise);

#endif
