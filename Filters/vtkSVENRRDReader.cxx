#include "vtkSVENRRDReader.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVENRRDReader);
