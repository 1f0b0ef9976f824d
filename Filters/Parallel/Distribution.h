// One problem over all ranks: the data's partition, and the meshes that are joined across it.
//
// Whatever decides whether a rank takes a collective step must be the same on all, so the caches of frames
// and results go by fingerprints and costs that the ranks have agreed on.
#ifndef sveDistribution_h
#define sveDistribution_h

#include "Common/Context.h"
#include "Domain/Domain.h"
#include "Flow/Settings.h"
#include "Parallel/Execution.h"
#include "Parallel/Partition.h"

#include <sve/ranks.h>

namespace sve
{

class Distribution
{
public:
  /** Throws MustGather if the distributed solvers cannot be loaded. */
  Distribution();

  /** Starts an execution. The partition is made anew when `revision` or the cells change, by the fluid that
   * `settings`, which may throw, select in this rank's piece. */
  void Begin(Execution& execution, vtkDataObject* piece, vtkMTimeType revision,
             const std::function<Settings()>& settings);

  Ranks& GetRanks() const { return *this->Group; }
  /** Differs between partitions. */
  const std::string& Name() const { return this->Description; }
  /** Whether this rank answers for an entry of its working data. Points that have no owner all count. */
  bool Owns(sve_location location, size_t entry) const;

  /** The remaining methods are collective. A fingerprint of all ranks' data, from that of each. */
  uint64_t Combine(uint64_t fingerprint) const;
  /** Whether all ranks give the same text. */
  bool Agree(const std::string& text) const;
  /** Domain::Build(), with the choices that would be made for the whole, joined to the other ranks'. */
  std::shared_ptr<const Domain> BuildDomain(const Context& context, const Input& input, sve_location location,
                                            const std::vector<uint8_t>& fluid, double lengthFactor);
  void Return(vtkDataObject* results, vtkDataObject* output) const;

private:
  void Join(const Context& context, const Domain& domain);

  Ranks* Group = nullptr;
  sve_ranks Link{};
  std::unique_ptr<Partition> Parts;
  vtkMTimeType Revision = 0;
  uint64_t Cells = 0;
  std::string Description;
};

/** Fills the back end and the communicator, or throws MustGather. */
void LoadBackend(sve_ranks& link);

} // namespace sve

#endif
