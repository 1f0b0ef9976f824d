#include "Parallel/Ranks.h"

#include <vtkCommunicator.h>
#include <vtkMultiProcessController.h>

#include <algorithm>
#include <array>
#include <utility>

namespace sve
{
namespace
{
constexpr int MessageTag = 27183;

void Require(bool succeeded)
{
  if (!succeeded)
  {
    throw Error("Another rank has failed.");
  }
}
} // namespace

vtkMultiProcessController* Ranks::Controller()
{
  vtkMultiProcessController* controller = vtkMultiProcessController::GetGlobalController();
  return controller && controller->GetNumberOfProcesses() > 1 ? controller : nullptr;
}

Ranks::Ranks()
    : Link(Controller()), Own(this->Link->GetLocalProcessId()), Count(this->Link->GetNumberOfProcesses())
{
}

bool Ranks::Call(Step step, bool failed) noexcept
{
  if (this->Failed < 0)
  {
    const int answer[3] = {failed ? this->Own : this->Count, step, -step};
    int least[3];
    this->Link->AllReduce(answer, least, 3, vtkCommunicator::MIN_OP);
    this->Failed = least[0] < this->Count || least[1] != -least[2] ? least[0] : -1;
  }
  return this->Failed < 0;
}

void Ranks::RollCall()
{
  Require(this->Call(ROLL_CALL));
}

bool Ranks::Reduce(bool maximum, int64_t count, double* values) noexcept
{
  if (!this->Call(maximum ? MAX : SUM))
  {
    return false;
  }
  std::array<double, 1024> own; // In runs, so that nothing is allocated after the roll call.
  for (int64_t first = 0; first < count; first += own.size())
  {
    const int64_t run = std::min<int64_t>(own.size(), count - first);
    std::copy_n(values + first, run, own.data());
    this->Link->AllReduce(own.data(), values + first, run,
                          maximum ? vtkCommunicator::MAX_OP : vtkCommunicator::SUM_OP);
  }
  return true;
}

std::vector<double> Ranks::Sum(std::vector<double> values)
{
  Require(this->Reduce(false, static_cast<int64_t>(values.size()), values.data()));
  return values;
}

std::vector<double> Ranks::Max(std::vector<double> values)
{
  Require(this->Reduce(true, static_cast<int64_t>(values.size()), values.data()));
  return values;
}

std::vector<double> Ranks::Collect(const std::vector<double>& values)
{
  std::vector<double> all(values.size() * this->Count);
  std::copy(values.begin(), values.end(), all.data() + values.size() * this->Own);
  return this->Sum(std::move(all));
}

// All ranks meet their partners in rising order, and the lower of two sends first.
void Ranks::Trade(int partner, const char* send, int64_t sendCount, char* receive, int64_t receiveCount)
{
  if (partner == this->Own)
  {
    std::copy_n(send, sendCount, receive);
    return;
  }
  for (const bool sends : {this->Own<partner, this->Own> partner})
  {
    if (sends && sendCount > 0)
    {
      this->Link->Send(send, sendCount, partner, MessageTag);
    }
    if (!sends && receiveCount > 0)
    {
      this->Link->Receive(receive, receiveCount, partner, MessageTag);
    }
  }
}

bool Ranks::Swap(const int64_t* sendStart, const char* send, const int64_t* receiveStart,
                 char* receive) noexcept
{
  const bool present = this->Call(SWAP);
  for (int r = 0; present && r < this->Count; ++r)
  {
    this->Trade(r, send + sendStart[r], sendStart[r + 1] - sendStart[r], receive + receiveStart[r],
                receiveStart[r + 1] - receiveStart[r]);
  }
  return present;
}

std::vector<Bytes> Ranks::Exchange(std::vector<Bytes> parcels)
{
  std::vector<double> sizes(this->Count);
  std::transform(parcels.begin(), parcels.end(), sizes.begin(),
                 [](const Bytes& parcel) { return static_cast<double>(parcel.size()); });
  sizes = this->Collect(sizes);
  std::vector<Bytes> received(this->Count);
  for (int r = 0; r < this->Count; ++r)
  {
    received[r].resize(static_cast<size_t>(sizes[static_cast<size_t>(r) * this->Count + this->Own]));
  }
  Require(this->Call(SWAP));
  for (int r = 0; r < this->Count; ++r)
  {
    this->Trade(r, parcels[r].data(), static_cast<int64_t>(parcels[r].size()), received[r].data(),
                static_cast<int64_t>(received[r].size()));
    parcels[r] = Bytes();
  }
  return received;
}

std::string Ranks::Finish(const std::string& failure)
{
  if (this->Call(FINISH, !failure.empty()))
  {
    return {};
  }
  const int first = std::exchange(this->Failed, -1);
  if (first == this->Count)
  {
    return "The ranks fell out of step. Give the filter the same properties and time on every rank.";
  }
  std::string text = failure;
  auto length = static_cast<vtkIdType>(text.size());
  this->Link->Broadcast(&length, 1, first);
  text.resize(length);
  this->Link->Broadcast(text.data(), length, first);
  return text;
}

} // namespace sve
