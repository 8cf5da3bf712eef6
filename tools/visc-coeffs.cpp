// visc-coeffs: from relaxons or a table to the coefficients of the viscous heat equations.
#include "cli/tool.hpp"
#include "core/text_file.hpp"
#include "transport/coefficients_file.hpp"
#include "transport/from_relaxons.hpp"
#include "transport/material_table.hpp"
#include "transport/medium.hpp"
#include "transport/published.hpp"

using namespace viscoheat;

namespace {

const Usage usage{.tool = "visc-coeffs",
                  .arguments = "[INPUT]",
                  .purpose =
                      "Computes conductivity, viscosity and the other coefficients of the viscous heat equations from\n"
                      "relaxons, or takes them from a table. A coefficients file as INPUT is passed on.",
                  .example = "visc-coeffs --published graphite --size 10um --csv",
                  .options = {{"published", "NAME", "use the paper's table: graphite, diamond or silicon"},
                              {"table", "FILE", "read a CSV table with the columns that --csv prints"},
                              {"size", "LENGTH", "add the values for a sample or grain of this size"},
                              {"temperatures,T", "LIST", "interpolate to these temperatures (default: the input's)"}}};

struct Input {
  std::vector<Material> materials;
  std::string title;  // "" to keep that of INPUT
};

Input read_input(Tool& tool) {
  const Options& options = tool.options();
  options.at_most_one_of({"published", "table"});
  if (options.has_input() && (options.has("published") || options.has("table")))
    fail_usage("give INPUT or a table, not both");
  if (options.has("published")) {
    const std::string name = options.choice("published", {"graphite", "diamond", "silicon"});
    return {parse_material_table(published_table(name), tool.reporter()), name + " (published)"};
  }
  if (options.has("table")) {
    const std::filesystem::path path = options.text("table");
    const std::string text = read_text_file(path, max_table_bytes);
    return {with_context(input_name(path), [&] { return parse_material_table(text, tool.reporter()); }),
            path.stem().string()};
  }
  if (tool.input().kind() == "coefficients") return {read_coefficients(tool.input()), ""};
  std::vector<Material> materials = materials_from(read_relaxons(tool.input()));
  sort_and_check(materials);
  return {materials, ""};
}

void run(Tool& tool) {
  const auto size = tool.options().positive("size", Dimension::length);
  const auto temperatures = tool.options().positive_list("temperatures", Dimension::temperature);
  const Input input = read_input(tool);
  const std::vector<Material> materials = materials_at(input.materials, temperatures);
  for (const Material& material : materials) {
    const Medium medium = medium_of(material, size);
    if (size) medium.restricted(medium.missing(3) ? 2 : 3);  // fails if size effects have cost it its ellipticity
  }
  const auto write = [&](netcdf::Writer& file) {
    if (!input.title.empty()) file.attribute("title", input.title);
    write_coefficients(file, materials, size);
  };
  tool.emit({"coefficients", write, [&] { return material_table(materials, size); },
             [&] { return to_aligned_text(material_summary(materials, size)); }});
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
