#include "Parallel/Feed.h"

#include "Parallel/Join.h"

#include <vtkAlgorithm.h>
#include <vtkAlgorithmOutput.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <limits>
#include <utility>

namespace sve
{
namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;
constexpr double NoTime = std::numeric_limits<double>::lowest();
} // namespace

DataPtr Gather(Ranks& ranks, vtkDataObject* piece)
{
  std::vector<DataPtr> pieces(ranks.Size());
  pieces[0] = ranks.Rank() == 0 || HasPoints(piece) ? piece : nullptr;
  pieces = Exchange(ranks, std::move(pieces));
  return ranks.Rank() == 0 ? Join(pieces) : nullptr;
}

void ShareTimeStep(Ranks& ranks, vtkDataObject* stamped, vtkDataObject* data)
{
  auto* key = vtkDataObject::DATA_TIME_STEP();
  const double time = ranks.Max(stamped ? Lookup(stamped->GetInformation(), key).value_or(NoTime) : NoTime);
  if (data && time > NoTime)
  {
    data->GetInformation()->Set(key, time);
  }
}

bool UpdateInputs(Ranks& ranks, vtkAlgorithm* filter)
{
  bool failed = false;
  for (int port = 0; port < filter->GetNumberOfInputPorts(); ++port)
  {
    for (int i = 0; i < filter->GetNumberOfInputConnections(port); ++i)
    {
      auto* pipeline = Pipeline::SafeDownCast(filter->GetInputExecutive(port, i));
      const int output = filter->GetInputConnection(port, i)->GetIndex();
      failed = ranks.Any(!pipeline->UpdateData(output)) || failed;
    }
  }
  return !failed;
}

void Feed::Start(Arrange arrange, const sve_partition* partition)
{
  this->Shared = partition;
  this->Arrangement = std::move(arrange);
  this->RequestedTime = Lookup(this->Filter->GetInputInformation(0, 0), Pipeline::UPDATE_TIME_STEP());
  this->Take();
}

void Feed::Take()
{
  vtkDataObject* piece = this->Filter->GetInputDataObject(0, 0);
  this->Updated =
      static_cast<vtkMTimeType>(this->Group.Sum({static_cast<double>(piece->GetUpdateTime())})[0]);
  this->Arranged = this->Arrangement(piece);
  ShareTimeStep(this->Group, HasPoints(piece) ? piece : nullptr, this->Arranged);
}

bool Feed::Load(double time)
{
  this->Moved = true;
  if (this->Group.Any(!UpdateFirstInput(this->Filter, time)))
  {
    return false;
  }
  this->Take();
  return true;
}

bool Feed::Update(double time)
{
  return this->Load(this->Group.Max(time));
}

void Feed::Serve()
{
  for (double time = this->Group.Max(NoTime); time > NoTime; time = this->Group.Max(NoTime))
  {
    this->Load(time);
  }
}

void Feed::Restore()
{
  if (std::exchange(this->Moved, false))
  {
    UpdateFirstInput(this->Filter, this->RequestedTime);
  }
}

} // namespace sve
