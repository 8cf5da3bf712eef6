#include "plot/picture_notes.hpp"

#include <zlib.h>

#include <algorithm>
#include <filesystem>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat::plot {
namespace {

/// With blanks for the characters that XML forbids, and for carriage returns.
std::string without_controls(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; }, ' ');
  return replace_all(replace_all(text, "\uFFFE", " "), "\uFFFF", " ");
}

/// Where the last `mark` ends.
std::size_t after_last(const std::string& picture, std::string_view mark) {
  const std::size_t at = picture.rfind(mark);
  if (at == std::string::npos) fail("gnuplot's picture has no {}, so it cannot take its history", excerpt(mark));
  return at + mark.size();
}

std::string big_endian(std::size_t number) {
  std::string bytes;
  for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(number >> shift);
  return bytes;
}

/// An iTXt chunk for each note, after the signature and the header chunk.
std::string png_with_notes(std::string picture, const PictureNotes& notes) {
  constexpr std::size_t header_end = 33;
  std::string chunks;
  for (const auto& [name, text] : notes) {
    // The zeros end the name, say twice that nothing is compressed, and end an empty language and translation.
    const std::string chunk = fmt::format("iTXt{}{}{}", name, std::string(5, '\0'), text);
    chunks += big_endian(chunk.size() - 4) + chunk;
    chunks += big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size()));
  }
  return picture.insert(header_end, chunks);
}

std::string svg_with_notes(std::string picture, const PictureNotes& notes) {
  std::string metadata = "\n<metadata>\n";
  for (const auto& [name, text] : notes)
    metadata += fmt::format(
        "<{0} xmlns=\"urn:viscoheat\">{1}</{0}>\n", name,
        replace_all(replace_all(replace_all(without_controls(text), "&", "&amp;"), "<", "&lt;"), ">", "&gt;"));
  return picture.insert(after_last(picture, "</desc>"), metadata + "</metadata>");
}

/// ASCII stays legible in the file. Any other text must be UTF-16.
std::string pdf_string(const std::string& text) {
  if (std::all_of(text.begin(), text.end(), [](unsigned char c) { return c < 0x80; }))
    return "(" + replace_all(replace_all(replace_all(text, "\\", "\\\\"), "(", "\\("), ")", "\\)") + ")";
  std::string digits;
  for (const unsigned unit : std::filesystem::path(std::u8string(text.begin(), text.end())).u16string())
    digits += fmt::format("{:04X}", unit);
  return "<FEFF" + digits + ">";
}

/// Appends new document information as an "incremental update", which moves none of the objects that are there.
std::string pdf_with_notes(std::string picture, const PictureNotes& notes) {
  if (const std::size_t date = picture.rfind("/CreationDate ("); date != std::string::npos) {
    const std::size_t length = picture.find(')', date) + 1 - date;
    picture.replace(date, length, length, ' ');
  }
  const auto number_after = [&](std::string_view key) { return std::stol(picture.substr(after_last(picture, key))); };
  const long object = number_after("/Size "), root = number_after("/Root "), last_table = number_after("startxref");
  const std::size_t start = picture.size();
  picture += fmt::format("{} 0 obj\n<<\n", object);
  for (const auto& [name, text] : notes) picture += fmt::format("/{} {}\n", name, pdf_string(without_controls(text)));
  picture += ">>\nendobj\n";
  return picture + fmt::format(
                       "xref\n0 1\n0000000000 65535 f \n{0} 1\n{1:010} 00000 n \n"
                       "trailer\n<< /Size {2} /Root {3} 0 R /Info {0} 0 R /Prev {4} >>\nstartxref\n{5}\n%%EOF\n",
                       object, start, object + 1, root, last_table, picture.size());
}

}  // namespace

std::string with_notes(std::string picture, const std::string& extension, const PictureNotes& notes) {
  if (extension == ".png") return png_with_notes(std::move(picture), notes);
  return extension == ".svg" ? svg_with_notes(std::move(picture), notes) : pdf_with_notes(std::move(picture), notes);
}

std::string as_comments(const PictureNotes& notes) {
  std::string comments;
  for (const auto& [name, text] : notes)
    comments += fmt::format("\n# {}:\n#   {}\n", name, replace_all(without_controls(text), "\n", "\n#   "));
  return comments + "\n";  // the last line may end in a backslash, which joins the next to it
}

}  // namespace viscoheat::plot
