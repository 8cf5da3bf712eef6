// Output that appears whole or not at all.
#pragma once

#include <filesystem>
#include <string_view>

#include "core/run_files.hpp"

namespace viscoheat {

/// An empty file under a fresh name. It is removed when it goes out of scope or a signal ends the program.
/// Only SIGKILL or a crash leaves it behind.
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

/// Call `write()` or write to `path()`, then `commit()`: only then does the destination change. `-` is standard output.
/// Construction fails if the destination cannot or must not be written, so construct before a long computation.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& destination);

  /// Makes `bytes` the contents.
  void write(std::string_view bytes) const;
  /// For a library that opens its file by name.
  const std::filesystem::path& path() const { return temporary_.path(); }
  void commit() const;

 private:
  std::filesystem::path destination_;
  OutputClaim claim_;
  TemporaryFile temporary_;
};

/// Writes a whole file through an OutputFile.
void write_file(const std::filesystem::path& destination, std::string_view bytes);

/// Writes to standard output, and fails if that does not work.
void print(std::string_view bytes);

/// The same, but a reader that has stopped reading, such as `head`, does not end the program.
void print_while_read(std::string_view bytes);

}  // namespace viscoheat
