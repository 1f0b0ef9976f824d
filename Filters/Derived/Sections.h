// The places of a pressure drop, the first of them upstream, and what is measured there.
#ifndef sveSections_h
#define sveSections_h

#include "Derived/Openings.h"
#include "Domain/Domain.h"

#include <sve/section.h>

namespace sve
{

/** Each result has an entry for each section, and NaN where that is missing. */
class Sections
{
public:
  Sections(const Context& context, std::shared_ptr<const Domain> domain);

  /** Positions and the radius are in the user's length unit. Errors speak of `name`. */
  void AddOpenings(const Patches& patches);
  void AddPlane(const char* name, const double* origin, const double* normal);
  void AddSphere(const char* name, const double* center, double radius);

  size_t Count() const { return this->Places.size(); }
  bool Exists(size_t k) const { return this->Places[k] != nullptr; }
  /** Whether it lies in the first one's region, so that their pressures have a common level. */
  bool IsConnected(size_t k) const;

  /** The first section's mean less each one's, times `factor`; NaN if they are not connected. */
  std::vector<double> Drops(const Field& pressure, double factor) const;
  /** The standard deviation of those over the components of `samples`. */
  std::vector<double> DropDeviations(const Field& samples, double factor) const;
  /** Out of the fluid, or along a plane's normal, for a velocity at the Domain's samples. */
  std::vector<double> FlowRates(const std::vector<double>& velocity) const;

private:
  using SectionPtr = Handle<sve_section, sve_section_destroy>;
  template <typename... Arguments>
  void Add(const char* name, const double* place, Arguments... arguments);
  /** For each section, the drop of each component. */
  std::vector<std::vector<double>> Differences(const Field& field, double factor) const;

  const Context* Library;
  std::shared_ptr<const Domain> Fluid;
  std::vector<SectionPtr> Places;
};

} // namespace sve

#endif
