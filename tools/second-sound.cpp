// second-sound: temperature waves from the coefficients.
#include "cli/tool.hpp"
#include "transport/coefficients_file.hpp"
#include "transport/second_sound.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "second-sound",
    .arguments = "[INPUT]",
    .purpose =
        "Computes the speed and damping of second sound, the signal of a transient grating, and the\n"
        "temperatures and periods at which a wave survives.",
    .example = "visc-coeffs --published graphite | second-sound -T 85 --size 10um --periods 5um,20um --csv",
    .options = {{"temperatures,T", "LIST", "in kelvin (default: those of the input)"},
                {"periods", "LIST", "periods of the grating (default: 0.1um:1mm:81log)"},
                {"times", "LIST", "times of the signal (default: 301, until every signal has died)"},
                {"size", "LIST", "sizes of the sample or its grains (default: bulk)"},
                {"conductivity", "total|diffusive", "κ as published, or less the drift's part (default: total)"},
                {"direction", "X,Y,Z", "of the wavevector, in the crystal's Cartesian axes (default: 1,0,0)"}}};

void run(Tool& tool) {
  const Options& options = tool.options();
  SecondSound request{.direction = options.vector("direction").value_or(Vector3::UnitX()),
                      .periods = options.positive_list("periods", Dimension::length)};
  if (request.direction.isZero(1e-100)) fail_usage("--direction must not be zero");
  if (request.periods.empty()) request.periods = parse_list("0.1um:1mm:81log", Dimension::length);
  if (options.has("times")) request.times = options.times("times");
  if (options.has("conductivity")) request.conduction = options.parsed("conductivity", parse_conduction);
  const auto sizes = options.positive_list("size", Dimension::length);
  const auto temperatures = options.positive_list("temperatures", Dimension::temperature);

  const std::vector<SecondSound> sound =
      second_sound(materials_at(read_coefficients(tool.input()), temperatures), request, sizes, tool.reporter());
  tool.emit({"second_sound", [&](netcdf::Writer& file) { write_second_sound(file, sound); },
             [&] { return second_sound_table(sound); }, [&] { return second_sound_summary(sound); }});
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
