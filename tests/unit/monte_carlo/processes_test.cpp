// The processes of one point, against plain sums over the crystal's terms with the modes of `modes_at`.
#include <complex>
#include <numeric>

#include "algebra/quasi_random.hpp"
#include "monte_carlo/crystals.hpp"
#include "monte_carlo/processes/process_finder.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

using Eigen::MatrixXcd;

/// Φ(j, k), with the first leg contracted and the masses divided out.
MatrixXcd plain_transform(const Crystal& crystal, const IrreduciblePoint& first, int band, const Vector3& second) {
  const Structure& structure = crystal.structure;
  const Vector3 third = -first.wavevector - second;
  MatrixXcd sum = MatrixXcd::Zero(first.bands(), first.bands());
  for (const ForceTerm<3>& term : crystal.cubic) {
    const int i = term.legs[0].atom, j = term.legs[1].atom, k = term.legs[2].atom;
    const double angle = second.dot(structure.lattice * term.legs[1].cell.cast<double>()) +
                         third.dot(structure.lattice * term.legs[2].cell.cast<double>());
    const std::complex<double> factor =
        std::polar(1 / std::sqrt(structure.atoms[i].mass * structure.atoms[j].mass * structure.atoms[k].mass), angle);
    for (int c = 0; c < 27; ++c)
      sum(3 * j + c / 3 % 3, 3 * k + c % 3) += factor * term.value(c) * first.polarisation(3 * i + c / 9, band);
  }
  return sum;
}

/// Three modes that come in or go out, whether or not they conserve energy.
struct PlainTriplet {
  std::array<int, 2> bands;
  std::array<double, 3> frequencies;  // negative for one that goes out
  std::array<Vector3, 2> velocities;
  double strength;  // (πħ/4) |Φ|² / (ω₁ω₂ω₃)

  double detuning() const { return frequencies[0] + frequencies[1] + frequencies[2]; }
};

std::vector<PlainTriplet> plain_triplets(const Crystal& crystal, const IrreduciblePoint& first, int band,
                                         const IrreduciblePoint& second, const IrreduciblePoint& third) {
  const MatrixXcd elements = second.polarisation.transpose()
                                 .lazyProduct(plain_transform(crystal, first, band, second.wavevector))
                                 .eval()
                                 .lazyProduct(third.polarisation);
  std::vector<PlainTriplet> triplets;
  for (int j = 0; j < first.bands(); ++j)
    for (int k = 0; k < first.bands(); ++k)
      for (const auto& [sign2, sign3] : {std::pair(1, -1), std::pair(-1, 1), std::pair(-1, -1)}) {
        const double omega1 = first.frequency[band], omega2 = second.frequency[j], omega3 = third.frequency[k];
        triplets.push_back({{j, k},
                            {omega1, sign2 * omega2, sign3 * omega3},
                            {second.velocity.col(j), third.velocity.col(k)},
                            pi * hbar / 4 * std::norm(elements(j, k)) / (omega1 * omega2 * omega3)});
      }
  return triplets;
}

/// (π/2) ω² Σ g |ε₁·ε₂|²
double isotope_strength(const Crystal& crystal, const IrreduciblePoint& first, int band, const IrreduciblePoint& second,
                        int other) {
  double overlap = 0;
  for (long atom = 0; atom < crystal.structure.size(); ++atom) {
    std::complex<double> product = 0;
    for (long row = 3 * atom; row < 3 * atom + 3; ++row)
      product += first.polarisation(row, band) * second.polarisation(row, other);
    overlap += crystal.structure.atoms[atom].mass_variance * std::norm(product);
  }
  return pi / 2 * std::pow(first.frequency[band], 2) * overlap;
}

Vector3 some_wavevector(const Zone& zone, std::uint64_t key, long index) {
  const Vector3 q = zone.basis() * sobol_point(key, index);
  return q - zone.excess(q);
}

constexpr double process_temperature = 100;  // K

