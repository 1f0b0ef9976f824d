#include "vtkSVENIfTIReader.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVENIfTIReader);
