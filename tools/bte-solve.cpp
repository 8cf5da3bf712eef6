// bte-solve: the Boltzmann equation with the whole collision matrix, beside the simpler laws.
#include "boltzmann/device/device_plan.hpp"
#include "boltzmann/device/supported.hpp"
#include "boltzmann_cli/run_stack.hpp"
#include "boltzmann_cli/solver_options.hpp"
#include "comparison/device_by_law.hpp"
#include "comparison/samples_by_law.hpp"
#include "core/memory.hpp"
#include "device_cli/device_options.hpp"
#include "solution/frame.hpp"

namespace {

using namespace viscoheat;

const Usage usage{
    .tool = "bte-solve",
    .arguments = "[INPUT]",
    .purpose =
        "Solves the Boltzmann equation for a grating, a ribbon, a film, a wire, or a device in 1D to 3D, with the\n"
        "simpler laws beside it. INPUT is from scatter-diag --boltzmann.\n"
        "A file with modes and rates alone is taken as Callaway's model.",
    .example = "scatter-diag crystal.nc --accuracy 5% --boltzmann | bte-solve --ribbon 0.1um:1mm:9log --csv",
    .options = with_device_options(
        {{"grating", "PERIODS", "follow thermal gratings of these periods"},
         {"ribbon", "WIDTHS", "conduct heat along ribbons of these widths"},
         {"across", "THICKNESSES", "conduct heat across films of these thicknesses"},
         {"wire", "DIAMETERS", "conduct heat along round wires or rods of these diameters"},
         {"stack", "FILE", "run as pump-probe does"},
         {"measured", "FILE", "with --stack: as in pump-probe"},
         {"fit", "KEY,...", "with --stack: as in pump-probe"},
         {"temperatures,T", "LIST", "in kelvin (default: those of the input)"},
         {"direction", "X,Y,Z", "of the heat flow, in the crystal's Cartesian axes (default: 1,0,0)"},
         {"grain-size", "LENGTH", "scatter the phonons at grains of this size (default: none)"},
         {"times", "LIST", "times of a grating's signal (default: 301, until every signal has died)"},
         {"normal", "X,Y,Z", "of a ribbon's walls (default: 0,1,0), or of a membrane (default: 0,0,1)"},
         {"thickness", "LENGTH", "make each ribbon a bar, or put each grating in a membrane (default: endless)"},
         {"specularity", "P", "the share, from 0 to 1, that a ribbon's edges reflect as mirrors (default: 0)"},
         {"face-specularity", "P", "the same for the two faces that --thickness makes (default: 0)"},
         single_mode_option,
         {"tolerance", "REL", "the error allowed in the discretisation (default: 1e-3; 1e-2 for a device)"},
         {"dry-run", "", "print the size of a device's job, its memory and a rough time, and stop"}}),
    .parallel = true};

/// Fails if one of `names` is given without the option that gives it a meaning.
void only_with(const Options& options, bool present, const char* needed, const std::vector<std::string>& names) {
  for (const std::string& name : names)
    if (options.has(name) && !present) fail_usage("--{} needs {}", name, needed);
}

Vector3 direction_from(const Options& options, const std::string& name, const Vector3& otherwise) {
  const Vector3 direction = options.vector(name).value_or(otherwise);
  if (direction.norm() < 1e-100) fail_usage("--{} must not be zero", name);
  return direction.normalized();
}

double share_from(const Options& options, const std::string& name) {
  if (!options.has(name)) return 0;
  const std::vector<double> shares = options.numbers(name, 0, 1);
  if (shares.size() != 1) fail_usage("--{}: give one number", name);
  return shares.front();
}

Comparison request_from(const Options& options) {
  using enum Comparison::Specimen;
  const auto [specimen, name] = options.has("grating")  ? std::pair(grating, "grating")
                                : options.has("ribbon") ? std::pair(options.has("thickness") ? bar : ribbon, "ribbon")
                                : options.has("wire")   ? std::pair(wire, "wire")
                                                        : std::pair(film, "across");
  const bool membrane = specimen == grating && options.has("thickness");
  Comparison request{
      .specimen = specimen,
      .sizes = options.positive_list(name, Dimension::length),
      .temperatures = options.positive_list("temperatures", Dimension::temperature),
      .direction = direction_from(options, "direction", Vector3::UnitX()),
      .normal = direction_from(options, "normal", membrane ? Vector3::UnitZ() : Vector3::UnitY()),
      .tolerance = tolerance_from(options, 1e-3, specimen == wire || specimen == bar || membrane ? 1e-5 : 1e-8),
      .grain_size = options.positive("grain-size", Dimension::length),
      .thickness = options.positive("thickness", Dimension::length)};
  if (options.has("times")) request.abscissae = options.times("times");
  request.specularity = share_from(options, "specularity");
  request.face_specularity = share_from(options, "face-specularity");
  if (options.has("ribbon") && std::abs(request.direction.dot(request.normal)) > 1e-3)
    fail_usage(
        "heat flows along a ribbon's walls, so --normal (default: 0,1,0) must be at right angles to --direction");
  if (membrane && std::abs(request.direction.dot(request.normal)) > 1e-3)
    fail_usage("a grating lies in its membrane, so --normal (default: 0,0,1) must be at right angles to --direction");
  return request;
}

void run_device(Tool& tool) {
  const Options& options = tool.options();
  const double tolerance = tolerance_from(options, 1e-2, 1e-5);
  const Device device = device_from(options);
  with_context(options.text("device"), [&] { check_supported(device); });
  const Relaxons relaxons = input_relaxons(tool);
  if (options.has("dry-run"))
    return print(with_context(options.text("device"), [&] {
      check_samples(device, tool.reporter());
      return device_plan(device, gas_in(device, relaxons), tolerance, available_memory());
    }));
  const Solution solution = with_context(options.text("device"), [&] {
    return solve_by_every_law(device, relaxons, tolerance, available_memory(), tool.reporter());
  });
  emit_solution(tool, device, solution);
}

void run(Tool& tool) {
  const Options& options = tool.options();
  options.at_most_one_of({"grating", "ribbon", "across", "wire", "device", "stack"});
  const bool sample = options.has("grating") || options.has("ribbon") || options.has("across") || options.has("wire");
  if (!sample && !options.has("device") && !options.has("stack"))
    fail_usage("give one of --grating, --ribbon, --across, --wire, --device and --stack");
  only_with(options, options.has("grating"), "--grating", {"times"});
  only_with(options, options.has("ribbon"), "--ribbon", {"specularity"});
  only_with(options, options.has("ribbon") || options.has("grating"),
            sample ? "--ribbon or --grating" : "--ribbon or --grating: a device or a stack has it in its file",
            {"thickness"});
  only_with(options, options.has("ribbon") || options.has("thickness"), "--ribbon, or --grating with --thickness",
            {"normal"});
  only_with(options, options.has("thickness"), sample ? "--thickness" : "--thickness: a device has it in its file",
            {"face-specularity"});
  only_with(options, options.has("device"), "--device", {"probe", "cut", "vtu", "dry-run"});
  only_with(options, !sample, "--device or --stack", {"set"});
  only_with(options, options.has("stack"), "--stack", {"measured", "fit"});
  only_with(options, sample, "--grating, --ribbon, --across or --wire: a device or a stack has it in its file",
            {"temperatures", "direction", "grain-size"});
  if (!sample) return options.has("stack") ? run_stack(tool) : run_device(tool);

  const Comparison request = request_from(options);
  const Comparison comparison = compare_laws(input_relaxons(tool), request, tool.reporter());
  tool.emit({"boltzmann", [&](netcdf::Writer& file) { write_comparison(file, comparison); },
             [&] { return comparison_table(comparison); }, [&] { return comparison_summary(comparison); }});
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
