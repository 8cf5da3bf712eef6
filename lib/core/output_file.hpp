// Output that appears whole or not at all.
#pragma once

#include <filesystem>
#include <string_view>

namespace viscoheat {

/// An empty file under a fresh name. It is removed when it goes out of scope or a signal ends the program.
class TemporaryFile {
 public:
  explicit TemporaryFile(const std::filesystem::path& folder = std::filesystem::temp_directory_path(),
                         std::string_view suffix = "");
  ~TemporaryFile();
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// Write to `path()`, then `commit()`: only then does the destination change. `-` is standard output.
/// Construction fails if the destination cannot be written, so construct before a long computation.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& destination);

  const std::filesystem::path& path() const { return temporary_.path(); }
  /// Makes `bytes` the contents of `path()`.
  void write(std::string_view bytes) const;
  void commit() const;

 private:
  std::filesystem::path destination_;
  TemporaryFile temporary_;
};

/// Writes a whole file through an OutputFile.
void write_file(const std::filesystem::path& destination, std::string_view bytes);

/// Writes to standard output, and fails if that does not work.
void print(std::string_view bytes);

}  // namespace viscoheat
