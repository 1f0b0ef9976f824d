#ifndef vtkSVENRRDReader_h
#define vtkSVENRRDReader_h

#include "vtkSVEReader.h"

/** The tool FlowNRRDReader: velocity, a sequence or a segmentation from NRRD. */
class VTKSVEFILTERS_EXPORT vtkSVENRRDReader : public vtkSVEReader
{
public:
  static vtkSVENRRDReader* New();
  vtkTypeMacro(vtkSVENRRDReader, vtkSVEReader);

protected:
  vtkSVENRRDReader() : vtkSVEReader("FlowNRRDReader") {}
};

#endif
