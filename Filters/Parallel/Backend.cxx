// Loads the distributed solvers when a parallel run first needs them.
#include "Parallel/Distribution.h"

#ifdef SVE_BACKEND_FILE
#include <vtkMPI.h>
#include <vtkMPICommunicator.h>
#include <vtkMultiProcessController.h>
#include <vtksys/SystemTools.hxx>

#include <dlfcn.h>

void sve::LoadBackend(sve_ranks& link)
{
  auto* communicator = vtkMPICommunicator::SafeDownCast(Ranks::Controller()->GetCommunicator());
  if (!communicator)
  {
    throw MustGather("the ranks are not those of MPI");
  }
  // The library lies beside ours. It is never unloaded: MPI holds callbacks into PETSc.
  Dl_info self{};
  dladdr(reinterpret_cast<void*>(&LoadBackend), &self);
  const std::string path = vtksys::SystemTools::GetFilenamePath(self.dli_fname) + "/" SVE_BACKEND_FILE;
  void* library = dlopen(path.c_str(), RTLD_NOW);
  void* entry = library ? dlsym(library, "sve_petsc_backend") : nullptr;
  if (!entry)
  {
    throw MustGather("its solvers on PETSc did not load (", dlerror(), ")");
  }
  link.backend = reinterpret_cast<decltype(&sve_petsc_backend)>(entry)();
  link.communicator = communicator->GetMPIComm()->GetHandle();
}
#else
void sve::LoadBackend(sve_ranks&)
{
  throw MustGather("it was built without PETSc");
}
#endif
