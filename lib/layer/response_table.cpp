#include "layer/response_table.hpp"

#include "core/lists.hpp"
#include "core/parallel.hpp"
#include "core/worse.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t max_knots = 100, max_solutions_of_knot = 80;  // choices, which bound the time
/// In the test stacks of coverage.hpp, one leaves six times the error in the membrane, and six only cost a third more.
constexpr int checks_in_a_row = 3;
/// Beyond this wavenumber, in units of one over their width, the beams' weight is below 4e-6.
constexpr double last_knot = 10;

}  // namespace

ResponseTable::ResponseTable(Solver solver, Coverage coverage, double flat)
    : solver_(std::move(solver)), coverage_(std::move(coverage)) {
  knots_.push_back({0});
  flat_ = coverage_.grating ? flat : std::clamp(flat, 0.03 / coverage_.width, 1 / coverage_.width);
  if (coverage_.grating) return;
  // Knots that start twice as far apart leave four times the error in the ring.
  const double end = place_of(last_knot / coverage_.width), steps = std::max(7.0, std::ceil(end / 0.8));
  for (int n = 1; n <= steps; ++n) knots_.push_back({end * n / steps});
}

double ResponseTable::place_of(double k) const { return std::asinh(k / flat_) + k * coverage_.width / 4; }

// Newton's steps rise towards the root from below, since the place is concave.
double ResponseTable::wavenumber_at(double place) const {
  if (coverage_.grating) return *coverage_.grating;
  double k = 0;
  for (int step = 0; step < 30; ++step) k += (place - place_of(k)) / (1 / std::hypot(k, flat_) + coverage_.width / 4);
  return k;
}

std::vector<double> ResponseTable::wavenumbers() const {
  std::vector<double> result;
  result.reserve(knots_.size());
  for (const Knot& knot : knots_) result.push_back(wavenumber_at(knot.place));
  return result;
}

// The ratios are even in k, so the knots are mirrored at zero.
ResponseTable::Stencil ResponseTable::stencil(double k, bool rough) const {
  if (coverage_.grating) return {{0, 1}};
  const double place = std::min(place_of(k), knots_.back().place);
  const long size = rough ? 6 : 8,
             above = std::partition_point(knots_.begin(), knots_.end(),
                                          [&](const Knot&knot) { return knot.place <= place; }) -
                     knots_.begin(),
             first = std::min(above - size / 2, std::ssize(knots_) - size);
  const auto at = [&](long n) { return n < 0 ? -knots_[-n].place : knots_[n].place; };
  Stencil result;
  for (long n = first; n < first + size; ++n) {
    double weight = 1;
    for (long m = first; m < first + size; ++m)
      if (m != n) weight *= (place - at(m)) / (at(n) - at(m));
    result.emplace_back(std::abs(n), weight);
  }
  return result;
}

std::vector<Ports> ResponseTable::ratios(Complex s, bool refitted) const {
  const Complex root = std::sqrt(s);
  std::vector<Ports> result(knots_.size());
  for (std::size_t n = 0; n < knots_.size(); ++n)
    for (const ContinuedFraction& fraction : refitted ? knots_[n].refitted : knots_[n].fractions)
      result[n].push_back(fraction(root));
  return result;
}

Ports ResponseTable::interpolated(const Stencil& stencil, const std::vector<Ports>& ratios) {
  Ports sum(ratios.front().size());
  for (const auto& [knot, weight] : stencil)
    for (std::size_t load = 0; load < sum.size(); ++load) sum[load] += weight * ratios[knot][load];
  return sum;
}

void ResponseTable::solve(Knot& knot, std::size_t rate) const {
  const Ports ratios = solver_(wavenumber_at(knot.place), coverage_.rate(rate));
  knot.solved.push_back(rate);
  knot.values.resize(ratios.size());
  for (std::size_t load = 0; load < ratios.size(); ++load) knot.values[load].push_back(ratios[load]);
}

std::vector<ContinuedFraction> ResponseTable::fitted(const Knot& knot, double tolerance) const {
  std::vector<Complex> roots;
  roots.reserve(knot.solved.size());
  for (const std::size_t rate : knot.solved) roots.push_back(std::sqrt(coverage_.rate(rate)));
  std::vector<ContinuedFraction> fractions;
  for (const std::vector<Complex>& values : knot.values) fractions.emplace_back(roots, values, tolerance);
  return fractions;
}

