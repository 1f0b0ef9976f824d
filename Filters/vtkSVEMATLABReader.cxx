#include "vtkSVEMATLABReader.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEMATLABReader);
