#include "toml/uncertainties.hpp"

#include <cmath>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

void take_from(toml::node& node, const std::string& key, std::vector<StatedUncertainty>& found) {
  const auto within = [&](std::string_view part) { return fmt::format("{}{}{}", key, key.empty() ? "" : ".", part); };
  if (toml::table* table = node.as_table()) {
    for (auto&& [name, value] : *table)
      if (name != "name" && name != "measurement" && name != "transmission")
        take_from(value, within(name.str()), found);
  } else if (toml::array* list = node.as_array()) {
    for (std::size_t n = 0; n < list->size(); ++n) take_from((*list)[n], within(std::to_string(n + 1)), found);
  } else if (node.is_string()) {
    std::string& text = node.as_string()->get();
    const std::string marked = replace_all(replace_all(replace_all(text, "+/-", "\n"), "+-", "\n"), "±", "\n");
    const std::size_t mark = marked.find('\n');
    if (marked == text) return;
    const std::string uncertainty(trim(marked.substr(mark + 1)));
    text = trim(marked.substr(0, mark));
    if (const std::size_t unit = uncertainty.find_first_not_of("0123456789.e+-");
        to_number(text) && unit != std::string::npos && !uncertainty.ends_with('%'))
      text += uncertainty.substr(unit);
    found.push_back({key, uncertainty});
  }
}

}  // namespace

double StatedUncertainty::deviation(double value, Dimension dimension) const {
  const double size = text.ends_with('%')
                          ? parse_quantity(text.substr(0, text.size() - 1), Dimension::none) / 100 * std::abs(value)
                          : parse_quantity(text, dimension);
  if (size < 0) fail("an uncertainty must not be negative");
  return size;
}

std::vector<StatedUncertainty> take_uncertainties(toml::table& document) {
  std::vector<StatedUncertainty> found;
  take_from(document, "", found);
  return found;
}

}  // namespace viscoheat
