#include "import/xml.hpp"

#include "core/strings.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {

void load_xml(pugi::xml_document& document, std::string_view text) {
  if (const auto result = document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
      !result)
    fail("the XML is damaged or truncated near byte {}: {}", result.offset, result.description());
}

pugi::xml_node xml_child(const pugi::xml_node& parent, const std::string& name) {
  const pugi::xml_node child = parent.child(name.c_str());
  if (!child) fail("<{}> is missing", name);
  return child;
}

std::vector<double> xml_numbers(std::string_view text, int count, std::string_view name) {
  const std::string line = replace_all(replace_all(text, ",", " "), "\n", " ") + "\n";
  std::vector<double> numbers(count);
  try {
    LineReader reader(line);
    reader.line("");
    for (double& number : numbers) number = reader.number();
    reader.expect_end("");
  } catch (const Error&) {
    fail("<{}> must hold {} numbers, and has {}", name, count, excerpt(trim(line)));
  }
  return numbers;
}

std::vector<double> xml_numbers(const pugi::xml_node& parent, const std::string& name, int count) {
  return xml_numbers(xml_child(parent, name).child_value(), count, name);
}

int xml_count(double value, int most, std::string_view name) {
  if (value < 1 || value > most || value != std::round(value))
    fail("<{}> must be a whole number from 1 to {}", name, most);
  return static_cast<int>(value);
}

int xml_count(const pugi::xml_node& parent, const std::string& name, int most) {
  return xml_count(xml_numbers(parent, name, 1).front(), most, name);
}

}  // namespace viscoheat
