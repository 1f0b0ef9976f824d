// Cuts a filter's input into the parts of a distributed series.
#ifndef sveDistribution_h
#define sveDistribution_h

#include "Parallel/Execution.h"
#include "Parallel/Partition.h"

namespace sve
{

class Distribution
{
public:
  /** Throws MustGather if the distributed solvers cannot be loaded. */
  Distribution();

  /** Starts an execution. The partition is made anew when `revision` or the cells change, by the fluid that
   * `settings` select in this rank's piece. */
  void Begin(Execution& execution, vtkDataObject* piece, vtkMTimeType revision, const sve_settings* settings);

  /** Adds the arrays of `results`, which has the working data's cells, to `output`, which has the piece's. */
  void Return(vtkDataObject* results, vtkDataObject* output) const;

private:
  Ranks* Group = nullptr;
  sve_partition Link{};
  std::unique_ptr<Partition> Parts;
  vtkMTimeType Revision = 0;
  uint64_t Cells = 0;
};

/** Fills the back end and the communicator, or throws MustGather. */
void LoadBackend(sve_ranks& link);

} // namespace sve

#endif
