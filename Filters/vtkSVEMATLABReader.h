#ifndef vtkSVEMATLABReader_h
#define vtkSVEMATLABReader_h

#include "vtkSVEReader.h"

/** The tool FlowMATLABReader: velocity on a grid from MATLAB's files. */
class VTKSVEFILTERS_EXPORT vtkSVEMATLABReader : public vtkSVEReader
{
public:
  static vtkSVEMATLABReader* New();
  vtkTypeMacro(vtkSVEMATLABReader, vtkSVEReader);

protected:
  vtkSVEMATLABReader() : vtkSVEReader("FlowMATLABReader") {}
};

#endif
