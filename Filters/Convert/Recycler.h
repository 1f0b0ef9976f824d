// Arrays whose memory comes back for the next frame's, since fresh pages cost more than filling them.
#ifndef sveRecycler_h
#define sveRecycler_h

#include "Convert/Data.h"

#include <vtkSmartPointer.h>

#include <memory>

class vtkDataArray;

namespace sve
{

class Recycler
{
public:
  Recycler();
  /** As sve::NewArray(). It may outlive the recycler, and be deleted on any thread. */
  vtkSmartPointer<vtkDataArray> NewArray(const sve_array& description, int64_t tuples);
  /** Frees what has come back and has not been taken again. */
  void Trim();

private:
  struct Shelf;
  struct Block;
  static void GiveBack(void* values);
  std::shared_ptr<Shelf> Returned;
};

} // namespace sve

#endif