std::size_t ResponseTable::next_rate(const Knot& knot, bool farthest) const {
  const double k = wavenumber_at(knot.place);
  std::size_t next = 0;
  double greatest = -1;
  for (std::size_t n = 0; n < coverage_.omegas.size(); ++n) {
    std::size_t gap = coverage_.omegas.size();
    for (const std::size_t solved : knot.solved) gap = std::min(gap, std::max(n, solved) - std::min(n, solved));
    if (gap == 0) continue;
    const Complex root = std::sqrt(coverage_.rate(n));
    double doubt = farthest ? 1 : 0;
    if (!farthest)
      for (const ContinuedFraction& fraction : knot.fractions)
        doubt += coverage_.weight_of_rate(n, k) * std::abs(over(fraction(root, 1), fraction(root)) - 1.0);
    if (doubt *= static_cast<double>(gap); doubt <= greatest) continue;
    greatest = std::isnan(doubt) ? INFINITY : doubt;
    next = n;
  }
  return next;
}

// A fraction stays as it is while new solutions confirm it, since each change may bring a false pole.
// Fitting it to the goal, and not to a tenth, hardly moves the test stacks; nor does the 8 for new knots below.
void ResponseTable::refine(Knot& knot, double goal) const {
  if (knot.goal <= goal) return;
  knot.goal = goal;
  const double k = wavenumber_at(knot.place);
  goal /= std::max(coverage_.weight_of_wavenumber(k), 0.03);
  const std::size_t rates = coverage_.omegas.size();
  if (knot.solved.empty()) {
    const double decades = std::log10(std::abs(coverage_.rate(rates - 1) / coverage_.rate(0)));
    for (const std::size_t rate : spread_indices(rates, 3 + static_cast<std::size_t>(decades))) solve(knot, rate);
  }
  knot.fractions = fitted(knot, goal / 10);
  for (int passed = 0; passed < checks_in_a_row && knot.solved.size() < std::min(rates, max_solutions_of_knot);) {
    const std::size_t rate = next_rate(knot, passed == 1);
    solve(knot, rate);
    double miss = 0;
    for (std::size_t load = 0; load < knot.values.size(); ++load)
      miss =
          worse(miss, std::abs(knot.fractions[load](std::sqrt(coverage_.rate(rate))) / knot.values[load].back() - 1.0));
    passed = miss * coverage_.weight_of_rate(rate, k) <= goal ? passed + 1 : 0;
    if (passed == 0) knot.fractions = fitted(knot, goal / 10);
  }
  knot.refitted = fitted(knot, goal / 100);
}

std::vector<double> ResponseTable::missing_places(double goal) const {
  std::vector<std::vector<Ports>> values;
  values.reserve(coverage_.omegas.size());
  for (std::size_t n = 0; n < coverage_.omegas.size(); ++n) values.push_back(ratios(coverage_.rate(n), false));
  const auto gap = [&](std::size_t n) {
    return n > 0 && n < knots_.size() ? knots_[n].place - knots_[n - 1].place : INFINITY;
  };
  std::vector<double> places;
  for (std::size_t n = 1; n < knots_.size(); ++n) {
    const double middle = knots_[n].place - gap(n) / 2, k = wavenumber_at(middle);
    const Stencil fine = stencil(k, false), rough = stencil(k, true);
    double miss = 0;
    for (std::size_t rate = 0; rate < values.size(); ++rate) {
      const Ports good = interpolated(fine, values[rate]), cruder = interpolated(rough, values[rate]);
      for (std::size_t load = 0; load < good.size(); ++load)
        miss = worse(miss, coverage_.weight_of_rate(rate, k) * std::abs(over(cruder[load], good[load]) - 1.0));
    }
    // A polynomial through very uneven knots magnifies their errors.
    if (!(miss * coverage_.weight_of_wavenumber(k) <= goal) || gap(n) > 3 * std::min(gap(n - 1), gap(n + 1)))
      places.push_back(middle);
  }
  return places;
}

void ResponseTable::refine(double goal) {
  while (true) {
    parallel_for(std::ssize(knots_), [&](long n) { refine(knots_[n], goal); });
    const std::vector<double> places = missing_places(8 * goal);
    if (places.empty() || knots_.size() + places.size() > max_knots) return;
    for (const double place : places) knots_.push_back({place});
    std::sort(knots_.begin(), knots_.end(), [](const Knot& a, const Knot& b) { return a.place < b.place; });
  }
}

}  // namespace viscoheat
