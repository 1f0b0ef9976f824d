// A filter's first input in a parallel run: each frame's pieces, brought to the ranks that work on them.
#ifndef sveFeed_h
#define sveFeed_h

#include "Parallel/Parcel.h"
#include "Pipeline/Upstream.h"

#include <functional>
#include <optional>

class vtkAlgorithm;

namespace sve
{

class Feed : public Courier
{
public:
  /** A collective step from this rank's piece to the data that it works on. */
  using Arrange = std::function<DataPtr(vtkDataObject*)>;

  Feed(vtkAlgorithm* filter, Ranks& ranks) : Filter(filter), Group(ranks) {}

  /** Takes the frame that the pipeline has delivered. There is no `partition` if it is gathered. */
  void Start(Arrange arrange, const sve_partition* partition = nullptr);
  const sve_partition* GetPartition() const override { return this->Shared; }
  vtkDataObject* Data() const override { return this->Arranged; }
  vtkMTimeType UpdateTime() const override { return this->Updated; }

  /** Every rank calls this or Serve(). */
  bool Update(double time) override;
  /** Joins in the others' updates, until all ranks have come here. */
  void Serve();
  /** Puts the input back to its first time. For all ranks, also after a failure. */
  void Restore();

private:
  void Take();
  bool Load(double time);

  vtkAlgorithm* Filter;
  Ranks& Group;
  Arrange Arrangement;
  const sve_partition* Shared = nullptr;
  DataPtr Arranged;
  vtkMTimeType Updated = 0;
  bool Moved = false;
  std::optional<double> RequestedTime;
};

/** The data of all ranks on the first, and null on the others. */
DataPtr Gather(Ranks& ranks, vtkDataObject* piece);
/** Gives `data`, which may be null, the latest time step of the ranks' `stamped`, which may be null too. */
void ShareTimeStep(Ranks& ranks, vtkDataObject* stamped, vtkDataObject* data);
/** Brings a filter's inputs up to date. False on all ranks if that fails on any. */
bool UpdateInputs(Ranks& ranks, vtkAlgorithm* filter);

} // namespace sve

#endif
