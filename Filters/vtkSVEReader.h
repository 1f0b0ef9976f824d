#ifndef vtkSVEReader_h
#define vtkSVEReader_h

#include "vtkSVEFilter.h"

#include <vtkSmartPointer.h>

#include <vector>

class vtkDataSet;

/** The base of the readers: frames on one grid, and their times. Its output is in metres and seconds. */
class VTKSVEFILTERS_EXPORT vtkSVEReader : public vtkSVEFilter
{
public:
  vtkTypeMacro(vtkSVEReader, vtkSVEFilter);

  /** The time between frames in s. 0: the file's, or else the frames count 0, 1, 2. */
  vtkSetMacro(FrameInterval, double);
  vtkGetMacro(FrameInterval, double);

protected:
  vtkSVEReader();
  ~vtkSVEReader() override;

  /** Looks at the files after a property has changed. Gives their grid, and fills `times`. */
  virtual vtkSmartPointer<vtkDataSet> Open(std::vector<double>& times) = 0;
  /** Adds the arrays to an output that has the grid. */
  virtual void ReadFrame(size_t index, vtkDataSet* output) = 0;

  /** 0, interval, 2 interval, ... */
  static std::vector<double> EvenTimes(size_t count, double interval = 1);
  /** The size in m of choice 0 to 3 of a panel's list: m, cm, mm, um. Also for those per second. */
  static double MetresIn(int choice, const char* property);

  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

  double FrameInterval = 0;

private:
  vtkSVEReader(const vtkSVEReader&) = delete;
  void operator=(const vtkSVEReader&) = delete;

  vtkSmartPointer<vtkDataSet> Grid;
  std::vector<double> Times;
  std::string OpenFailure;
};

#endif
