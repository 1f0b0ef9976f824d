/* The self-contained library has an OpenMP runtime of its own, which its callers cannot reach. */
#include <omp.h>
#include <sve/parallel.h>

void sve_release_threads(void)
{
  omp_pause_resource_all(omp_pause_soft);
}
