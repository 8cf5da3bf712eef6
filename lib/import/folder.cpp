#include "import/folder.hpp"

#include <fnmatch.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/lists.hpp"
#include "core/strings.hpp"
#include "text/text_file.hpp"

namespace viscoheat {

Folder::Folder(const std::filesystem::path& path) : path_(path) {
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(path, unreadable)) {
    const std::filesystem::path& file = entry.path();
    const bool packed = is_packed(file);
    const std::string name = lower_case((packed ? file.stem() : file.filename()).string());
    if (name.starts_with('.')) continue;
    if (entry.is_directory(unreadable))
      folders_.push_back(file);
    else if (!packed || !files_.contains(name))
      files_[name] = file;
  }
  std::sort(folders_.begin(), folders_.end());
}

std::vector<std::filesystem::path> Folder::all(std::initializer_list<const char*> patterns) const {
  std::vector<std::filesystem::path> matches;
  for (const char* pattern : patterns)
    for (const auto& [name, file] : files_)
      if (fnmatch(pattern, name.c_str(), 0) == 0) matches.push_back(file);
  return matches;
}

std::filesystem::path Folder::find(std::initializer_list<const char*> patterns, std::string_view option) const {
  for (const char* pattern : patterns)
    if (has(pattern)) return only_one(all({pattern}), option);
  return {};
}

std::vector<Folder> Folder::below() const {
  std::vector<Folder> folders;
  for (const std::filesystem::path& path : folders_) {
    const Folder child(path);
    folders.push_back(child);
    for (const std::filesystem::path& inner : child.folders_) folders.emplace_back(inner);
  }
  return folders;
}

std::filesystem::path only_one(const std::vector<std::filesystem::path>& files, std::string_view option) {
  if (files.size() <= 1) return files.empty() ? "" : files.front();
  std::vector<std::string> names;
  for (const std::filesystem::path& file : spread_items(files, 6)) names.push_back(file.string());
  fail("{}{} could each be meant: choose one with {}", listed(names, " and "),
       names.size() < files.size() ? " and more" : "", option);
}

std::filesystem::path folder_of(const std::filesystem::path& path) {
  const std::filesystem::path last = path.filename();
  if (last.empty() || last == "." || last == "..") return path / "..";
  return path.has_parent_path() ? path.parent_path() : ".";
}

std::filesystem::path named_file(const std::filesystem::path& input, const std::filesystem::path& name) {
  return stored_as(folder_of(input) / name).value_or("");
}

std::filesystem::path required_file(const std::filesystem::path& input, const std::filesystem::path& name,
                                    std::string_view option) {
  std::filesystem::path file = named_file(input, name);
  if (file.empty())
    fail("{} names {}, which is not there. Put it back, or name another file with {}", input.string(),
         excerpt(name.string()), option);
  return file;
}

bool named_like(const std::filesystem::path& file, std::string_view part) {
  return lower_case(file.filename().string()).find(part) != std::string::npos;
}

}  // namespace viscoheat
