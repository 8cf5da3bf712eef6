#include "text/text_file.hpp"

#include <archive.h>
#include <iconv.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <memory>
#include <optional>

#include "core/error.hpp"
#include "core/input_record.hpp"
#include "core/strings.hpp"
#include "text/protected_inputs.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

using namespace std::string_view_literals;
constexpr std::array packed_endings = {".gz", ".xz", ".bz2"};
using Chunk = std::array<unsigned char, 1 << 16>;

void check_size(std::size_t size, std::size_t limit) {
  if (size > limit) fail("is larger than the limit of {}", with_prefix(static_cast<double>(limit), "B"));
}

void require_intact(bool intact) {
  if (!intact) fail("the compressed data is damaged or truncated");
}

void append_chunk(std::string& bytes, const Chunk& chunk, std::size_t count, std::size_t limit) {
  check_size(bytes.size() + count, limit);
  bytes.append(reinterpret_cast<const char*>(chunk.data()), count);
}

/// Not left to libarchive, which skips the checksum of gzip, and so passes damaged digits.
std::string gunzip(std::string& packed, std::size_t limit) {
  check_size(packed.size(), UINT_MAX);
  z_stream stream{};
  constexpr int gzip_header = 16;
  if (inflateInit2(&stream, MAX_WBITS + gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = packed.size();
  std::string bytes;
  for (Chunk chunk;;) {
    stream.next_out = chunk.data();
    stream.avail_out = chunk.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    require_intact(status == Z_OK || status == Z_STREAM_END);
    append_chunk(bytes, chunk, chunk.size() - stream.avail_out, limit);
    if (status == Z_STREAM_END && stream.avail_in == 0) return bytes;
    if (status == Z_STREAM_END) inflateReset(&stream);
  }
}

/// Nothing if `bytes` are not valid in that encoding.
std::optional<std::string> to_utf8(std::string bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) fail("this system cannot read {}: save as UTF-8", encoding);
  const std::unique_ptr<void, int (*)(iconv_t)> guard(converter, iconv_close);
  std::string text(3 * bytes.size(), '\0');
  char *in = bytes.data(), *out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  if (iconv(converter, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1)) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// UTF-16 and UTF-32 are known by the byte-order mark, or by the zero bytes of ASCII characters.
std::string encoding_of(const std::string& bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() >= 4 && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes.size() >= 4 && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0) return "UTF-16BE";
  return is_utf8(bytes) ? "UTF-8" : "WINDOWS-1252";
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool before_newline = text[at] == '\r' && text[at + 1] == '\n';
    if (!before_newline) text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

std::string stored_bytes(const std::filesystem::path& path, std::size_t limit) {
  std::FILE* file = path == "-" ? stdin : std::fopen(path.c_str(), "rb");
  if (file == nullptr) fail("{}", std::strerror(errno));
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> guard(file == stdin ? nullptr : file, std::fclose);
  std::string bytes;
  std::error_code unknown_size;
  if (const auto size = std::filesystem::file_size(path, unknown_size); !unknown_size) {
    check_size(size, limit);
    bytes.reserve(size);
  }
  Chunk chunk;
  while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file))
    append_chunk(bytes, chunk, count, limit);
  if (std::ferror(file) != 0) fail("{}", std::strerror(errno));
  return bytes;
}

}  // namespace

std::string input_name(const std::filesystem::path& path) { return path == "-" ? "standard input" : path.string(); }

bool is_packed(const std::filesystem::path& path) {
  return std::count(packed_endings.begin(), packed_endings.end(), lower_case(path.extension().string())) > 0;
}

std::optional<std::filesystem::path> stored_as(const std::filesystem::path& file) {
  std::error_code missing;
  if (std::filesystem::is_regular_file(file, missing)) return file;
  const std::string plain = (is_packed(file) ? file.parent_path() / file.stem() : file).string();
  if (std::filesystem::is_regular_file(plain, missing)) return plain;
  for (const char* ending : packed_endings)
    if (std::filesystem::is_regular_file(plain + ending, missing)) return plain + ending;
  return std::nullopt;
}

