/* Large arrays. A page fault for each 4 KiB can cost more than all the arithmetic on them, above all in a
 * virtual machine, so they get large pages and all at once. */
#ifndef SVE_BASE_PAGES_H
#define SVE_BASE_PAGES_H

#include <sve/solver.h>

/* The bytes that this process can still take: the least that the machine, its control group and its limit
 * on address space allow. Infinite where none of them is known. */
double sve_free_memory(void);

/* As calloc and free. Taking may raise `bytes`, and releasing needs that figure. */
void *sve_pages_take(size_t *bytes);
void sve_pages_release(void *data, size_t bytes);

#endif
