#include "cli/lineage.hpp"

#include <fmt/chrono.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>

#include "core/error.hpp"
#include "core/input_record.hpp"
#include "core/strings.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

std::string shell_word(const std::string& word) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("+,-./:=_").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), plain)) return word;
  // The name of a file can be in any encoding, and can hold a line end. A line of `history` cannot.
  if (!is_utf8(word) || std::any_of(word.begin(), word.end(), [](unsigned char c) { return c < ' '; })) {
    std::string escaped;
    for (const unsigned char c : word)
      escaped += plain(c) ? std::string(1, static_cast<char>(c)) : fmt::format("\\x{:02x}", c);
    return "$'" + escaped + "'";
  }
  return "'" + replace_all(word, "'", "'\\''") + "'";
}

std::time_t time_of_run() {
  constexpr long end_of_year_9999 = 253402300799;
  const char* fixed = std::getenv("SOURCE_DATE_EPOCH");
  if (fixed == nullptr || *fixed == '\0') return std::time(nullptr);
  const long seconds = to_integer(fixed).value_or(-1);
  if (seconds < 0 || seconds > end_of_year_9999)
    fail("SOURCE_DATE_EPOCH is {}: give the whole seconds since 1970, as `date +%s` does, or unset it", excerpt(fixed));
  return seconds;
}

/// As sha256sum writes it, but for a name that is not UTF-8.
std::string checksum_line(const std::string& checksum, const std::string& path) {
  if (!is_utf8(path)) return checksum + "  " + shell_word(path);
  const std::string escaped = replace_all(replace_all(replace_all(path, "\\", "\\\\"), "\n", "\\n"), "\r", "\\r");
  return (escaped == path ? "" : "\\") + checksum + "  " + escaped;
}

void append_lines(std::string& text, const std::string& lines) {
  text += (text.empty() || lines.empty() ? "" : "\n") + lines;
}

}  // namespace

// A line of `history` is in the manner of NCO: the time, then the command.
Lineage::Lineage(const std::string& tool, const std::vector<std::string>& arguments)
    : history_(fmt::format("{:%FT%TZ}: {}", fmt::gmtime(time_of_run()), tool)) {
  for (const std::string& word : arguments) history_ += " " + shell_word(word);
}

void Lineage::inherit(const netcdf::Reader& input) {
  append_lines(history_, input.text_attribute("history").value_or(""));
  for (const char* name : {"input_checksums", "earlier_checksums"})
    append_lines(earlier_checksums_, input.text_attribute(name).value_or(""));
}

std::map<std::string, std::string> Lineage::attributes() const {
  std::map<std::string, std::string> texts = recorded_texts();
  texts["history"] = history_;
  texts["source"] = "viscoheat " VISCOHEAT_VERSION;
  texts["source_commit"] = build_commit();
  for (const auto& [path, checksum] : input_checksums())
    append_lines(texts["input_checksums"], checksum_line(checksum, path));
  if (!earlier_checksums_.empty()) texts["earlier_checksums"] = earlier_checksums_;
  return texts;
}

}  // namespace viscoheat
