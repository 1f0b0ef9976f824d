// PIV files on disk. Paths are UTF-8.
#ifndef svePIVFiles_h
#define svePIVFiles_h

#include "Common/Error.h"
#include "PIV/Grid.h"

namespace sve::piv
{

/** Runs `job`, and puts the name of the file before its error. */
template <typename Job>
auto InFile(const std::string& path, Job job)
{
  try
  {
    return job();
  }
  catch (const Error& error)
  {
    throw Error(path, ": ", error.what());
  }
}

Frame LoadFrame(const std::string& path, const Options& options);

/** The grid of a series. Where files leave out their invalid rows, it takes several to show it all. */
Grid LoadGrid(const std::vector<std::string>& paths, const Options& options);

/** The time stamps in the files' headers; empty unless all have one, and they ascend. */
std::vector<double> LoadTimes(const std::vector<std::string>& paths);

/** The files beside `path` whose names differ from its own only in their numbers, in numerical order. */
std::vector<std::string> FindSeries(const std::string& path);

/** Whether the start of the file is plainly PIV, rather than some other table. Never throws. */
bool LooksLikePIV(const std::string& path);

} // namespace sve::piv

#endif
