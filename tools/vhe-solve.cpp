// vhe-solve: the flow of heat in a device.
#include "cli/tool.hpp"
#include "core/strings.hpp"
#include "device/device_file.hpp"
#include "solution/solution_tables.hpp"
#include "solution/vtu.hpp"
#include "transport/coefficients_file.hpp"
#include "vhe/solve_device.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "vhe-solve",
    .arguments = "[INPUT]",
    .purpose =
        "Solves the viscous heat equations in a device, steadily, in time or for periodic heating,\n"
        "with Fourier's law beside them. INPUT has the coefficients.",
    .example = "visc-coeffs --published graphite | vhe-solve --device device.toml --probe 9,4.5 -o device.nc",
    .options = {{"device", "FILE", "the device file, in TOML (required)"},
                {"probe", "X,Y[,Z]", "report the values at this point, in the device's unit; repeatable", true},
                {"cut", "FROM:TO", "report them along a line, such as 9,0:9,9; repeatable", true},
                {"tolerance", "REL", "the relative error allowed in the heat current (default: 1e-4)"},
                {"order", "N", "of the finite elements, from 2 to 6 (default: to suit the tolerance)"},
                {"max-unknowns", "N", "stop refining at this many unknowns"},
                {"vtu", "FILE", "also write the fields for ParaView"}},
    .parallel = true};

Cut parse_cut(const std::string& text, const Device& device) {
  const auto ends = split(text, ':');
  if (ends.size() != 2) fail("give two points with a colon between them");
  return {parse_position(ends[0], device), parse_position(ends[1], device), default_cut_points};
}

Device device_from(const Options& options) {
  Device device = read_device(options.text("device"));
  for (const std::string& probe : options.all("probe"))
    device.probes.push_back(
        Options::parsed("probe", probe, [&](const std::string& text) { return parse_position(text, device); }));
  for (const std::string& cut : options.all("cut"))
    device.cuts.push_back(
        Options::parsed("cut", cut, [&](const std::string& text) { return parse_cut(text, device); }));
  return device;
}

void run(Tool& tool) {
  const Options& options = tool.options();
  const SolverSettings settings{options.positive("tolerance", Dimension::none).value_or(SolverSettings().tolerance),
                                options.integer("order", 2, 6), options.integer("max-unknowns", 100, 20'000'000)};
  if (settings.tolerance < 1e-12 || settings.tolerance >= 1) fail_usage("--tolerance must be from 1e-12 to below 1");
  if (options.has("vtu")) const OutputFile writable(options.text("vtu"));  // fails now, not after the work
  const Device device = device_from(options);
  const Material material = material_at(read_coefficients(tool.input()), device.temperature);
  const Solution solution =
      with_context(options.text("device"), [&] { return solve_device(device, material, settings, tool.reporter()); });

  const std::list<OutputFile> vtu_files =
      options.has("vtu") ? write_vtu(options.text("vtu"), solution) : std::list<OutputFile>();
  const auto write = [&](netcdf::Writer& file) {
    file.attribute("conductivity", device.diffusive ? "diffusive" : "total");
    if (device.grain_size) file.attribute("grain_size", *device.grain_size);
    write_solution(file, solution);
  };
  tool.emit({"device", write, [&] { return main_table(solution); }, [&] { return solution_summary(solution); }});
  for (const OutputFile& file : vtu_files) file.commit();
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
