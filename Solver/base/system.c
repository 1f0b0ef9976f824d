/* The only file that calls POSIX or Windows. */
#define _DEFAULT_SOURCE      /* NOLINT(bugprone-reserved-identifier) */
#define _FILE_OFFSET_BITS 64 /* NOLINT(bugprone-reserved-identifier) */
#include "base/system.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <wchar.h>
#include <windows.h>

bool sve_is_separator(char c)
{
  return c == '/' || c == '\\';
}

static size_t drive_length(const char *path)
{
  return (*path | ' ') >= 'a' && (*path | ' ') <= 'z' && path[1] == ':' ? 2 : 0;
}

enum { PREFIX = 8, LONGEST_PLAIN_PATH = MAX_PATH - 16 }; /* A folder must leave room for a short name. */
typedef wchar_t wide_path[PREFIX + SVE_LONGEST_PATH];

/* The full path in UTF-16, within `room`. Long ones need \\?\ before a drive, or \\?\UNC before a server.
 * What cannot be converted becomes the empty path, which no call accepts. */
static wchar_t *widen(const char *path, wide_path room)
{
  wchar_t given[SVE_LONGEST_PATH], *full = room + PREFIX;
  const DWORD length = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, given, SVE_LONGEST_PATH)
                           ? GetFullPathNameW(given, SVE_LONGEST_PATH, full, NULL)
                           : 0;
  if (length == 0 || length + sizeof "\\*" > SVE_LONGEST_PATH)
    *full = 0;
  else if (length > LONGEST_PLAIN_PATH && full[1] == ':')
    return wmemcpy(full - 4, L"\\\\?\\", 4);
  else if (length > LONGEST_PLAIN_PATH && full[2] != '?' && full[2] != '.')
    return wmemcpy(full - 6, L"\\\\?\\UNC", 7);
  return full;
}
#define WIDE(path) widen(path, (wide_path){0})

const char *sve_local_path(const char *path, char room[SVE_LONGEST_PATH])
{
  return WideCharToMultiByte(CP_UTF8, 0, WIDE(path), -1, room, SVE_LONGEST_PATH, NULL, NULL) ? room : path;
}

static bool with_errno(bool success)
{
  const DWORD code = GetLastError();
  if (!success)
    errno = code == ERROR_FILE_NOT_FOUND || code == ERROR_PATH_NOT_FOUND ? ENOENT
            : code == ERROR_DISK_FULL                                    ? ENOSPC
            : code == ERROR_INVALID_NAME                                 ? EINVAL
                                                                         : EACCES;
  return success;
}

