#include "device/device_file.hpp"
#include "meshing/gmsh.hpp"
#include "meshing/seams.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  const auto no_file = [](const std::filesystem::path&) { return std::string(); };
  try_each([&] { parse_device(text, no_file); },
           [&] {
             find_open_seam(fem::parse_gmsh_mesh(text, {{"hot", 0}}).mesh);
           });
}
