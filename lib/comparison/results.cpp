#include "comparison/results.hpp"

#include "core/worse.hpp"
#include "netcdf/values.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

using netcdf::Variable;
using Specimen = Comparison::Specimen;

/// The table had its error when it had four laws, and a new column goes last.
constexpr long laws_after_error = all_laws.size() - 4;

/// What a kind of sample calls its variables, and its columns.
struct Names {
  const char* sample;
  Variable size, abscissa, value, curve;
  const char *size_column, *value_column, *value_unit;
};

// clang-format off
const Variable
    size_axis{"size", {"size"}, "m", "distance between the walls"},
    conductivity_variable{"effective_conductivity", {"temperature", "size"}, "W m-1 K-1", "effective conductivity"},
    ballistic_variable{"ballistic_conductance", {"temperature"}, "W m-2 K-1", "ballistic conductance along the flow"},
    single_mode_variable{"grating_dip_single_mode", {"temperature", "period"}, "1", "depth of the first swing with one relaxation time for each mode"};
const std::array<Names, 5> sample_names = {{
    {"grating", {"period", {"period"}, "m", "period of the grating"}, {"time", {"time"}, "s", "time since the grating was made"},
     {"grating_dip", {"temperature", "period"}, "1", "depth of the first swing of the signal below zero"},
     {"grating_signal", {"temperature", "period", "time"}, "1", "amplitude of the grating over its first value"},
     "period_m", "dip", ""},
    {"ribbon", size_axis, {"position", {"position"}, "1", "distance from the middle of the ribbon over its width"},
     conductivity_variable,
     {"heat_flux_profile", {"temperature", "size", "position"}, "W m-1 K-1", "heat flux for each unit of temperature gradient"},
     "size_m", "effective_conductivity", "_W_per_mK"},
    {"film", size_axis, {}, conductivity_variable, {}, "size_m", "effective_conductivity", "_W_per_mK"},
    {"wire", {"size", {"size"}, "m", "diameter of the wire"}, {}, conductivity_variable, {}, "size_m", "effective_conductivity", "_W_per_mK"},
    {"bar", {"size", {"size"}, "m", "width of the bar"}, {}, conductivity_variable, {}, "size_m", "effective_conductivity", "_W_per_mK"}}};
// clang-format on

const Names& names_of(const Comparison& comparison) { return sample_names.at(static_cast<int>(comparison.specimen)); }

Variable twin_of(const Variable& variable, const LawName& name) {
  return {variable.name + name.suffix, variable.dimensions, variable.units, variable.long_name + ": " + name.label};
}

Variable error_variable_of(const Comparison& comparison) {
  return {"estimated_error", names_of(comparison).value.dimensions, "1",
          comparison.specimen == Specimen::grating ? "estimate of the largest error in the signal"
                                                   : "estimate of the relative error in the conductivity"};
}

std::string components_of(const Vector3& vector) { return fmt::format("{},{},{}", vector[0], vector[1], vector[2]); }

}  // namespace

double Comparison::error_of(HeatLaw law, const Point& point) const {
  const Answer &exact = point.by(HeatLaw::boltzmann), &answer = point.by(law);
  if (specimen != Specimen::grating) return answer.value / exact.value - 1;
  double largest = 0;
  for (std::size_t n = 0; n < exact.curve.size(); ++n)
    largest = worse(largest, std::abs(answer.curve[n] - exact.curve[n]));
  return largest;
}

Table comparison_table(const Comparison& comparison) {
  const Names& names = names_of(comparison);
  const bool timed = comparison.specimen == Specimen::grating;
  Table table{{"T_K", names.size_column}, {}};
  if (timed) table.header.emplace_back("time_s");
  for (const LawName& name : all_laws)
    table.header.push_back(
        fmt::format("{}{}{}", timed ? names.curve.name : names.value.name, name.suffix, names.value_unit));
  table.header.emplace(table.header.end() - laws_after_error, "estimated_error");
  if (timed) table.header.insert(table.header.end(), {names.value.name, single_mode_variable.name});
  for (std::size_t n = 0; n < comparison.points.size(); ++n)
    for (std::size_t step = 0; step < (timed ? comparison.abscissae.size() : 1); ++step) {
      auto& row = table.rows.emplace_back();
      row = {comparison.temperatures[n / comparison.sizes.size()], comparison.sizes[n % comparison.sizes.size()]};
      if (timed) row.emplace_back(comparison.abscissae[step]);
      for (const Comparison::Answer& answer : comparison.points[n].answers)
        row.emplace_back(timed ? answer.curve[step] : answer.value);
      row.emplace(row.end() - laws_after_error, comparison.points[n].estimated_error);
      if (timed)
        row.insert(row.end(),
                   {comparison.points[n].by(HeatLaw::boltzmann).value, comparison.points[n].single_mode_dip});
    }
  return table;
}