sve_path_facts sve_examine_path(const char *path)
{
  const HANDLE handle = CreateFileW(WIDE(path), 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                                    NULL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
  if (handle == INVALID_HANDLE_VALUE)
    return (sve_path_facts){0};
  BY_HANDLE_FILE_INFORMATION facts;
  const bool known = GetFileType(handle) == FILE_TYPE_DISK && GetFileInformationByHandle(handle, &facts);
  CloseHandle(handle);
  if (!known)
    return (sve_path_facts){0};
  const bool is_folder = facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY;
  return (sve_path_facts){!is_folder, is_folder, (int64_t)facts.nFileSizeHigh << 32 | facts.nFileSizeLow,
                          facts.dwVolumeSerialNumber,
                          (uint64_t)facts.nFileIndexHigh << 32 | facts.nFileIndexLow};
}

FILE *sve_open_stream(const char *path, bool writing)
{
  return _wfopen(WIDE(path), writing ? L"wb" : L"rb");
}

bool sve_seek(FILE *file, int64_t offset)
{
  return offset >= 0 && _fseeki64(file, offset, SEEK_SET) == 0;
}

int64_t sve_tell(FILE *file)
{
  return _ftelli64(file);
}

bool sve_remove_file(const char *path)
{
  return with_errno(DeleteFileW(WIDE(path)));
}

bool sve_replace_file(const char *from, const char *to)
{
  return with_errno(MoveFileExW(WIDE(from), WIDE(to), MOVEFILE_REPLACE_EXISTING));
}

bool sve_make_folder(const char *path)
{
  return with_errno(CreateDirectoryW(WIDE(path), NULL) || GetLastError() == ERROR_ALREADY_EXISTS);
}

void sve_describe_error(char *text, size_t size)
{
  strerror_s(text, size, errno);
}

static void take_name(sve_listing *listing, const WIN32_FIND_DATAW *entry)
{
  WideCharToMultiByte(CP_UTF8, 0, entry->cFileName, -1, listing->name, sizeof listing->name, NULL, NULL);
  listing->unread = true;
}

void sve_listing_open(sve_listing *listing, const char *folder)
{
  WIN32_FIND_DATAW entry;
  wchar_t *pattern = WIDE(folder);
  if (*pattern)
    wcscat(pattern, pattern[wcslen(pattern) - 1] == '\\' ? L"*" : L"\\*");
  const HANDLE handle = FindFirstFileW(pattern, &entry);
  *listing = (sve_listing){.handle = handle == INVALID_HANDLE_VALUE ? NULL : handle};
  if (listing->handle)
    take_name(listing, &entry);
}

const char *sve_listing_next(sve_listing *listing)
{
  WIN32_FIND_DATAW entry;
  if (listing->handle && !listing->unread && FindNextFileW(listing->handle, &entry))
    take_name(listing, &entry);
  const char *name = listing->unread ? listing->name : NULL;
  listing->unread = false;
  return name;
}

void sve_listing_close(sve_listing *listing)
{
  if (listing->handle)
    FindClose(listing->handle);
}

double sve_memory_limit(void)
{
  MEMORYSTATUSEX memory = {.dwLength = sizeof memory};
  return GlobalMemoryStatusEx(&memory) ? fmin((double)memory.ullAvailPhys, (double)memory.ullAvailPageFile)
                                       : INFINITY;
}

#else
#include <dirent.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

bool sve_is_separator(char c)
{
  return c == '/';
}

static size_t drive_length(const char *path)
{
  (void)path;
  return 0;
}

const char *sve_local_path(const char *path, char room[SVE_LONGEST_PATH])
{
  return *path != '/' && snprintf(room, SVE_LONGEST_PATH, "./%s", path) < SVE_LONGEST_PATH ? room : path;
}

sve_path_facts sve_examine_path(const char *path)
{
  struct stat facts;
  if (stat(path, &facts) != 0)
    return (sve_path_facts){0};
  return (sve_path_facts){S_ISREG(facts.st_mode), S_ISDIR(facts.st_mode), facts.st_size, facts.st_dev,
                          facts.st_ino};
}

FILE *sve_open_stream(const char *path, bool writing)
{
  return fopen(path, writing ? "wb" : "rb");
}

bool sve_seek(FILE *file, int64_t offset)
{
  return fseeko(file, offset, SEEK_SET) == 0;
}

int64_t sve_tell(FILE *file)
{
  return ftello(file);
}

bool sve_remove_file(const char *path)
{
  return unlink(path) == 0;
}

bool sve_replace_file(const char *from, const char *to)
{
  return rename(from, to) == 0;
}

bool sve_make_folder(const char *path)
{
  return mkdir(path, 0777) == 0 || errno == EEXIST;
}

void sve_describe_error(char *text, size_t size)
{
  strerror_r(errno, text, size);
}

void sve_listing_open(sve_listing *listing, const char *folder)
{
  listing->handle = opendir(folder);
}

const char *sve_listing_next(sve_listing *listing)
{
  const struct dirent *entry = listing->handle ? readdir(listing->handle) : NULL;
  return entry ? entry->d_name : NULL;
}

void sve_listing_close(sve_listing *listing)
{
  if (listing->handle)
    closedir(listing->handle);
}

#ifdef __linux__
double sve_memory_limit(void)
{
  struct rlimit limit;
  return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (double)limit.rlim_cur
                                                                              : INFINITY;
}

void *sve_map_pages(size_t bytes)
{
  void *mapped = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return mapped == MAP_FAILED ? NULL : mapped;
}

void sve_unmap_pages(void *data, size_t bytes)
{
  munmap(data, bytes);
}

void sve_enlarge_pages(void *data, size_t bytes)
{
  madvise(data, bytes, MADV_HUGEPAGE);
}

void sve_populate_pages(void *data, size_t bytes)
{
  enum { POPULATE_WRITE = 23 }; /* Linux 5.14 has it, also where the C library's headers are older. */
  madvise(data, bytes, POPULATE_WRITE);
}
#else
double sve_memory_limit(void)
{
  const long pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
}
#endif
#endif

bool sve_is_rooted(const char *path)
{
  return sve_is_separator(*path) || drive_length(path) > 0;
}

const char *sve_base_name(const char *path)
{
  const char *name = path + strlen(path);
  while (name > path + drive_length(path) && !sve_is_separator(name[-1]))
    --name;
  return name;
}
