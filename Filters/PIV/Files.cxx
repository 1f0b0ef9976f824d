#include "PIV/Files.h"

#include "Common/Error.h"
#include "PIV/Decode.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace sve::piv
{
namespace
{
namespace fs = std::filesystem;
constexpr size_t StartBytes = 4 * MaxLineBytes + 16; // More than the longest line, in any encoding.

/** The text of at most `most` bytes, up to its last whole line if the file goes on. */
std::string LoadText(const std::string& path, size_t most)
{
  std::error_code error;
  const size_t size = fs::file_size(fs::u8path(path), error);
  std::ifstream file;
  if (!error)
  {
    file.open(fs::u8path(path), std::ios::binary);
  }
  if (!file.is_open())
  {
    throw Error("The file cannot be opened. Check its name and that you may read it.");
  }
  if (size > MaxFileBytes)
  {
    throw Error("The file is larger than the limit of ", MaxFileBytes >> 30,
                " GiB. Export a part of the field.");
  }
  std::string bytes(std::min(size, most), 0);
  if (!file.read(bytes.data(), static_cast<std::streamsize>(bytes.size())))
  {
    throw Error("The file cannot be read to its end.");
  }
  std::string text = Decode(bytes);
  if (size > most)
  {
    text.resize(text.size() - SplitLines(text + '.').back().size() + 1);
  }
  return text;
}

/** The name with each number replaced by a mark, and the numbers padded so that they sort as text. */
std::pair<std::string, std::string> SplitNumbers(const std::string& name)
{
  std::string pattern, numbers;
  for (size_t i = 0; i < name.size();)
  {
    const size_t digits = std::min(name.find_first_not_of("0123456789", i), name.size()) - i;
    pattern += digits > 0 ? '/' : name[i];
    numbers +=
        digits > 0 ? std::string(256 - std::min<size_t>(digits, 256), '0') + name.substr(i, digits) : "";
    i += std::max<size_t>(digits, 1);
  }
  return {pattern, numbers};
}
} // namespace

Frame LoadFrame(const std::string& path, const Options& options)
{
  return InFile(path,
                [&]
                {
                  LoadText(path, StartBytes); // Refuses a huge foreign file at once.
                  return ReadFrame(LoadText(path, MaxFileBytes), options);
                });
}

Grid LoadGrid(const std::vector<std::string>& paths, const Options& options)
{
  Grid grid;
  for (const std::string& path : paths)
  {
    Frame frame;
    try
    {
      frame = LoadFrame(path, options);
    }
    catch (const Error&)
    {
      if (grid.Count() == 0)
      {
        throw;
      }
      continue; // A later file is refused when its frame is asked for.
    }
    InFile(path, [&] { grid.Include(frame); });
    if (frame.Rows() >= grid.Count() && frame.Rest.Head.Count <= static_cast<double>(frame.Rows()))
    {
      break;
    }
  }
  return grid;
}

std::vector<double> LoadTimes(const std::vector<std::string>& paths)
{
  std::vector<double> times;
  for (const std::string& path : paths)
  {
    std::optional<double> time;
    try
    {
      time = ReadTable(LoadText(path, StartBytes)).Head.Time;
    }
    catch (const Error&)
    {
      return {}; // The file is refused when its frame is asked for.
    }
    if (!time || (!times.empty() && *time <= times.back()))
    {
      return {};
    }
    times.push_back(*time);
  }
  return times;
}

std::vector<std::string> FindSeries(const std::string& path)
{
  const fs::path file = fs::absolute(fs::u8path(path));
  const std::string pattern = SplitNumbers(file.filename().u8string()).first;
  std::vector<std::pair<std::string, std::string>> found;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(file.parent_path(), error))
  {
    const auto [itsPattern, numbers] = SplitNumbers(entry.path().filename().u8string());
    if (itsPattern == pattern)
    {
      found.emplace_back(numbers, entry.path().u8string());
    }
  }
  std::sort(found.begin(), found.end());
  std::vector<std::string> paths(found.size());
  std::transform(found.begin(), found.end(), paths.begin(), [](const auto& entry) { return entry.second; });
  return paths.empty() ? std::vector{path} : paths;
}

bool LooksLikePIV(const std::string& path)
{
  const std::string extension = Lower(path.substr(std::min(path.rfind('.'), path.size())));
  if (IsOneOf(extension, ".vec .v3d"))
  {
    return true; // Nothing else in ParaView reads these, and a damaged one deserves its message.
  }
  try
  {
    const Frame frame = ReadFrame(LoadText(path, StartBytes), Options());
    Grid().Include(frame);
    const Header& head = frame.Rest.Head;
    // Bare x, y, u, v in a .csv or Tecplot file may as well be CFD, and ParaView has readers for those.
    return frame.Named ||
           (head.Program == Header::Unknown ? extension != ".csv" : head.Program != Header::Tecplot);
  }
  catch (const std::exception&)
  {
    return false;
  }
}

} // namespace sve::piv
