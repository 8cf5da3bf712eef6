// Numbers in XML files, with errors that name the element.
#pragma once

#include <pugixml.hpp>
#include <string>
#include <vector>

#include "algebra/tensor.hpp"

namespace viscoheat {

void load_xml(pugi::xml_document& document, std::string_view text);

pugi::xml_node xml_child(const pugi::xml_node& parent, const std::string& name);

/// Exactly `count` numbers, with blanks or commas between them. `name` is their element's.
std::vector<double> xml_numbers(std::string_view text, int count, std::string_view name);
std::vector<double> xml_numbers(const pugi::xml_node& parent, const std::string& name, int count);

/// A whole number from 1 to `most`.
int xml_count(double value, int most, std::string_view name);
int xml_count(const pugi::xml_node& parent, const std::string& name, int most);

}  // namespace viscoheat
