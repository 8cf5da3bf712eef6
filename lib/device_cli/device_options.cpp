#include "device_cli/device_options.hpp"

#include "core/strings.hpp"
#include "device/device_file.hpp"
#include "solution/solution_tables.hpp"
#include "solution/vtu.hpp"

namespace viscoheat {
namespace {

Cut parse_cut(const std::string& text, const Device& device) {
  const auto ends = split(text, ':');
  if (ends.size() != 2) fail("give two points with a colon between them");
  return {parse_position(ends[0], device), parse_position(ends[1], device), default_cut_points};
}

}  // namespace

std::vector<Option> with_device_options(const std::vector<Option>& own) {
  std::vector<Option> options = {
      {"device", "FILE", "the device file, in TOML"},
      {"set", "KEY=VALUE", "override a value of that file, such as boundary.hot.temperature=85K; repeatable", true},
      {"probe", "X,Y[,Z]", "report the values at this point, in the device's unit; repeatable", true},
      {"cut", "FROM:TO", "report them along a line, such as 9,0:9,9; repeatable", true},
      {"vtu", "FILE", "also write the fields for ParaView"}};
  options.insert(options.end(), own.begin(), own.end());
  return options;
}

Device device_from(const Options& options) {
  if (options.has("vtu")) const OutputFile writable(options.text("vtu"));
  Device device = read_device(options.text("device"), options.all_parsed("set", parse_override));
  for (const std::string& probe : options.all("probe"))
    device.probes.push_back(
        Options::parsed("probe", probe, [&](const std::string& text) { return parse_position(text, device); }));
  for (const std::string& cut : options.all("cut"))
    device.cuts.push_back(
        Options::parsed("cut", cut, [&](const std::string& text) { return parse_cut(text, device); }));
  return device;
}

void emit_solution(const Tool& tool, const Device& device, const Solution& solution) {
  const Options& options = tool.options();
  const std::list<OutputFile> vtu_files =
      options.has("vtu") ? write_vtu(options.text("vtu"), solution) : std::list<OutputFile>();
  const auto write = [&](netcdf::Writer& file) {
    file.attribute("conductivity", name_of(device.conduction));
    if (device.kinetic_walls) file.attribute("walls", "kinetic");
    if (device.nonlinear) file.attribute("nonlinear", "true");
    if (device.grain_size) file.attribute("grain_size", *device.grain_size);
    if (device.thickness) file.attribute("thickness", *device.thickness);
    if (device.face_specularity > 0) file.attribute("face_specularity", device.face_specularity);
    write_solution(file, solution);
  };
  tool.emit({"device", write, [&] { return main_table(solution); }, [&] { return solution_summary(solution); }});
  for (const OutputFile& file : vtu_files) file.commit();
}

}  // namespace viscoheat