std::string comparison_summary(const Comparison& comparison) {
  const bool grating = comparison.specimen == Specimen::grating;
  Table table{{"T_K", grating ? "period" : "size", "Boltzmann", "±", "viscous", "diffusive", "Fourier", "kinetic"}, {}};
  if (grating) table.header.emplace_back("single-mode");
  for (std::size_t n = 0; n < comparison.points.size(); ++n) {
    const Comparison::Point& point = comparison.points[n];
    const double error = point.estimated_error * (grating ? 1 : point.by(HeatLaw::boltzmann).value),
                 step = std::pow(10, std::floor(std::log10(error)));
    auto& row = table.rows.emplace_back();
    row = {comparison.temperatures[n / comparison.sizes.size()],
           with_prefix(comparison.sizes[n % comparison.sizes.size()], "m")};
    for (const Comparison::Answer& answer : point.answers) row.emplace_back(step * std::round(answer.value / step));
    if (grating) row.emplace_back(step * std::round(point.single_mode_dip / step));
    row.insert(row.begin() + 3, step * std::ceil(error / step));
  }
  return (grating ? "How far the signal first swings below zero:\n" : "Effective conductivity in W/(m K):\n") +
         to_aligned_text(table);
}

void write_comparison(netcdf::Writer& file, const Comparison& comparison) {
  const Names& names = names_of(comparison);
  const bool curves = comparison.has_curves();
  file.attribute("sample", names.sample);
  file.attribute("direction", components_of(comparison.direction));
  file.attribute("tolerance", comparison.tolerance);
  if (comparison.grain_size) file.attribute("grain_size", *comparison.grain_size);
  if (comparison.thickness) file.attribute("thickness", *comparison.thickness);
  if (comparison.specimen == Specimen::ribbon || comparison.thickness)
    file.attribute("normal", components_of(comparison.normal));
  if (comparison.specimen == Specimen::ribbon || comparison.specimen == Specimen::bar)
    file.attribute("specularity", comparison.specularity);
  if (comparison.thickness) file.attribute("face_specularity", comparison.face_specularity);
  write_coordinate(file, netcdf::temperature_axis, comparison.temperatures);
  write_coordinate(file, names.size, comparison.sizes);
  if (curves) write_coordinate(file, names.abscissa, comparison.abscissae);
  for (const LawName& name : all_laws) {
    const auto values = [&](auto Comparison::Answer::*part) {
      return netcdf::gathered(comparison.points,
                              [&](const Comparison::Point& point) { return point.by(name.law).*part; });
    };
    file.write(twin_of(names.value, name), values(&Comparison::Answer::value));
    if (curves) file.write(twin_of(names.curve, name), values(&Comparison::Answer::curve));
  }
  file.write(error_variable_of(comparison), netcdf::gathered(comparison.points, &Comparison::Point::estimated_error));
  file.write(ballistic_variable, comparison.ballistic_conductances);
  if (comparison.specimen == Specimen::grating)
    file.write(single_mode_variable, netcdf::gathered(comparison.points, &Comparison::Point::single_mode_dip));
}

Comparison read_comparison(const netcdf::Reader& file) {
  file.expect_kind("boltzmann");
  const std::string named = file.text_attribute("sample").value_or("");
  Comparison comparison{file.has_dimension("period")     ? Specimen::grating
                        : file.has_dimension("position") ? Specimen::ribbon
                        : named == "wire"                ? Specimen::wire
                        : named == "bar"                 ? Specimen::bar
                                                         : Specimen::film,
                        {}};
  const Names& names = names_of(comparison);
  comparison.sizes = file.read_finite(names.size);
  comparison.temperatures = file.read_finite(netcdf::temperature_axis);
  comparison.thickness = file.number_attribute("thickness");
  if (comparison.has_curves()) comparison.abscissae = file.read_finite(names.abscissa);
  comparison.points.resize(comparison.temperatures.size() * comparison.sizes.size());
  require_that(!comparison.points.empty(), file, names.size, "not empty");

  const auto length = static_cast<long>(comparison.abscissae.size()), count = std::ssize(comparison.points);
  const auto given = [&](const Variable& variable, long size) {
    return file.has(variable) ? file.read(variable) : std::vector<double>(size, NAN);
  };
  const std::vector<double> errors = given(error_variable_of(comparison), count);
  for (long n = 0; const double dip : given(single_mode_variable, count)) comparison.points[n++].single_mode_dip = dip;
  if (file.has(ballistic_variable)) comparison.ballistic_conductances = file.read_finite(ballistic_variable);
  for (const LawName& name : all_laws) {
    const std::vector<double> values = given(twin_of(names.value, name), count),
                              curves = length > 0 ? given(twin_of(names.curve, name), count * length)
                                                  : std::vector<double>();
    for (long n = 0; n < count; ++n) {
      comparison.points[n].answers.at(static_cast<int>(name.law)) = {
          values[n], {curves.begin() + n * length, curves.begin() + (n + 1) * length}};
      comparison.points[n].estimated_error = errors[n];
    }
  }
  return comparison;
}

}  // namespace viscoheat
