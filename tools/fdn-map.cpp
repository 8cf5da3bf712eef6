// fdn-map: where in temperature and size Fourier's law fails.
#include "cli/tool.hpp"
#include "transport/coefficients_file.hpp"
#include "vhe/paper_device_map.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "fdn-map",
    .arguments = "[INPUT]",
    .purpose = "Maps the Fourier deviation number over temperature and device length. INPUT has the coefficients.",
    .example = "visc-coeffs --published graphite | fdn-map --grain-size 10um -o fdn.nc",
    .options = {{"temperatures,T", "LIST", "in kelvin (default: those of the input)"},
                {"lengths", "LIST", "total lengths of the device (default: 0.1um:1mm:41log)"},
                {"grain-size", "LENGTH", "limits the size effects' length (default: a single crystal)"},
                {"delta-t", "K", "the ends are this far above and below the temperature (default: 10)"},
                {"solve", "", "add the L² distance from Fourier's law, by solving each device"},
                {"conductivity", "total|diffusive",
                 "for --solve: κ as published, or less the drift's part (default: total)"}},
    .parallel = true};

void run(Tool& tool) {
  const Options& options = tool.options();
  const auto temperatures = options.positive_list("temperatures", Dimension::temperature);
  const auto grain_size = options.positive("grain-size", Dimension::length);
  const double delta_t = options.positive("delta-t", Dimension::temperature).value_or(DeviationMap().delta_t);
  std::vector<double> lengths = options.positive_list("lengths", Dimension::length);
  if (lengths.empty()) lengths = parse_list("0.1um:1mm:41log", Dimension::length);
  if (options.has("conductivity") && !options.has("solve")) fail_usage("--conductivity applies to --solve only");
  const Conduction conduction =
      options.has("conductivity") ? options.parsed("conductivity", parse_conduction) : Conduction::unstated;

  const std::vector<Material> materials = materials_at(read_coefficients(tool.input()), temperatures);
  DeviationMap map = deviation_map(materials, lengths, grain_size, delta_t);
  map.conduction = conduction;
  if (!std::all_of(materials.begin(), materials.end(), isotropic_in_plane))
    tool.reporter().warn(
        "the crystal is not isotropic in the xy plane, as the deviation number assumes: it is for flow along x");
  if (options.has("solve")) solve_map(map, materials, tool.reporter());
  tool.emit({"fdn_map", [&](netcdf::Writer& file) { write_deviation_map(file, map); },
             [&] { return deviation_table(map); }, [&] { return deviation_summary(map); }});
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
