// One execution of a filter on all ranks.
#ifndef sveExecution_h
#define sveExecution_h

#include "Parallel/Feed.h"

class vtkInformationVector;

namespace sve
{

/** Ends a distributed attempt, on any rank, in favour of gathering. The text completes "because ...". */
using MustGather = Unsupported;

class Execution
{
public:
  explicit Execution(vtkAlgorithm* filter) : Filter(filter), Frames(filter, this->Group) {}

  Ranks& GetRanks() { return this->Group; }
  Feed& GetFeed() { return this->Frames; }

  /** Runs `work` on all ranks. If it throws on any, this throws the same text on all. */
  void Together(const std::function<void()>& work);
  /** Runs `work` on the first rank, with inputs that hold the data of all. The others feed it frames. */
  void Gathered(vtkInformationVector** inputs, const std::function<void(vtkInformationVector**)>& work);

private:
  vtkAlgorithm* Filter;
  Ranks Group;
  Feed Frames;
};

} // namespace sve

#endif
