#ifndef vtkSVEDICOMReader_h
#define vtkSVEDICOMReader_h

#include "vtkSVEReader.h"

/** The tool FlowDICOMReader: a 4D-flow scan from a folder of DICOM files, or from any file in it. */
class VTKSVEFILTERS_EXPORT vtkSVEDICOMReader : public vtkSVEReader
{
public:
  static vtkSVEDICOMReader* New();
  vtkTypeMacro(vtkSVEDICOMReader, vtkSVEReader);

  static int CanReadFile(const char* fileName) { return IsFor("FlowDICOMReader", fileName); }

protected:
  vtkSVEDICOMReader() : vtkSVEReader("FlowDICOMReader") {}
};

#endif
