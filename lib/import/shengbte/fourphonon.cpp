#include "import/shengbte/fourphonon.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "core/strings.hpp"
#include "text/line_reader.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

constexpr long max_foreign_points = 10'000'000;

struct ListedPoint {
  long number;  // in the whole mesh, from 0, with the first axis fastest
  Vector3 fractional;
};

/// The addresses of the points, if their numbers and coordinates agree on a mesh of these divisions.
std::optional<ForeignMesh> placed_on(const Vector3i& divisions, const std::vector<ListedPoint>& points) {
  ForeignMesh mesh{divisions, {}};
  for (const ListedPoint& point : points) {
    const auto number = static_cast<int>(point.number);
    const Vector3i address(number % divisions[0], number / divisions[0] % divisions[1],
                           number / divisions[0] / divisions[1]);
    const Vector3 offset = point.fractional.cwiseProduct(divisions.cast<double>()) - address.cast<double>();
    if (address[2] >= divisions[2] || !(offset.norm() < 1e-3)) return std::nullopt;
    mesh.addresses.push_back(address);
  }
  return mesh;
}

/// 300 for `T300K`.
std::optional<long> temperature_in_name(const std::filesystem::path& folder) {
  const std::string name = lower_case(folder.filename().string());
  if (!name.starts_with('t') || !name.ends_with('k')) return std::nullopt;
  const auto temperature = to_integer(name.substr(1, name.size() - 2));
  return temperature > 0 ? temperature : std::nullopt;
}

/// A sound run has zeros for the three acoustic modes at Γ, and on a coarse mesh for a few more.
void warn_of_zeros(const RatesAtTemperature& table, const std::filesystem::path& file, Reporter& reporter) {
  const long zeros = std::count(table.rates.data(), table.rates.data() + table.rates.size(), 0.0);
  if (10 * (zeros - 3) > table.rates.size())
    reporter.warn(fmt::format(
        "{} of the {} rates in {} are zero, so κ may be too high: check that FourPhonon finished, with a mesh that is "
        "dense enough",
        zeros, table.rates.size(), file.string()));
}

}  // namespace

ForeignMesh parse_fourphonon_points(std::string_view text) {
  std::vector<ListedPoint> points;
  std::set<long> numbers;
  long total = 0;
  for (LineReader reader(text); !reader.at_end();) {
    reader.line("a point: two indices, a weight and three coordinates").integer(1, max_foreign_points);
    const long number = reader.integer(1, max_foreign_points) - 1;
    if (!numbers.insert(number).second) reader.fail_here("point {} is listed twice", number + 1);
    total += reader.integer(1, 48);
    points.push_back({number, reader.vector()});
    if (total > max_foreign_points) fail("the mesh has more than {} points", max_foreign_points);
  }
  for (int first = 1; first <= total; ++first)
    for (int second = 1; total % first == 0 && second <= total / first; ++second) {
      if (total / first % second != 0) continue;
      if (auto mesh = placed_on({first, second, static_cast<int>(total / first / second)}, points)) return *mesh;
    }
  fail("its {} points, of weight {} in all, do not make up a mesh: is the file cut short?", points.size(), total);
}

RatesAtTemperature parse_fourphonon_rates(std::string_view text, long points, double temperature) {
  constexpr double per_picosecond = 1e12;
  std::vector<double> frequencies, rates;
  for (LineReader reader(text); !reader.at_end();) {
    frequencies.push_back(per_picosecond * reader.line("a frequency and a rate").number());
    rates.push_back(per_picosecond * reader.number());
    if (!(rates.back() >= 0 && rates.back() < 1e18)) reader.fail_here("the rate is negative, or absurdly large");
  }
  const long bands = std::ssize(rates) / points;
  if (bands == 0 || bands % 3 != 0 || bands * points != std::ssize(rates))
    fail("its {} lines are not one for each band at the {} points of BTE.qpoints", rates.size(), points);
  if (*std::max_element(rates.begin(), rates.end()) == 0)
    fail("all its rates are zero, so it would add no scattering: run FourPhonon on a denser mesh, or remove this file");
  return {temperature, Eigen::MatrixXd::Map(frequencies.data(), points, bands).transpose(),
          Eigen::MatrixXd::Map(rates.data(), points, bands).transpose()};
}

TabulatedRates read_fourphonon(const std::filesystem::path& folder, Reporter& reporter) {
  if (!std::filesystem::is_directory(folder))
    fail("{} is not a folder: name that of a FourPhonon run", folder.string());
  const std::filesystem::path given = std::filesystem::canonical(folder);
  const bool one_temperature = !stored_as(given / "BTE.qpoints") && temperature_in_name(given);
  const std::filesystem::path run = one_temperature ? given.parent_path() : given;
  const auto list = stored_as(run / "BTE.qpoints");
  if (!list) fail("{} has no BTE.qpoints: name the folder of a FourPhonon run", run.string());

  const std::string points = read_text_file(*list);
  TabulatedRates result{with_context(list->string(), [&] { return parse_fourphonon_points(points); }), {}};
  for (const std::filesystem::path& entry : std::filesystem::directory_iterator(run)) {
    const auto temperature = temperature_in_name(entry);
    if (!temperature || (one_temperature && entry != given)) continue;
    const auto file = stored_as(entry / "BTE.w_4ph");
    if (!file) continue;
    const std::string text = read_text_file(*file);
    result.tables.push_back(with_context(file->string(), [&] {
      return parse_fourphonon_rates(text, std::ssize(result.mesh.addresses), static_cast<double>(*temperature));
    }));
    warn_of_zeros(result.tables.back(), *file, reporter);
  }
  if (result.tables.empty())
    fail("{} has no file such as T300K/BTE.w_4ph: run FourPhonon with four_phonon=.TRUE.", run.string());
  std::sort(result.tables.begin(), result.tables.end(),
            [](const auto& a, const auto& b) { return a.temperature < b.temperature; });
  return result;
}

}  // namespace viscoheat
