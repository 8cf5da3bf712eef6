#include "monte_carlo/processes/process_finder.hpp"

#include <omp.h>

#include <algorithm>

namespace viscoheat {
namespace {

// The half-width of the box that stands for δ is the least of some shares, and of `widest_box`. A wider box has more
// processes, and a bias that goes as the square of its width.
/// Of the shorter partner, times the slope of the detuning. This makes it a thin shell, however flat the bands are.
constexpr double of_wavevector = 0.04;
/// Of the lowest frequency, lest a long wave seem to scatter where it cannot.
constexpr double of_lowest = 0.2;
/// For isotopes, of the mode's frequency, whose fourth power their rate has. The second is for a band without slope.
constexpr double most_of_own = 0.05, least_of_own = 1e-5;

/// So many pairs are diagonalised at a time that their modes about fill a core's cache.
long pairs_at_once(long bands) {
  return std::clamp(20'000 / (bands * bands), 16L, 128L) / max_simd_width * max_simd_width;
}

}  // namespace

ProcessFinder::ProcessFinder(const CrystalTables& tables)
    : tables_(tables),
      bands_(tables.dynamics.bands),
      modes_(tables.dynamics),
      transform_(tables.crystal.structure, tables.layout),
      contraction_(bands_) {
  if (tables.quartic) four_phonons_.emplace(tables, *tables.quartic);
}

void ProcessFinder::set_point(const IrreduciblePoint& point) {
  constexpr double first_spacing = 16;  // for a pilot that knows nothing yet
  spacing_ = first_spacing;
  point_ = &point;
  transform_.set_first_point(point.wavevector, point);
}

/// Takes the next pairs from the index `first` on, but none from `end` on. Returns the index after them.
long ProcessFinder::set_partners(const Partners& partners, long first, long end) {
  pairs_.clear();
  indices_.clear();
  for (; first < end && std::ssize(pairs_) < pairs_at_once(bands_); ++first)
    if (const std::optional<PartnerPair> pair = partners[first]) {
      pairs_.push_back(*pair);
      indices_.push_back(first);
    }
  const long count = std::ssize(pairs_);
  if (count == 0) return first;
  wavevectors_.resize(2 * count);
  for (long n = 0; n < count; ++n) {
    wavevectors_[n] = pairs_[n].second;
    wavevectors_[count + n] = pairs_[n].third;
  }
  modes_.find(wavevectors_);
  transform_.set_second_points(std::span(wavevectors_).first(count));

  // Partners are far more than points, and so find an instability that fills little of the zone.
  constexpr double rounding = 0.01;
  for (long n = 0; n < 2 * count; ++n)
    if (const Vector3& q = wavevectors_[n]; modes_.frequencies(n)[0] < -rounding * modes_.frequencies(n)[bands_ - 1])
      check_stability({0, {}, {{modes_at(tables_.crystal, q), 1, q, Matrix3::Zero()}}}, {q}, tables_.crystal.structure,
                      0);
  return first;
}

/// Appends the resonances of a pair, and the elements that will give their |Φ|².
void ProcessFinder::select(int band, int pair) {
  const long other = std::ssize(pairs_) + pair;
  const double *second = modes_.frequencies(pair), *third = modes_.frequencies(other), omega1 = point_->frequency[band];
  const PartnerPair& partners = pairs_[pair];
  const auto consider = [&](std::uint16_t band2, std::uint16_t band3, double sign2, double sign3) {
    const double omega2 = second[band2], omega3 = third[band3], detuning = omega1 + sign2 * omega2 + sign3 * omega3;
    const Vector3 velocity2 = modes_.velocity(pair, band2), velocity3 = modes_.velocity(other, band3);
    const double slope_square = (sign2 * velocity2 - sign3 * velocity3).squaredNorm();
    const double length_square = std::min(partners.second.squaredNorm(), partners.third.squaredNorm());
    const double width = std::min({of_wavevector * std::sqrt(slope_square * length_square),
                                   of_lowest * std::min({omega1, omega2, omega3}),
                                   tables_.widest_box(std::max({omega1, omega2, omega3}))});
    if (!(std::abs(detuning) < width)) return;
    // The higher of the two partners takes up the detuning.
    resonances_.push_back({static_cast<float>(partners.weight / (2 * width)),
                           {band2, sign2 * omega2 - (omega2 > omega3 ? detuning : 0), partners.second, velocity2},
                           {band3, sign3 * omega3 - (omega2 > omega3 ? 0 : detuning), partners.third, velocity3}});
    elements_.push_back({0, static_cast<unsigned>(pair), static_cast<unsigned>(band), band2, band3});
  };
  // The third frequencies that lie near the sum, and near the difference, are each a stretch of a sorted list.
  for (int band2 = 0, above = 0; band2 < bands_; ++band2) {
    const double omega2 = second[band2], sum = omega1 + omega2, difference = std::abs(omega1 - omega2);
    const double widest = std::min(of_lowest * std::min(omega1, omega2), tables_.widest_box(1.03 * sum));
    while (above < bands_ && third[above] < sum - widest) ++above;
    for (int band3 = above; band3 < bands_ && third[band3] < sum + widest; ++band3) consider(band2, band3, 1, -1);
    int below = 0;
    for (int band3 = 0; band3 < bands_; ++band3) below += static_cast<int>(third[band3] < difference - widest);
    for (int band3 = below; band3 < bands_ && third[band3] < difference + widest; ++band3)
      consider(band2, band3, -1, omega2 > omega1 ? 1 : -1);
  }
}

// rate = (πħ/4) |Φ|² δ / (ω₁ω₂ω₃)
void ProcessFinder::add_three_phonon(int band, int pairs, ProcessList& processes) {
  std::vector<int> resonant;
  std::vector<std::size_t> starts = {0};
  resonances_.clear();
  elements_.clear();
  for (int pair = 0; pair < pairs; ++pair) {
    select(band, pair);
    if (elements_.size() == starts.back()) continue;
    resonant.push_back(pair);
    starts.push_back(elements_.size());
  }
  if (resonant.empty()) return;
  transform_.sum(band, resonant);
  for (long n = 0; n < std::ssize(resonant); ++n) {
    const long second = resonant[n], third = std::ssize(pairs_) + second;
    const double* matrix = transform_.matrix(n);
    contraction_(matrix, matrix + tables_.layout.matrix_length, modes_.polarisations(second),
                 modes_.polarisations(third), std::span(elements_).subspan(starts[n], starts[n + 1] - starts[n]));
    const Vector3& lost = pairs_[second].lost;
    for (std::size_t at = starts[n]; at < starts[n + 1]; ++at) {
      const auto& [weight, leg2, leg3] = resonances_[at];
      const double frequencies =
          point_->frequency[band] * modes_.frequencies(second)[leg2.band] * modes_.frequencies(third)[leg3.band];
      append_process(processes, lost.isZero(0) ? ProcessKind::normal : ProcessKind::umklapp,
                     weight * pi * hbar / 4 * elements_[at].strength / frequencies, lost, {leg2, leg3});
    }
  }
}

/// Σ_b g_b |ε₁b·ε₂b|², for a second leg that is written as if it came in.
double ProcessFinder::isotope_overlap(const double* first, const double* second) const {
  const long padded = simd_padded(bands_);
  double sum = 0;
  for (const Atom& atom : tables_.crystal.structure.atoms) {
    const auto a = Vector3::Map(first), b = Vector3::Map(first + padded);
    const auto c = Vector3::Map(second), d = Vector3::Map(second + padded);
    sum += atom.mass_variance * (std::pow(a.dot(c) - b.dot(d), 2) + std::pow(a.dot(d) + b.dot(c), 2));
    first += 3;
    second += 3;
  }
  return sum;
}

// rate = (π/2) ω² overlap δ. Both wavevectors of a pair serve as the partner.
void ProcessFinder::add_isotopes(int band, int pairs, ProcessList& processes) {
  const double omega = point_->frequency[band];
  for (int pair = 0; pair < pairs; ++pair)
    for (const long leg : {1L * pair, std::ssize(pairs_) + pair})
      for (int other = 0; other < bands_; ++other) {
        const double detuning = std::abs(modes_.frequencies(leg)[other] - omega);
        if (detuning >= most_of_own * omega) continue;
        const double width = std::clamp(of_wavevector * wavevectors_[leg].norm() * modes_.velocity(leg, other).norm(),
                                        least_of_own * omega, most_of_own * omega);
        if (detuning >= width) continue;
        const double overlap = isotope_overlap(transform_.polarisation(band),
                                               modes_.polarisations(leg) + 2L * other * simd_padded(bands_));
        if (overlap == 0) continue;
        const double rate = pi / 2 * omega * omega * overlap * pairs_[pair].weight / (2 * width);
        append_process(processes, ProcessKind::isotope, rate, point_->wavevector + wavevectors_[leg],
                       {{other, -omega, wavevectors_[leg], modes_.velocity(leg, other)}});
      }
}

void ProcessFinder::find(std::uint64_t key, long first, const std::vector<long>& ends, ProcessesByBand& processes) {
  if (four_phonons_) four_phonons_->find({*point_, transform_, key, spacing_}, first, ends, processes);
  const Partners partners(tables_.zone, tables_.densities, point_->wavevector, key);
  for (const long end = std::ranges::max(ends); first < end;) {
    first = set_partners(partners, first, end);
    for (int band = 0; band < bands_; ++band) {
      const auto pairs = static_cast<int>(std::ranges::lower_bound(indices_, ends[band]) - indices_.begin());
      add_three_phonon(band, pairs, processes[band]);
      add_isotopes(band, pairs, processes[band]);
    }
  }
}

Finders::Finders(const CrystalTables& tables) : tables_(tables), finders_(omp_get_max_threads()) {}

ProcessFinder& Finders::at(const IrreduciblePoint& point) {
  std::optional<ProcessFinder>& finder = finders_[omp_get_thread_num()];
  if (!finder) finder.emplace(tables_);
  finder->set_point(point);
  return *finder;
}

}  // namespace viscoheat
