#ifndef vtkSVEReader_h
#define vtkSVEReader_h

#include "vtkSVEFilter.h"

/** The base of the readers, which gives the frames of an sve_recording. A subclass only names its tool. */
class VTKSVEFILTERS_EXPORT vtkSVEReader : public vtkSVEFilter
{
public:
  vtkTypeMacro(vtkSVEReader, vtkSVEFilter);

  ///@{
  /** One file, or the files of a series. */
  void SetFileName(const char* fileName);
  void AddFileName(const char* fileName);
  void RemoveAllFileNames();
  ///@}

  sveSettingMacro(FrameInterval, double);

protected:
  explicit vtkSVEReader(const char* tool);
  ~vtkSVEReader() override;

  /** Whether the library would choose this tool for the file. */
  static bool IsFor(const char* tool, const char* fileName);

  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  vtkSVEReader(const vtkSVEReader&) = delete;
  void operator=(const vtkSVEReader&) = delete;

  struct Recording;
  std::unique_ptr<Recording> Opened;
  std::vector<std::string> FileNames;
};

#endif
