// vhe-plot: a picture of any file that the other tools write.
#include "cli/tool.hpp"
#include "comparison/distances.hpp"
#include "core/strings.hpp"
#include "plot/figures.hpp"
#include "plot/gnuplot.hpp"
#include "plot/measured_points.hpp"
#include "plot/sweep_figures.hpp"
#include "transport/coefficients_file.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "vhe-plot",
    .arguments = "[INPUT...] -o FILE.png|.svg|.pdf",
    .purpose = "Draws any file that the other tools write. Several files of one kind are laid over each other.",
    .example = "vhe-plot ours.nc published.nc --figure viscosity -o viscosity.pdf",
    .options = {{"figure", "NAME", "which of the file's figures (default: its first); a wrong name lists them"},
                {"column", "NAME", "which column of a sweep's table (default: its first result)"},
                {"title", "TEXT", "the title (default: the file's)"},
                {"label", "TEXT", "the name of each file in turn (default: its title); repeatable", true},
                {"measured", "FILE",
                 "lay this table of measured conductivities over the figure; give one, or one for each file", true},
                {"csv", "", "in place of a picture, print how far INPUT is from each of those measurements"},
                {"laws", "NAME,...", "draw only these of boltzmann, kinetic, viscous, diffusive and fourier"},
                {"separate", "", "give each file panels of its own"},
                {"temperature,T", "K", "the temperature to show, where a figure shows one"},
                {"size", "LENGTH", "show coefficients for a sample of this size beside the bulk"},
                {"length", "LENGTH", "the device length to show from an FDN map"},
                {"time", "TIME", "show a device's fields at this time"},
                {"frequency", "FREQUENCY", "show a device's fields at this frequency"},
                {"slice", "AXIS=VALUE",
                 "the plane to show of a solid, in the device's unit (default: y at the hottest spot)"},
                {"window", "X0,Y0,X1,Y1", "the part of a device to show, in its unit (default: all, and any hot spot)"},
                {"width", "LENGTH", "of the picture, such as 8.6cm (default: 4in for each column of panels)"},
                {"dpi", "N", "the dots in an inch of a PNG (default: 200)"},
                {"script", "FILE", "also write the gnuplot script, with its data, to restyle the figure"}},
    .tabular = false,
    .max_inputs = 12};

plot::Slice parse_slice(const std::string& text) {
  if (text.size() < 3 || text[0] < 'x' || text[0] > 'z' || text[1] != '=')
    fail("give an axis and a value, such as z=1.5");
  return {text[0] - 'x', parse_quantity(text.substr(2), Dimension::none)};
}

std::vector<HeatLaw> parse_laws(const std::string& text) {
  std::vector<HeatLaw> laws;
  for (const std::string_view word : split(text, ',')) {
    const std::string name = lower_case(trim(word));
    const auto* const found = std::find_if(all_laws.begin(), all_laws.end(), [&](const LawName& law) {
      return law.suffix == (name == "boltzmann" ? "" : "_" + name);
    });
    if (found == all_laws.end())
      fail("{} is none of boltzmann, kinetic, viscous, diffusive and fourier", excerpt(word));
    laws.push_back(found->law);
  }
  return laws;
}

/// The lower corner comes out first.
std::vector<double> parse_window(const std::string& text) {
  std::vector<double> corners = parse_list(text, Dimension::none);
  if (corners.size() != 2 && corners.size() != 4) fail("give two corners as X0,Y0,X1,Y1, or X0,X1 in one dimension");
  for (std::size_t axis = 0, axes = corners.size() / 2; axis < axes; ++axis) {
    if (corners[axis] == corners[axis + axes]) fail("its corners must differ along each axis");
    if (corners[axis] > corners[axis + axes]) std::swap(corners[axis], corners[axis + axes]);
  }
  return corners;
}

