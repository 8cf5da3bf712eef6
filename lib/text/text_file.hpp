// The one place where input files are read, decompressed and decoded.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "core/error.hpp"
#include "core/reporter.hpp"
#include "core/strings.hpp"

namespace viscoheat {

/// The most that a file may hold, after decompression.
inline constexpr std::size_t max_file_bytes = std::size_t{4} << 30;

/// The contents of a file, or of standard input for `-`, with gzip, xz or bzip2 compression undone.
std::string read_bytes(const std::filesystem::path& path, std::size_t limit = max_file_bytes);

/// `read_bytes`, then `decode_text`. A file with names in it needs a `reporter`, to warn of a guessed encoding.
std::string read_text_file(const std::filesystem::path& path, std::size_t limit = max_file_bytes,
                           Reporter* reporter = nullptr);

/// The ASCII characters at the start of a file, in lower case, for telling its format. Empty if it cannot be read.
std::string read_start(const std::filesystem::path& path);

/// UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends.
/// No-break spaces become blanks.
std::string decode_text(std::string bytes);

bool is_utf8(const std::string& bytes);

/// With blanks for the no-break and thin spaces that come with text copied from a page.
std::string with_plain_spaces(std::string text);

/// Undoes gzip, xz or bzip2 compression; other bytes are returned as they are.
std::string decompress(std::string bytes, std::size_t limit);

/// Whether the name ends as that of a compressed file does.
bool is_packed(const std::filesystem::path& path);

/// The file, or a copy of it that has been compressed or unpacked. Nothing if there is neither.
std::optional<std::filesystem::path> stored_as(const std::filesystem::path& file);

/// The name of an input in messages.
std::string input_name(const std::filesystem::path& path);

/// Returns `parse(text of the file)`, with the file's name before any error.
template <typename Parse>
auto parsed_file(const std::filesystem::path& path, const Parse& parse) {
  const std::string text = read_text_file(path);
  return with_context(path.string(), [&] {
    if (trim(text).empty()) fail("the file is empty");
    return parse(text);
  });
}

}  // namespace viscoheat
