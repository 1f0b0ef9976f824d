#ifndef vtkSVEWriter_h
#define vtkSVEWriter_h

#include "vtkSVEFiltersModule.h"

#include <vtkAlgorithm.h>

#include <string>

/** Writes fields or a table to one file, with units: CSV, Tecplot, MATLAB or NetCDF, as the name ends. */
class VTKSVEFILTERS_EXPORT vtkSVEWriter : public vtkAlgorithm
{
public:
  static vtkSVEWriter* New();
  vtkTypeMacro(vtkSVEWriter, vtkAlgorithm);

  vtkSetStdStringFromCharMacro(FileName);
  vtkGetCharFromStdStringMacro(FileName);

  ///@{
  /** Off writes only the frame that the pipeline holds. */
  vtkSetMacro(AllFrames, bool);
  vtkGetMacro(AllFrames, bool);
  ///@}

  /** Returns 1 if the file was written. */
  int Write();

  vtkTypeBool ProcessRequest(vtkInformation* request, vtkInformationVector** inputs,
                             vtkInformationVector* outputs) override;

protected:
  vtkSVEWriter();
  int FillInputPortInformation(int port, vtkInformation* info) override;

private:
  void WriteFrames();

  std::string FileName;
  bool AllFrames = true, Written = false;
};

#endif
