#include "vtkSVEDICOMReader.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEDICOMReader);
