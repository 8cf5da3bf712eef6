#include "device/drive_terms.hpp"

#include <algorithm>
#include <set>

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"
#include "core/lists.hpp"
#include "device/time_profiles.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t max_terms = 24;
constexpr double term_tolerance = 1e-4;

/// One drive at one place, over the most that it gives anywhere.
struct DriveSample {
  const Drive* drive;
  Vector3 position;
  double scale = 1;

  double operator()(double time) const { return scale * (*drive)(position, time); }
};

/// The sources and the walls' formulas, and a constant that stands for the drops of temperature.
std::vector<Drive> acting_drives(const Device& device) {
  std::vector<Drive> drives = heat_sources(device);
  for (int tag = 0; const Boundary& boundary : device.boundaries) {
    if (boundary.heat_flux) drives.emplace_back(*boundary.heat_flux, device, tag);
    if (boundary.temperature) drives.emplace_back(*boundary.temperature, device, tag, device.temperature);
    if (boundary.temperature_drop != 0) drives.emplace_back(Expression(1), device, tag);
    ++tag;
  }
  return drives;
}

/// Where the drive is strongest, and all over.
std::vector<Vector3> places_of(const Drive& drive, const fem::Space& space, std::size_t count) {
  const std::vector<fem::WeightedPoint> points = drive.integration().points(space);
  if (!drive.formula.depends_on_place()) return {points.front().position};
  std::multimap<double, Vector3> strongest;
  for (const fem::WeightedPoint& point : points)
    strongest.emplace(-std::fmax(std::abs(drive.shape(point.position)), 0), point.position);
  std::vector<Vector3> places;
  for (auto next = strongest.begin(); next != strongest.end() && places.size() < count / 4; ++next)
    places.push_back(next->second);
  for (const fem::WeightedPoint& point : spread_items(points, count)) places.push_back(point.position);
  return places;
}

std::vector<double> joint_scan(const std::vector<Drive>& drives, double end, int count, int per_octave) {
  std::set<double> times = {0, end};
  for (const Drive& drive : drives)
    if (drive.formula.depends_on_time())
      for (const double time : scan_times(drive.formula, end, count, per_octave)) times.insert(time);
  return {times.begin(), times.end()};
}

/// Cross approximation: the rows and columns whose crossings give the whole table.
std::vector<std::pair<long, long>> telling_entries(Eigen::MatrixXd table) {
  std::vector<std::pair<long, long>> entries;
  for (long row = 0, column = 0; table.size() > 0 && table.cwiseAbs().maxCoeff(&row, &column) > term_tolerance;) {
    if (entries.size() == max_terms)
      fail(
          "the heating changes its shape too much in time, as a spot does that moves far: bte-solve follows up to {} "
          "shapes, and vhe-solve any",
          max_terms);
    entries.emplace_back(row, column);
    table -= product(Eigen::MatrixXd(table.col(column) / table(row, column)), Eigen::MatrixXd(table.row(row)));
  }
  return entries;
}

}  // namespace

std::vector<DriveTerm> drive_terms(const Device& device, const fem::Space& space) {
  const Transient& transient = device.transient.value();
  const std::vector<Drive> drives = acting_drives(device);
  std::vector<double> times = spread_items(joint_scan(drives, transient.end(), 400, 1), 1500);
  for (const Drive& drive : drives)
    if (drive.formula.depends_on_time()) times.push_back(TimeProfile(drive, space, transient).peak_time());

  std::vector<DriveSample> samples;
  Eigen::MatrixXd by_time(times.size(), 0);
  for (const Drive& drive : drives) {
    const std::vector<Vector3> places = places_of(drive, space, std::max<std::size_t>(1000 / drives.size(), 8));
    Eigen::MatrixXd own(times.size(), places.size());
    for (long n = 0; n < own.size(); ++n) own(n) = drive(places[n / own.rows()], times[n % own.rows()]);
    const double peak = own.cwiseAbs().maxCoeff();
    if (peak <= 1e-13 * drive.level) continue;
    append_columns(by_time, own / peak);
    for (const Vector3& place : places) samples.push_back({&drive, place, 1 / peak});
  }
  const std::vector<std::pair<long, long>> entries = telling_entries(by_time);
  const long count = std::ssize(entries);
  Eigen::MatrixXd crossings(count, count);
  for (long n = 0; n < crossings.size(); ++n)
    crossings(n) = by_time(entries[n / count].first, entries[n % count].second);

  std::vector<DriveTerm> terms;
  const std::vector<double> scan = joint_scan(drives, transient.end(), TimeProfile::even_samples, 4);
  const Eigen::MatrixXd shares =
      count > 0 ? solve_linear(crossings, Eigen::MatrixXd::Identity(count, count)) : crossings;
  for (long n = 0; n < count; ++n) {
    const auto course = [&](double time) {
      double sum = 0;
      for (long k = 0; k < count; ++k) sum += shares(n, k) * samples[entries[k].second](time);
      return sum;
    };
    terms.push_back({{times[entries[n].first]}, {course, scan}});
  }
  const Drive initial(transient.initial_temperature, device, {}, device.temperature);
  if (initial.formula.depends_on_place() || initial(Vector3::Zero(), 0) != 0) terms.push_back({{0, true}, {}});
  return terms;
}

}  // namespace viscoheat
