/* The bodies of sve/loads.h, for other integrals over them. */
#ifndef SVE_DERIVED_BODIES_H
#define SVE_DERIVED_BODIES_H

#include <sve/loads.h>

/* -1 if that boundary face belongs to none. */
int64_t sve_body_of_face(const sve_bodies *bodies, int64_t face);

#endif