plot::Choices choices_from(const Options& options) {
  plot::Choices choices{.figure = options.has("figure") ? options.text("figure") : "",
                        .temperature = options.positive("temperature", Dimension::temperature),
                        .size = options.positive("size", Dimension::length),
                        .length = options.positive("length", Dimension::length),
                        .frequency = options.positive("frequency", Dimension::frequency)};
  if (options.has("time"))
    choices.time =
        options.parsed("time", [](const std::string& text) { return parse_quantity(text, Dimension::time); });
  if (options.has("slice")) choices.slice = options.parsed("slice", parse_slice);
  if (options.has("window")) choices.window = options.parsed("window", parse_window);
  if (options.has("laws")) choices.laws = options.parsed("laws", parse_laws);
  return choices;
}

void print_distances(Tool& tool) {
  const Options& options = tool.options();
  for (const char* name : {"output", "script", "size", "temperature"}) options.at_most_one_of({"csv", name});
  if (options.inputs().size() != 1 || options.all("measured").size() != 1)
    fail_usage("--csv needs one INPUT, and one table as --measured");
  const netcdf::Reader& file = tool.input();
  const int axis = lower_case(choices_from(options).figure) == "off-plane" ? 2 : 0;
  const ConductivityGrid grid = file.kind() == "boltzmann" ? conductivities_of(read_comparison(file))
                                                           : conductivities_of(read_coefficients(file), axis);
  const std::string table = options.text("measured");
  const std::vector<Measurement> measured = read_measurements(table, tool.reporter());
  print_while_read(to_csv(with_context(table, [&] { return distance_table(grid, measured); })));
}

void run(Tool& tool) {
  const Options& options = tool.options();
  if (options.has("csv")) return print_distances(tool);
  if (!plot::is_picture(options.text("output"))) fail_usage("--output must end in .png, .svg or .pdf");
  plot::Choices choices = choices_from(options);
  const plot::Page page{options.positive("width", Dimension::length),
                        static_cast<double>(options.integer("dpi", 30, 2400).value_or(200))};
  if (page.width && (*page.width < 0.02 || *page.width > 2)) fail_usage("--width must be from 2cm to 2m");
  std::optional<OutputFile> script;
  if (options.has("script")) script.emplace(options.text("script"));
  const std::vector<std::string> labels = options.all("label");
  if (labels.size() > options.inputs().size()) fail_usage("there are more labels than files");
  const std::vector<std::string> tables = options.all("measured");
  if (tables.size() > 1 && tables.size() != options.inputs().size())
    fail_usage("--measured: give one table, or one for each file");
  const auto lay_over = [&](const std::string& table, plot::Panels& panels) {
    with_context(table, [&] { plot::add_measurements(choices.measured, panels); });
  };

  Lineage lineage = tool.lineage();
  std::vector<plot::NamedPanels> files;
  for (const std::filesystem::path path : options.inputs()) {
    if (plot::is_table(path)) {
      if (!tables.empty()) fail_usage("--measured: no measurements can be laid over a sweep");
      files.push_back({files.size() < labels.size() ? labels[files.size()] : path.stem().string(),
                       plot::sweep_panels(path, options.has("column") ? options.text("column") : "", choices)});
      continue;
    }
    const netcdf::Reader file(path, tool.reporter());
    lineage.inherit(file);
    const std::string name =
        files.size() < labels.size() ? labels[files.size()] : file.text_attribute("title").value_or(path.stem());
    const std::size_t n = files.size();
    if (n < tables.size()) choices.measured = read_measurements(tables[n], tool.reporter());
    if (options.has("column")) fail_usage("--column is for the table of a sweep, and {} is none", file.name());
    files.push_back({name, plot::panels_of(file, choices)});
    if (tables.size() > 1) lay_over(tables[n], files.back().panels);
  }
  plot::Figure figure = plot::combined(std::move(files), options.has("separate"));
  if (tables.size() == 1) lay_over(tables[0], figure.panels);
  if (options.has("title")) figure.title = options.text("title");
  const plot::PictureNotes notes = lineage.attributes();
  if (script) script->write(plot::gnuplot_script(figure, page, options.text("output")) + plot::as_comments(notes));
  plot::draw(figure, page, options.text("output"), notes);
  if (script) script->commit();
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