/// The processes that the finder gives for one point, beside all that is needed to find them plainly.
struct FoundProcesses {
  FoundProcesses(const Crystal& crystal, const std::vector<long>& ends)
      : tables(crystal, {Matrix3::Identity(), -Matrix3::Identity()}, process_temperature, process_temperature),
        first(plain_modes(tables.crystal, tables.zone.basis() * Vector3(0.21, -0.13, 0.3))),
        lists(first.bands()) {
    const IrreduciblePoint point{modes_at(tables.crystal, first.wavevector, 0), 1, first.wavevector, Matrix3::Zero()};
    ProcessFinder finder(tables);
    finder.set_point(point);
    // In two goes, as the scouting does.
    finder.find(key, 0, std::vector<long>(ends.size(), 20), lists);
    finder.find(key, 20, ends, lists);
    for (const ProcessList& list : lists) by_band.push_back(processes_in(list));
  }

  static constexpr std::uint64_t key = 7;
  CrystalTables tables;
  IrreduciblePoint first;
  ProcessesByBand lists;
  std::vector<std::vector<SampledProcess>> by_band;
};

/// Half the width of the box that stands for δ.
double box_width(const PlainTriplet& triplet, const PartnerPair& pair) {
  const Eigen::Array3d omega = Eigen::Array3d::Map(triplet.frequencies.data());
  const Vector3 slope =
      std::copysign(1.0, omega[1]) * triplet.velocities[0] - std::copysign(1.0, omega[2]) * triplet.velocities[1];
  return std::min({0.04 * slope.norm() * std::min(pair.second.norm(), pair.third.norm()), 0.2 * omega.abs().minCoeff(),
                   std::max(0.25 * boltzmann * process_temperature / hbar, 0.025 * omega.abs().maxCoeff())});
}

TEST(SampledProcess, GivesBackAnyNumberOfLegsWhoseSharesAddUpToOne) {
  const std::array<Leg, 4> legs = {{{0, 3, {1, 0, 2}, {900, 0, 0}},
                                    {5, -7, {0, 4, 1}, {0, 20, 0}},
                                    {2, 6, {3, 1, 1}, {0, 0, 300}},
                                    {1, -2, {4, -5, 4}, {50, 50, 0}}}};
  const Vector3 lost(8, 0, 8);
  const auto s = [](double frequency) { return 1 / frequency; };
  double shares = 0;
  for (int first = 0; first < 4; ++first) {
    const auto leg = [&](int n) { return legs.at((first + n) % 4); };
    ProcessList list;
    append_process(list, ProcessKind::isotope, 5, leg(0).wavevector, {{4, -leg(0).frequency, {0, 0, 0}, {1, 2, 3}}});
    append_process(list, ProcessKind::umklapp, 0.25, lost, {leg(1), leg(2), leg(3)});
    const std::vector<SampledProcess> processes = processes_in(list);
    ASSERT_EQ(processes.size(), 2);
    ASSERT_EQ(processes[1].partners(), 3);
    for (int n = 0; n < 3; ++n) {
      const Leg found = processes[1].partner(n, leg(0)), given = leg(1 + n);
      EXPECT_TRUE(found.band == given.band && found.frequency == given.frequency &&
                  found.wavevector == given.wavevector && found.velocity == given.velocity);
    }
    const double own = s(std::abs(leg(0).frequency));
    EXPECT_DOUBLE_EQ(processes[0].linewidth(leg(0), own, s), 5);
    EXPECT_DOUBLE_EQ(processes[1].linewidth(leg(0), own, s) * own * own, 0.25 / (3 * 7 * 6 * 2));
    shares += processes[1].share(leg(0));
  }
  EXPECT_DOUBLE_EQ(shares, 1);
}

// A pair stands for both of its orders, so its weights integrate a smooth function over half the zone.
TEST(Partners, TheirWeightsIntegrateOverTheZoneForLongAndShortWaves) {
  const Crystal& crystal = spring_crystal("6/mmm").crystal;
  const CrystalTables tables(crystal, rotations_of(laue_group(space_group(crystal.structure), Vector3i::Ones())), 5,
                             300);
  const Vector3 cell = crystal.structure.lattice.col(0);
  for (const double scale : {0.02, 0.3, 1.0}) {
    constexpr int count = 1 << 15;
    const Vector3 point = scale * some_wavevector(tables.zone, 4, 1);
    const Partners partners(tables.zone, tables.densities, point, 9);
    double volume = 0, wave = 0;
    for (int n = 0; n < count; ++n)
      if (const std::optional<PartnerPair> pair = partners[n]) {
        volume += 2 * pair->weight / count;
        wave += pair->weight * (std::cos(pair->second.dot(cell)) + std::cos(pair->third.dot(cell))) / count;
      }
    EXPECT_NEAR(volume, 1, 0.01) << scale;
    EXPECT_NEAR(wave, 0, 0.01) << scale;
  }
}

