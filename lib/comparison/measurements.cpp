#include "comparison/measurements.hpp"

#include "text/measured_table.hpp"
#include "text/text_file.hpp"

namespace viscoheat {

std::vector<Measurement> parse_measurements(std::string_view text, Reporter& reporter) {
  static const std::vector<Measurable> sought = {
      {"conductivity", Dimension::conductivity, {"conductivity", "kappa", "lambda", "k", "keff", "tc", "cond"}},
      {"temperature", Dimension::temperature, {"temperature", "temp", "t", "tavg", "tmean"}},
      {"size", Dimension::length, {"size", "diameter", "diam", "thickness", "width", "d", "h", "t", "w", "l"}}};
  const MeasuredTable table = parse_measured_table(text, sought);
  if (!table.columns[0]) fail("no column is a conductivity: give it a header such as \"kappa (W/(m K))\"");
  if (!table.columns[1] && !table.columns[2])
    fail(
        "no column is a temperature or a size: give one a header such as \"T (K)\", \"diameter (nm)\" or \"size "
        "(um)\"");

  std::vector<Measurement> measurements;
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    if (std::isnan(table.columns[0]->values[row])) continue;
    const auto positive = [&](int which) {
      if (!table.columns[which]) return double{NAN};
      const double value = table.columns[which]->values[row];
      if (!(value > 1e-30 && value < 1e30))
        fail("line {}: the {} {}", table.lines[row], sought[which].name,
             std::isnan(value) ? "is missing"
             : value > 1       ? "is too large"
                               : "must be above zero");
      return value;
    };
    measurements.push_back({positive(0), table.columns[0]->uncertainties[row], positive(1), positive(2)});
  }
  if (measurements.empty()) fail("no row has a conductivity");

  std::vector<std::string> taken;
  for (std::size_t n = 0; n < sought.size(); ++n)
    if (table.columns[n])
      taken.push_back(fmt::format("the {} in {}", sought[n].name, excerpt(table.columns[n]->header.text)));
  if (const std::string& header = table.columns[0]->uncertainty_header; !header.empty())
    taken.push_back("the error bars in " + excerpt(header));
  reporter.note(fmt::format("{} measurements, with {}", measurements.size(), listed(taken)));
  return measurements;
}

std::vector<Measurement> read_measurements(const std::filesystem::path& path, Reporter& reporter) {
  const std::string text = read_text_file(path, max_measured_bytes);
  return with_context(input_name(path), [&] { return parse_measurements(text, reporter); });
}

}  // namespace viscoheat
