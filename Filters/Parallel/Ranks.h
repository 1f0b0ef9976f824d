// The processes that execute a filter together.
//
// Every collective step begins with a roll call, and a rank that has failed answers one more, in Finish().
// The others learn of it there, whichever step they have reached, so no failure leaves a rank waiting.
#ifndef sveRanks_h
#define sveRanks_h

#include "Common/Error.h"

#include <cstdint>
#include <vector>

class vtkMultiProcessController;

namespace sve
{

using Bytes = std::vector<char>;

class Ranks
{
public:
  /** Null unless the application runs on several ranks. */
  static vtkMultiProcessController* Controller();

  Ranks();
  int Rank() const { return this->Own; }
  int Size() const { return this->Count; }

  /** Collective steps. They throw once any rank has failed. */
  void RollCall();
  std::vector<double> Sum(std::vector<double> values);
  std::vector<double> Max(std::vector<double> values);
  double Max(double value) { return this->Max(std::vector{value})[0]; }
  bool Any(bool value) { return this->Max(value ? 1.0 : 0.0) > 0; }
  /** The values of all ranks, which each give as many, in their order. */
  std::vector<double> Collect(const std::vector<double>& values);
  /** parcels[r] goes to rank r, and the result's entry r came from it. */
  std::vector<Bytes> Exchange(std::vector<Bytes> parcels);

  /** The same steps for libsve, which give false in place of throwing. */
  bool Reduce(bool maximum, int64_t count, double* values) noexcept;
  bool Swap(const int64_t* sendStart, const char* send, const int64_t* receiveStart, char* receive) noexcept;

  /** Ends an execution, which on this rank gave `failure` or none.
   * @return On every rank the same: the failure of the first rank that had one of its own, or nothing. */
  std::string Finish(const std::string& failure);

private:
  enum Step
  {
    FINISH,
    ROLL_CALL,
    SUM,
    MAX,
    SWAP
  };
  bool Call(Step step, bool failed = false) noexcept;
  void Trade(int partner, const char* send, int64_t sendCount, char* receive, int64_t receiveCount);

  vtkMultiProcessController* Link;
  int Own, Count;
  int Failed = -1; ///< The rank; Count if the ranks fell out of step.
};

} // namespace sve

#endif
