#ifndef vtkSVENetCDFReader_h
#define vtkSVENetCDFReader_h

#include "vtkSVEReader.h"

/** The tool FlowNetCDFReader: velocity on a grid from NetCDF. */
class VTKSVEFILTERS_EXPORT vtkSVENetCDFReader : public vtkSVEReader
{
public:
  static vtkSVENetCDFReader* New();
  vtkTypeMacro(vtkSVENetCDFReader, vtkSVEReader);

  /** Only if the file opens as it is, since ParaView has other readers for the format. */
  static int CanReadFile(const char* fileName);

protected:
  vtkSVENetCDFReader() : vtkSVEReader("FlowNetCDFReader") {}
};

#endif
