#include "Startup.h"

#include <vtkPythonInterpreter.h>
#include <vtksys/SystemTools.hxx>

#include <dlfcn.h>
#include <string>

void sve::AnnounceScripts()
{
  using Tools = vtksys::SystemTools;
  static const char inThisLibrary = 0;
  Dl_info library;
  if (!dladdr(&inThisLibrary, &library)) {
    return;
  }
  const std::string folder = Tools::GetFilenamePath(Tools::GetRealPath(library.dli_fname));
  vtkPythonInterpreter::PrependPythonPath((folder + "/python").c_str());

  // The Macros menu takes further folders from this variable alone. A parent process may have set ours.
  const std::string macros = folder + "/macros";
  std::string known;
  Tools::GetEnv("PV_MACRO_PATH", known);
  if ((":" + known + ":").find(":" + macros + ":") == std::string::npos) {
    Tools::PutEnv("PV_MACRO_PATH=" + (known.empty() ? macros : known + ":" + macros));
  }
}
