// visc-coeffs: from relaxons or a table to the coefficients of the viscous heat equations.
#include "cli/tool.hpp"
#include "core/strings.hpp"
#include "relaxon/callaway.hpp"
#include "text/text_file.hpp"
#include "transport/accumulation.hpp"
#include "transport/coefficient_tables.hpp"
#include "transport/coefficients_file.hpp"
#include "transport/extrapolation.hpp"
#include "transport/from_relaxons.hpp"
#include "transport/material_table.hpp"
#include "transport/medium.hpp"
#include "transport/published.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "visc-coeffs",
    .arguments = "[INPUT | --extrapolate FILE...]",
    .purpose =
        "Computes conductivity, viscosity and the other coefficients of the viscous heat equations from\n"
        "relaxons, or takes them from a table. A coefficients file as INPUT is passed on.\n"
        "A file with modes and rates alone is taken as Callaway's model.",
    .example = "visc-coeffs --published graphite --size 10um --csv",
    .options = {{"published", "NAME", "use the paper's table: graphite, diamond or silicon"},
                {"table", "FILE", "read a CSV table with the columns that --csv prints"},
                {"extrapolate", "", "take runs on three or more meshes to the infinite one, with uncertainties"},
                {"accumulate", "AGAINST", "print κ and μ accumulated against frequency or mean-free-path, as CSV"},
                {"by-band", "", "with --accumulate, give each band its own rows"},
                {"modes", "", "print each mode's frequency, velocity, rates, free path and part of κ, as CSV"},
                {"size", "LENGTHS", "add the values for samples or grains of these sizes"},
                {"temperatures,T", "LIST", "interpolate to these temperatures (default: the input's)"}},
    .max_inputs = 100};

struct Input {
  Coefficients coefficients;
  std::string title;  // "" to keep that of INPUT
};

Relaxons relaxons_in(const netcdf::Reader& file, Reporter& reporter) {
  Relaxons relaxons = read_relaxons(file);
  note_if_callaway(relaxons, file.name(), reporter);
  return relaxons;
}

Coefficients coefficients_in(const netcdf::Reader& file, Reporter& reporter) {
  if (file.kind() == "coefficients") return read_coefficients_in_full(file);
  return coefficients_from(relaxons_in(file, reporter), reporter);
}

Coefficients limit_of_inputs(Tool& tool) {
  const std::vector<std::string> names = tool.options().inputs();
  if (names.size() < 3) fail_usage("--extrapolate needs the files of three or more meshes");
  std::vector<Rung> rungs;
  Reporter silent;  // the last file speaks for all
  for (std::size_t n = 0; n < names.size(); ++n) {
    Reporter& reporter = n + 1 == names.size() ? tool.reporter() : silent;
    rungs.push_back({input_name(names[n]), n == 0
                                               ? coefficients_in(tool.input(), reporter)
                                               : coefficients_in(netcdf::Reader(names[n], tool.reporter()), reporter)});
  }
  return extrapolated(ladder_of(rungs, tool.reporter()), tool.reporter());
}

Input read_input(Tool& tool) {
  const Options& options = tool.options();
  if (options.has_input() && (options.has("published") || options.has("table")))
    fail_usage("give INPUT or a table, not both");
  if (options.has("published")) {
    const std::string name = options.choice("published", {"graphite", "diamond", "silicon"});
    return {{parse_material_table(published_table(name), tool.reporter())}, name + " (published)"};
  }
  if (options.has("table")) {
    const std::filesystem::path path = options.text("table");
    const std::string text = read_text_file(path, max_table_bytes, &tool.reporter());
    return {{with_context(input_name(path), [&] { return parse_material_table(text, tool.reporter()); })},
            path.stem().string()};
  }
  return {options.has("extrapolate") ? limit_of_inputs(tool) : coefficients_in(tool.input(), tool.reporter()), ""};
}

/// The relaxons at the temperatures that are asked for, for the option that prints what their modes carry.
Relaxons relaxons_for(const char* option, Tool& tool, const std::vector<double>& temperatures) {
  for (const char* other : {"output", "size"}) tool.options().at_most_one_of({option, other});
  Relaxons relaxons = relaxons_in(tool.input(), tool.reporter());
  if (relaxons.spectra.front().responses.size() == 0)
    tool.reporter().warn(
        "the file has no responses of the modes, so the exact columns are empty: run scatter-diag again");
  relaxons.spectra = spectra_at(relaxons, temperatures);
  return relaxons;
}

void print_accumulation(Tool& tool, const std::vector<double>& temperatures) {
  const bool by_frequency = tool.options().choice("accumulate", {"frequency", "mean-free-path"}) == "frequency";
  const Relaxons relaxons = relaxons_for("accumulate", tool, temperatures);
  print(to_csv(accumulation_table(relaxons.phonons, relaxons.spectra,
                                  by_frequency ? Abscissa::frequency : Abscissa::mean_free_path,
                                  tool.options().has("by-band"))));
}

/// One temperature at a time, since the whole table may not fit in memory.
void print_modes(Tool& tool, const std::vector<double>& temperatures) {
  const Relaxons relaxons = relaxons_for("modes", tool, temperatures);
  for (const Spectrum& spectrum : relaxons.spectra) {
    const std::string text = to_csv(mode_table(relaxons.phonons, spectrum));
    print(&spectrum == &relaxons.spectra.front() ? text : text.substr(text.find('\n') + 1));
  }
}

void run(Tool& tool) {
  const Options& options = tool.options();
  options.at_most_one_of({"published", "table", "extrapolate", "accumulate", "modes"});
  if (options.has("by-band") && !options.has("accumulate")) fail_usage("--by-band needs --accumulate");
  if (options.inputs().size() > 1 && !options.has("extrapolate"))
    fail_usage("unexpected argument {}: several files need --extrapolate", excerpt(options.inputs()[1]));
  const auto sizes = options.positive_list("size", Dimension::length);
  const auto temperatures = options.positive_list("temperatures", Dimension::temperature);
  if (options.has("accumulate")) return print_accumulation(tool, temperatures);
  if (options.has("modes")) return print_modes(tool, temperatures);

  const Input input = read_input(tool);
  const Coefficients coefficients = coefficients_at(input.coefficients, temperatures);
  if (sizes.size() * coefficients.materials.size() > max_list_length)
    fail_usage("--size: there may be {} pairs of a temperature and a size at most", max_list_length);
  for (const Material& material : coefficients.materials)
    for (const double size : sizes) {
      const Medium medium = medium_of(material, size);
      medium.restricted(medium.missing(3) ? 2 : 3);  // fails if size effects have cost it its ellipticity
    }
  const auto write = [&](netcdf::Writer& file) {
    if (!input.title.empty()) file.attribute("title", input.title);
    write_coefficients(file, coefficients, sizes);
  };
  tool.emit({"coefficients", write, [&] { return coefficient_table(coefficients, sizes); },
             [&] { return coefficient_summary(coefficients, sizes); }});
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
