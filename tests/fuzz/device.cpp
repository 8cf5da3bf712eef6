#include "device/device_file.hpp"
#include "meshing/gmsh.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  const auto no_file = [](const std::filesystem::path&) { return fem::GmshFile(); };
  try_each([&] { parse_device(text, no_file); }, [&] { mesh_from_gmsh(fem::parse_gmsh_text(text), {{"hot", 0}}); });
}
