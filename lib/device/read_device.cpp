// A device file with the files that it names. It is apart from the parser, which opens none.
#include "core/error.hpp"
#include "core/input_record.hpp"
#include "device/device_file.hpp"
#include "meshing/run_gmsh.hpp"
#include "text/text_file.hpp"
#include "toml/toml_table.hpp"
#include "transport/coefficients_file.hpp"

namespace viscoheat {

Device read_device(const std::filesystem::path& path, const std::vector<Override>& overrides) {
  struct : Reporter {
    void warn(std::string_view message) override { doubts.emplace_back(message); }
    std::vector<std::string> doubts;
  } of_reading;
  const std::string text = read_text_file(path, max_toml_bytes, &of_reading);
  record_text("device_file", text);
  const auto load_mesh = [&](const std::filesystem::path& file) {
    return fem::read_gmsh_file(path.parent_path() / file);
  };
  const auto load_crystal = [&](const std::filesystem::path& file) {
    return read_coefficients(netcdf::Reader(path.parent_path() / (file == "-" ? "./-" : file), of_reading));
  };
  Device device =
      with_context(input_name(path), [&] { return parse_device(text, load_mesh, load_crystal, overrides); });
  device.doubts.insert(device.doubts.begin(), of_reading.doubts.begin(), of_reading.doubts.end());
  return device;
}

}  // namespace viscoheat
