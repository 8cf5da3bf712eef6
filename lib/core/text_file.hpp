// The one place where input files are read, decompressed and decoded.
#pragma once

#include <filesystem>
#include <string>

namespace viscoheat {

/// The most that a file may hold, after decompression.
inline constexpr std::size_t max_file_bytes = std::size_t{4} << 30;

/// The contents of a file, or of standard input for `-`, with gzip or xz compression undone.
std::string read_bytes(const std::filesystem::path& path, std::size_t limit = max_file_bytes);

/// `read_bytes`, then `decode_text`.
std::string read_text_file(const std::filesystem::path& path, std::size_t limit = max_file_bytes);

/// UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends.
std::string decode_text(std::string bytes);

/// Undoes gzip or xz compression; other bytes are returned as they are.
std::string decompress(std::string bytes, std::size_t limit);

/// The name of an input in messages.
std::string input_name(const std::filesystem::path& path);

}  // namespace viscoheat
