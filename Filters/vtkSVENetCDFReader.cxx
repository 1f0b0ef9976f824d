#include "vtkSVENetCDFReader.h"

#include <sve/readers.h>

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVENetCDFReader);

int vtkSVENetCDFReader::CanReadFile(const char* fileName)
{
  sve_recording* recording = nullptr;
  const bool opens = sve_recording_open(nullptr, 1, &fileName, nullptr, &recording) == SVE_OK;
  sve_recording_destroy(recording);
  return opens;
}
