// Relates frames whose points or cells differ.
#ifndef sveMotion_h
#define sveMotion_h

#include "Domain/Domain.h"
#include "Flow/Frame.h"

namespace sve
{

enum class Relation
{
  Same,     ///< The same entries at the same places; the mask may differ.
  Moved,    ///< The same cells, with points elsewhere.
  Unrelated ///< Values must be interpolated from one to the other.
};

Relation Relate(const Frame& a, const Frame& b);

/** Where the samples of `domain`, which is that of `from`, lie in the moved frame `to`. */
std::vector<double> MovedPositions(const Domain& domain, const Frame& from, const Frame& to,
                                   double lengthFactor);

/** The velocity of `frame`, times `factor`, at the samples of another frame's `domain`; NaN where it has
 * no fluid. */
std::vector<double> ProbeVelocity(const Frame& frame, const Domain& domain, double factor);

} // namespace sve

#endif
