// The example crystals that come with the tools.
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace viscoheat {

/// Their folders by their names. They are found from the place of the running tool, installed or in a checkout.
std::map<std::string, std::filesystem::path> example_crystals();

}  // namespace viscoheat
