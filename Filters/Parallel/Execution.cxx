#include "Parallel/Execution.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>

namespace sve
{

void Execution::Together(const std::function<void()>& work)
{
  std::string own;
  bool gather = false;
  try
  {
    work();
  }
  catch (const MustGather& reason)
  {
    own = reason.what();
    gather = true;
  }
  catch (...)
  {
    own = DescribeException();
  }
  const std::string failure = this->Group.Finish(own);
  this->Frames.Restore();
  if (failure.empty())
  {
    return;
  }
  if (this->Group.Any(gather && own == failure))
  {
    throw MustGather(failure);
  }
  throw Error(failure);
}

void Execution::Gathered(vtkInformationVector** inputs,
                         const std::function<void(vtkInformationVector**)>& work)
{
  this->Together(
      [&]
      {
        this->Frames.Start([this](vtkDataObject* piece) { return Gather(this->Group, piece); });
        std::vector<vtkNew<vtkInformationVector>> whole(this->Filter->GetNumberOfInputPorts());
        std::vector<vtkInformationVector*> ports;
        for (size_t port = 0; port < whole.size(); ++port)
        {
          whole[port]->Copy(inputs[port], true);
          ports.push_back(whole[port]);
          for (int i = 0; i < inputs[port]->GetNumberOfInformationObjects(); ++i)
          {
            const DataPtr data = port == 0 && i == 0
                                     ? DataPtr(this->Frames.Data())
                                     : Gather(this->Group, vtkDataObject::GetData(inputs[port], i));
            whole[port]->GetInformationObject(i)->Set(vtkDataObject::DATA_OBJECT(), data);
          }
        }
        if (this->Group.Rank() == 0)
        {
          work(ports.data());
        }
        this->Frames.Serve();
      });
}

} // namespace sve
