#include "monte_carlo/processes/four_phonon_finder.hpp"

#include "algebra/quasi_random.hpp"

namespace viscoheat {
namespace {

/// The box's half-width is at most these shares of the top of the spectrum, and of the lowest partner. Two free
/// wavevectors make the density of these processes smooth, so the box need not be narrow against the mode itself.
constexpr double of_spectrum = 0.004, of_lowest_partner = 0.2;
constexpr std::size_t triples_at_once = 8;
/// A triple takes about this many combinations of its partners' bands, which gives each mode a few processes. A cell of
/// two atoms has no more. In a larger one, the second leg takes only some of its bands.
constexpr int band_combinations = 216;

}  // namespace

FourPhononFinder::FourPhononFinder(const CrystalTables& tables, const QuarticLayout& layout)
    : tables_(tables),
      bands_(tables.dynamics.bands),
      second_bands_(std::clamp((band_combinations - 1) / (bands_ * bands_) + 1, 1, bands_)),
      modes_(tables.dynamics),
      transform_(layout),
      contraction_(bands_) {}

void FourPhononFinder::select(const Search& search, long n, int band, int band2) {
  const double omega1 = search.point.frequency[band], omega2 = modes_.frequencies(3 * n)[band2];
  const double *third = modes_.frequencies(3 * n + 1), *fourth = modes_.frequencies(3 * n + 2);
  const double widest = of_spectrum * search.point.frequency[bands_ - 1];
  const auto consider = [&](std::uint16_t band3, std::uint16_t band4, Eigen::Array3d omega) {
    Eigen::Index highest = 0;
    const double top = std::max(omega1, omega.abs().maxCoeff(&highest)), detuning = omega1 + omega.sum();
    const double width = std::min(
        {widest, of_lowest_partner * std::min({omega2, third[band3], fourth[band4]}), tables_.widest_box(top)});
    if (!(std::abs(detuning) < width)) return;
    omega[highest] -= detuning;
    Resonance& resonance = resonances_.emplace_back(Resonance{1 / (2 * width), {}});
    for (int leg = 0; const int own : {band2, int{band3}, int{band4}}) {
      resonance.partners.at(leg) = {own, omega[leg], triples_[n].wavevectors.at(leg),
                                    modes_.velocity(3 * n + leg, own)};
      ++leg;
    }
    elements_.push_back({0, 0, static_cast<unsigned>(band), band3, band4});
  };
  resonances_.clear();
  elements_.clear();
  for (int band3 = 0; band3 < bands_; ++band3)
    for (const double second : {omega2, -omega2})
      for (const double signed_third : {third[band3], -third[band3]}) {
        const double rest = omega1 + second + signed_third;
        for (int band4 = 0; band4 < bands_ && fourth[band4] < std::abs(rest) + widest; ++band4)
          if (fourth[band4] > std::abs(rest) - widest)
            consider(band3, band4, {second, signed_third, -std::copysign(fourth[band4], rest)});
      }
}

// rate = (πħ²/8) |Φ|² δ / (ω₁ω₂ω₃ω₄)
void FourPhononFinder::add_triple(const Search& search, long n, const std::vector<long>& ends,
                                  ProcessesByBand& processes) {
  const PartnerTriple& triple = triples_[n];
  const ProcessKind kind = triple.lost.isZero(0) ? ProcessKind::normal : ProcessKind::umklapp;
  const double stride = 1.0 * bands_ / second_bands_, start = lot_of(subkey(subkey(search.key, 202), places_[n]));
  const double factor = search.spacing * stride * triple.weight * pi * hbar * hbar / 8;
  for (int taken = 0; taken < second_bands_; ++taken) {
    const int band2 = std::min(static_cast<int>(stride * (taken + start)), bands_ - 1);
    transform_.set_second_leg(n, modes_.polarisations(3 * n) + 2L * band2 * simd_padded(bands_));
    for (int band = 0; band < bands_; ++band) {
      if (places_[n] >= ends[band]) continue;
      select(search, n, band, band2);
      if (elements_.empty()) continue;
      const double* matrix = transform_.matrix(search.first_legs.polarisation(band));
      contraction_(matrix, matrix + transform_.matrix_length(), modes_.polarisations(3 * n + 1),
                   modes_.polarisations(3 * n + 2), elements_);
      for (std::size_t at = 0; at < elements_.size(); ++at) {
        const auto& [delta, legs] = resonances_[at];
        double frequencies = search.point.frequency[band];
        for (int leg = 0; leg < 3; ++leg) frequencies *= modes_.frequencies(3 * n + leg)[legs.at(leg).band];
        append_process(processes[band], kind, factor * delta * elements_[at].strength / frequencies, triple.lost,
                       {legs[0], legs[1], legs[2]});
      }
    }
  }
}

// The first triple has a random place, so that any number of pairs has its due on average.
void FourPhononFinder::find(const Search& search, long first, const std::vector<long>& ends,
                            ProcessesByBand& processes) {
  const double start = lot_of(subkey(search.key, 200));
  const auto place_of = [&](long index) {
    return static_cast<long>((static_cast<double>(index) + start) * search.spacing);
  };
  long index = 0;
  while (place_of(index) < first) ++index;
  for (const long end = std::ranges::max(ends); place_of(index) < end;) {
    triples_.clear();
    places_.clear();
    std::vector<std::array<Vector3, 3>> by_triple;
    std::vector<Vector3> wavevectors;
    for (; place_of(index) < end && triples_.size() < triples_at_once; ++index) {
      triples_.push_back(
          partner_triple(tables_.zone, tables_.densities, search.point.wavevector, subkey(search.key, 201), index));
      places_.push_back(place_of(index));
      for (const Vector3& q : by_triple.emplace_back(triples_.back().wavevectors)) wavevectors.push_back(q);
    }
    modes_.find(wavevectors);
    transform_.set_triples(by_triple);
    for (long n = 0; n < std::ssize(triples_); ++n) add_triple(search, n, ends, processes);
  }
}

}  // namespace viscoheat
