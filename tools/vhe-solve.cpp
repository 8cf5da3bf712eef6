// vhe-solve: the flow of heat in a device.
#include "device_cli/device_options.hpp"
#include "transport/coefficients_file.hpp"
#include "vhe/solve_device.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "vhe-solve",
    .arguments = "[INPUT]",
    .purpose =
        "Solves the viscous heat equations in a device, steadily, in time or for periodic heating,\n"
        "with Fourier's law beside them. INPUT has the coefficients, unless regions cover the whole device.",
    .example = "visc-coeffs --published graphite | vhe-solve --device device.toml --probe 9,4.5 -o device.nc",
    .options =
        with_device_options({{"tolerance", "REL", "the relative error allowed in the heat current (default: 1e-4)"},
                             {"order", "N", "of the finite elements, from 2 to 6 (default: to suit the tolerance)"},
                             {"max-unknowns", "N", "stop refining at this many unknowns"}}),
    .parallel = true};

void run(Tool& tool) {
  const Options& options = tool.options();
  const SolverSettings settings{options.positive("tolerance", Dimension::none).value_or(SolverSettings().tolerance),
                                options.integer("order", 2, 6), options.integer("max-unknowns", 100, 20'000'000)};
  if (settings.tolerance < 1e-12 || settings.tolerance >= 1) fail_usage("--tolerance must be from 1e-12 to below 1");
  const Device device = device_from(options);
  std::optional<Substance> crystal;
  if (device.needs_input()) crystal.emplace(read_coefficients(tool.input()));
  if (!crystal && options.has_input()) tool.reporter().note("the regions cover the whole device, so INPUT is not used");
  const Solution solution =
      with_context(options.text("device"), [&] { return solve_device(device, crystal, settings, tool.reporter()); });
  emit_solution(tool, device, solution);
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
