// Reads the frames of a filter's first input while the filter executes.
#ifndef sveUpstream_h
#define sveUpstream_h

#include <sve/parallel.h>
#include <vtkType.h>

#include <optional>
#include <string>
#include <vector>

class vtkAlgorithm;
class vtkDataObject;
class vtkInformation;
class vtkInformationDoubleKey;

namespace sve
{

std::optional<double> Lookup(vtkInformation* info, vtkInformationDoubleKey* key);
/** Updates a filter's first input to a time, or else to its first step, with no time left requested. */
bool UpdateFirstInput(vtkAlgorithm* filter, std::optional<double> time);

/** What brings the frames in a parallel run. */
class Courier
{
public:
  virtual ~Courier() = default;
  virtual vtkDataObject* Data() const = 0;
  /** Changes when the input executes on any rank. */
  virtual vtkMTimeType UpdateTime() const = 0;
  /** Loads another frame. False if the input fails on any rank. */
  virtual bool Update(double time) = 0;
  /** Null unless each rank works on a part of the data. */
  virtual const sve_partition* GetPartition() const = 0;
};

/** The input is updated in place, and put back to its first time at the end: a filter that takes both our
 * output and our input would otherwise see two different times. */
class Upstream
{
public:
  /** In a parallel run the frames come through `courier`, which is otherwise null. */
  Upstream(vtkAlgorithm* filter, Courier* courier);
  ~Upstream();
  Upstream(const Upstream&) = delete;
  void operator=(const Upstream&) = delete;

  /** At least one. */
  const std::vector<double>& Times() const { return this->Steps; }
  int64_t Current() const { return this->Wanted; }
  /** Differs whenever a frame of the same index may differ. */
  std::string Stamp() const;
  const sve_partition* GetPartition() const
  {
    return this->Parallel ? this->Parallel->GetPartition() : nullptr;
  }
  /** The file of each frame, if they come from a group of files that ParaView reads; else none. */
  std::vector<const char*> Files() const;
  /** Valid until the next call. */
  vtkDataObject* Read(int64_t index);

private:
  int64_t FindStep(std::optional<double> time) const;
  vtkDataObject* Data() const;

  vtkAlgorithm* Filter;
  Courier* Parallel;
  vtkInformation* Info;
  std::vector<double> Steps;
  std::optional<double> RequestedTime, DeliveredTime;
  int64_t Wanted = 0;
  int64_t Held = 0; ///< The frame that the input holds now, or -1.
  bool Moved = false;
};

} // namespace sve

#endif