TEST(PointTransform, EqualsThePlainSumOverTheTerms) {
  for (const char* laue_class : {"-1", "6/mmm", "-3", "m-3"}) {
    const Crystal& crystal = spring_crystal(laue_class).crystal;
    const Zone zone(crystal.structure.reciprocal(), {Matrix3::Identity(), -Matrix3::Identity()});
    const CubicLayout layout(crystal);
    PointTransform transform(crystal.structure, layout);
    const std::vector<int> chosen = {4, 0, 3};
    std::vector<Vector3> seconds(5);
    for (long point = 1; point <= 2; ++point) {
      const IrreduciblePoint first = plain_modes(crystal, some_wavevector(zone, 1, point));
      for (long n = 0; n < 5; ++n) seconds[n] = some_wavevector(zone, 1 + point, n);
      transform.set_first_point(first.wavevector, modes_at(crystal, first.wavevector, 0));
      transform.set_second_points(seconds);
      for (const int band : {layout.bands - 1, 0, 4, 0}) {
        transform.sum(band, chosen);
        for (long n = 0; n < std::ssize(chosen); ++n) {
          const double *real = transform.matrix(n), *imaginary = real + layout.matrix_length;
          MatrixXcd found(layout.bands, layout.bands);
          for (long at = 0; at < found.size(); ++at)
            found(at / layout.bands, at % layout.bands) = {real[at], imaginary[at]};
          EXPECT_LT(relative_error(found, plain_transform(crystal, first, band, seconds[chosen[n]])), 1e-12)
              << laue_class;
        }
      }
    }
  }
}

TEST(ProcessFinder, FindsEveryTripletInTheBoxWithItsLegsAndItsRate) {
  for (const char* laue_class : {"-1", "-3"}) {
    const Crystal& springs = spring_crystal(laue_class).crystal;
    std::vector<long> ends(3L * springs.structure.size(), 300);
    ends[1] = 150;
    const FoundProcesses found(springs, ends);
    const Crystal& crystal = found.tables.crystal;
    const Partners partners(found.tables.zone, found.tables.densities, found.first.wavevector, found.key);
    std::vector<long> counts(ends.size(), 0);
    for (long n = 0; n < ends[0]; ++n) {
      const std::optional<PartnerPair> drawn = partners[n];
      if (!drawn) continue;
      const PartnerPair& pair = *drawn;
      const IrreduciblePoint second = plain_modes(crystal, pair.second), third = plain_modes(crystal, pair.third);
      const Vector3 lost = found.first.wavevector + pair.second + pair.third;
      for (int band = 0; band < found.first.bands(); ++band)
        for (const PlainTriplet& triplet : plain_triplets(crystal, found.first, band, second, third)) {
          const double width = box_width(triplet, pair);
          if (n >= ends[band] || std::abs(triplet.detuning()) >= width) continue;
          ++counts[band];
          const Leg mode = leg_of(found.first, band);
          const auto is_same = [&](const SampledProcess& process) {
            if (process.kind != (lost.norm() < 1 ? ProcessKind::normal : ProcessKind::umklapp)) return false;
            for (int side = 0; side < 2; ++side)
              if (const Leg leg = process.partner(side, mode);
                  leg.band != triplet.bands.at(side) ||
                  !leg.wavevector.isApprox(side == 0 ? pair.second : pair.third, 1e-5) ||
                  !leg.velocity.isApprox(triplet.velocities.at(side), 1e-5) ||
                  std::abs(leg.frequency - triplet.frequencies.at(1 + side)) > width)
                return false;
            return process.partners() == 2 && (process.lost() - lost).norm() < 1e4 &&
                   std::abs(process.rate / (pair.weight * triplet.strength / (2 * width)) - 1) < 1e-5;
          };
          EXPECT_EQ(std::ranges::count_if(found.by_band[band], is_same), 1) << laue_class << " " << n << " " << band;
        }
    }
    for (int band = 0; band < found.first.bands(); ++band)
      EXPECT_EQ(std::ranges::count_if(found.by_band[band],
                                      [](const SampledProcess& one) { return one.kind != ProcessKind::isotope; }),
                counts[band]);
    EXPECT_GT(std::reduce(counts.begin(), counts.end()), 200);
  }
}

