#include "vtkSVEPIVReader.h"

#include <sve/readers.h>

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEPIVReader);

int vtkSVEPIVReader::CanReadFile(const char* fileName)
{
  return sve_is_piv_file(fileName);
}
