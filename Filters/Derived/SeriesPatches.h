// The openings of a series, found from all its frames.
#ifndef sveSeriesPatches_h
#define sveSeriesPatches_h

#include "Derived/Openings.h"
#include "Flow/Series.h"

#include <functional>
#include <optional>

namespace sve
{

/** Valid while Series::Revision() stays the same. */
class SeriesPatches
{
public:
  /** Calls OpeningFinder::Find() with the user's choices. */
  using Labeller = std::function<Patches(const OpeningFinder&, const Domain&)>;

  SeriesPatches(const Context& context, Series& series, Labeller labeller = nullptr);

  /** On that frame's Domain; valid until the next call. Where the mask changes, an opening keeps the id
   * that it has in the first frame, so an id may have no faces. */
  const Patches& Of(int64_t frame);

private:
  struct Found
  {
    uint64_t Fingerprint;
    Patches Division;
    std::vector<Domain::Triple> Centers; ///< Of the openings, in the world.
  };
  Found Find(int64_t frame, int64_t stride);

  const Context& Library;
  Series& Frames;
  Labeller Label;
  std::optional<Found> First, Latest;
};

} // namespace sve

#endif