TEST(ProcessFinder, AnIsotopeSendsAModeIntoOneOfItsOwnFrequency) {
  const FoundProcesses found(spring_crystal("-1").crystal, std::vector<long>(6, 100));
  int count = 0;
  for (int band = 0; band < 6; ++band)
    for (const SampledProcess& process : found.by_band[band]) {
      if (process.kind != ProcessKind::isotope) continue;
      ASSERT_EQ(process.partners(), 1);
      const Leg leg = process.partner(0, leg_of(found.first, band));
      const Modes other = modes_at(found.tables.crystal, leg.wavevector, 0);
      EXPECT_EQ(leg.frequency, -found.first.frequency[band]);
      EXPECT_NEAR(other.frequency[leg.band] / found.first.frequency[band], 1, 0.05);
      EXPECT_LT((leg.velocity - other.velocity.col(leg.band)).norm(), 1e-4 * other.velocity.norm());
      EXPECT_LE(found.tables.zone.extent(leg.wavevector), 1 + 1e-6);
      ++count;
    }
  EXPECT_GT(count, 100);
}

// The plain sum knows nothing of the partners' density or of the box: its wavevectors are even, and its δ a Gaussian.
// Those leave it a few percent of noise and bias.
TEST(ProcessFinder, ItsRatesAddUpToTheLinewidthsOfTheGoldenRule) {
  constexpr long partners = 40'000, even_points = 5000;
  const FoundProcesses found(spring_crystal("-1").crystal, std::vector<long>(6, partners));
  const Crystal& crystal = found.tables.crystal;
  const IrreduciblePoint& first = found.first;
  const double smearing = 0.006 * first.frequency[5];
  const auto delta = [&](double x) {
    return std::exp(-std::pow(x / smearing, 2) / 2) / (smearing * std::sqrt(2 * pi));
  };
  const auto s = [](double frequency) { return fluctuation(std::abs(frequency), process_temperature); };
  Vector3 plain = Vector3::Zero(), sampled = Vector3::Zero();  // for each kind, summed over the bands
  for (long n = 0; n < even_points; ++n) {
    const Vector3 q = some_wavevector(found.tables.zone, 3, n), lost = found.tables.zone.excess(first.wavevector + q);
    const IrreduciblePoint second = plain_modes(crystal, q), third = plain_modes(crystal, lost - first.wavevector - q);
    for (int band = 0; band < 6; ++band) {
      // The pairs are ordered, so each carries a half.
      for (const PlainTriplet& triplet : plain_triplets(crystal, first, band, second, third))
        if (const auto [omega1, omega2, omega3] = triplet.frequencies; std::abs(triplet.detuning()) < 5 * smearing)
          plain[lost.isZero() ? 0 : 1] +=
              triplet.strength * delta(triplet.detuning()) * s(omega2) * s(omega3) / s(omega1) / 2;
      for (int other = 0; other < 6; ++other)
        plain[2] += isotope_strength(crystal, first, band, second, other) *
                    delta(first.frequency[band] - second.frequency[other]);
    }
  }
  for (int band = 0; band < 6; ++band)
    for (const SampledProcess& process : found.by_band[band])
      sampled[static_cast<int>(process.kind)] += process.linewidth(leg_of(first, band), s(first.frequency[band]), s);
  for (int kind = 0; kind < 3; ++kind)
    EXPECT_NEAR(sampled[kind] / partners / (plain[kind] / even_points), 1, 0.05) << kind;
}

}  // namespace
}  // namespace viscoheat::test
