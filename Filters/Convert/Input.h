// From VTK's data to the library's.
#ifndef sve_Input_h
#define sve_Input_h

#include "Convert/Data.h"

class vtkDataObject;

namespace sve
{
/** All leaves as one list of points and one of cells. It holds a shallow copy until sve_data_release(), and
 * points into that wherever the layout allows. An array is NaN on the leaves that lack it. */
sve_data ToData(vtkDataObject* data);
} // namespace sve

#endif
