// The files in a folder, found by patterns for their names.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace viscoheat {

/// Patterns see a file's name in lower case, and without `.gz`, `.xz` or `.bz2`.
class Folder {
 public:
  /// A folder that cannot be listed is empty.
  explicit Folder(const std::filesystem::path& path);

  /// The file that matches the first pattern that any matches. Several for one pattern are an error that names
  /// `option`.
  std::filesystem::path find(std::initializer_list<const char*> patterns, std::string_view option) const;
  /// All files that match any of the patterns, in the order of those.
  std::vector<std::filesystem::path> all(std::initializer_list<const char*> patterns) const;
  bool has(const char* pattern) const { return !all({pattern}).empty(); }

  const std::filesystem::path& path() const { return path_; }
  /// The folders in this one, and those in them.
  std::vector<Folder> below() const;

 private:
  std::filesystem::path path_;
  std::map<std::string, std::filesystem::path> files_;
  std::vector<std::filesystem::path> folders_;
};

/// The one of `files`, or an empty path for none. Several are an error that names `option`.
std::filesystem::path only_one(const std::vector<std::filesystem::path>& files, std::string_view option);

/// The folder that holds a file or a folder.
std::filesystem::path folder_of(const std::filesystem::path& path);

/// The file that an input names by a path from its own folder, compressed or not. Empty if it is not there.
std::filesystem::path named_file(const std::filesystem::path& input, const std::filesystem::path& name);
/// The same, but a missing file is an error that names `option`.
std::filesystem::path required_file(const std::filesystem::path& input, const std::filesystem::path& name,
                                    std::string_view option);

/// Whether a file's name has this part, in any case.
bool named_like(const std::filesystem::path& file, std::string_view part);

}  // namespace viscoheat