std::string decompress(std::string bytes, std::size_t limit) {
  if (bytes.starts_with("\x1F\x8B")) return gunzip(bytes, limit);
  const std::unique_ptr<archive, int (*)(archive*)> reader(archive_read_new(), archive_read_free);
  if (!reader) throw std::bad_alloc();
  // Any other status means that libarchive would start another program.
  if (archive_read_support_filter_xz(reader.get()) != ARCHIVE_OK ||
      archive_read_support_filter_bzip2(reader.get()) != ARCHIVE_OK)
    fail("this system's libarchive was built without xz or bzip2");
  archive_read_support_format_raw(reader.get());
  archive_read_support_format_empty(reader.get());
  require_intact(archive_read_open_memory(reader.get(), bytes.data(), bytes.size()) == ARCHIVE_OK);
  if (archive_filter_code(reader.get(), 0) == ARCHIVE_FILTER_NONE) return bytes;

  archive_entry* entry = nullptr;
  const bool empty = archive_read_next_header(reader.get(), &entry) == ARCHIVE_EOF;
  std::string unpacked;
  Chunk chunk;
  while (const la_ssize_t count = empty ? 0 : archive_read_data(reader.get(), chunk.data(), chunk.size())) {
    require_intact(count > 0);
    append_chunk(unpacked, chunk, count, limit);
  }
  // Of several bzip2 streams in a row, one with a damaged start is taken for the end of the file.
  require_intact(archive_filter_bytes(reader.get(), -1) == std::ssize(bytes));
  return unpacked;
}

bool is_utf8(const std::string& bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c < 0x80; }) || to_utf8(bytes, "UTF-8");
}

std::string with_plain_spaces(std::string text) {
  for (const std::string_view space : {"\u00a0", "\u2007", "\u2009", "\u202f"})
    if (text.find(space) != std::string::npos) text = replace_all(text, space, " ");
  return text;
}

std::string decode_text(std::string bytes) {
  if (const std::string encoding = encoding_of(bytes); encoding != "UTF-8") {
    auto text = to_utf8(std::move(bytes), encoding);
    if (!text) fail("is not text, or is cut in the middle of a character: save it as UTF-8");
    bytes = std::move(*text);
  }
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // the end-of-file mark of DOS
  if (bytes.find('\0') != std::string::npos) fail("is a binary file, where text is expected");
  unify_line_ends(bytes);
  return with_plain_spaces(std::move(bytes));
}

std::string read_bytes(const std::filesystem::path& path, std::size_t limit) {
  std::string contents = with_context(input_name(path), [&] {
    std::string bytes = stored_bytes(path, limit);
    record_input(path, bytes);
    return decompress(std::move(bytes), limit);
  });
  protect_unless_netcdf(path, contents);
  return contents;
}

std::string read_text_file(const std::filesystem::path& path, std::size_t limit, Reporter* reporter) {
  std::string bytes = read_bytes(path, limit);
  const bool guessed = reporter != nullptr && encoding_of(bytes) == "WINDOWS-1252";
  std::string text = with_context(input_name(path), [&] { return decode_text(std::move(bytes)); });
  if (guessed) reporter->warn(input_name(path) + " is not UTF-8, and is taken to be Windows-1252");
  return text;
}

std::string read_start(const std::filesystem::path& path) {
  constexpr std::size_t length = 1 << 14;
  std::error_code missing;
  if (!std::filesystem::is_regular_file(path, missing)) return "";  // a pipe would lose what is read here
  std::string start(length, '\0');
  start.resize(std::ifstream(path, std::ios::binary).read(start.data(), length).gcount());
  try {
    if (is_packed(path)) start = decompress(stored_bytes(path, max_file_bytes), max_file_bytes).substr(0, length);
  } catch (const Error&) {
    return "";
  }
  protect_unless_netcdf(path, start);
  std::erase_if(start, [](unsigned char c) { return c == 0 || c >= 0x80; });
  return lower_case(start);
}

}  // namespace viscoheat
