// Processes of four phonons, against plain sums over the crystal's terms, and against what they must conserve.
#include <Eigen/Geometry>
#include <complex>

#include "algebra/quasi_random.hpp"
#include "monte_carlo/crystals.hpp"
#include "monte_carlo/processes/pilot.hpp"
#include "support/expect.hpp"
#include "support/retold.hpp"

namespace viscoheat::test {
namespace {

Crystal quartic_springs(const Crystal& springs) {
  std::mt19937 random(5);
  Crystal crystal = with_fourth_order(springs, random);
  crystal.quartic = merged(crystal.quartic, {});
  return crystal;
}

/// (πħ²/8) |Φ|² / (ω₁ω₂ω₃ω₄)
double plain_quartet(const Crystal& crystal, const std::array<Leg, 4>& legs) {
  std::array<IrreduciblePoint, 4> points;
  double factor = pi * hbar * hbar / 8;
  for (int leg = 0; leg < 4; ++leg) {
    points.at(leg) = plain_modes(crystal, legs.at(leg).wavevector);
    factor /= points.at(leg).frequency[legs.at(leg).band];
  }
  std::complex<double> sum = 0;
  for (const ForceTerm<4>& term : crystal.quartic)
    for (int n = 0; n < term.components; ++n) {
      std::complex<double> product = term.value(n);
      for (int leg = 0; leg < 4; ++leg) {
        const auto& [atom, cell] = term.legs.at(leg);
        product *= points.at(leg).polarisation(3 * atom + direction_of(leg, n, 4), legs.at(leg).band) *
                   std::polar(1 / std::sqrt(crystal.structure.atoms[atom].mass),
                              legs.at(leg).wavevector.dot(crystal.structure.lattice * cell.cast<double>()));
      }
      sum += product;
    }
  return factor * std::norm(sum);
}

/// The processes of four phonons at one point, with a triple for every pair.
struct FoundQuartets {
  FoundQuartets(const Crystal& crystal, long triples, double coldest = 300, double hottest = 300)
      : tables(crystal, {Matrix3::Identity(), -Matrix3::Identity()}, coldest, hottest, true),
        point{modes_at(tables.crystal, wavevector(), 0), 1, wavevector(), Matrix3::Zero()},
        lists(point.bands()) {
    PointTransform first_legs(tables.crystal.structure, tables.layout);
    first_legs.set_first_point(point.wavevector, point);
    FourPhononFinder(tables, tables.quartic.value())
        .find({point, first_legs, key, 1}, 0, std::vector<long>(point.bands(), triples), lists);
  }

  Vector3 wavevector() const { return tables.zone.basis() * Vector3(0.21, -0.13, 0.3); }

  static constexpr std::uint64_t key = 3;
  CrystalTables tables;
  IrreduciblePoint point;
  ProcessesByBand lists;
};

// All processes are of one triple. Those with a long wave have narrower boxes, and are passed over.
TEST(FourPhonons, AnElementEqualsThePlainSumOverTheTerms) {
  for (const Crystal& springs : {polar_crystal(), spring_crystal("-3").crystal}) {
    const FoundQuartets found(quartic_springs(springs), 1);
    const int bands = found.point.bands();
    const double weight =
        partner_triple(found.tables.zone, found.tables.densities, found.point.wavevector, subkey(found.key, 201), 0)
            .weight;
    const double stride = 1.0 * bands / std::min(bands, 215 / (bands * bands) + 1);
    int count = 0;
    for (int band = 0; band < bands; ++band)
      for (const SampledProcess& process : processes_in(found.lists[band])) {
        const Leg first = leg_of(found.point, band);
        const std::array legs = {first, process.partner(0, first), process.partner(1, first),
                                 process.partner(2, first)};
        const double width = 0.004 * found.point.frequency[bands - 1];
        if (std::ranges::any_of(legs, [&](const Leg& leg) { return std::abs(leg.frequency) < 6 * width; })) continue;
        EXPECT_NEAR(process.rate * 2 * width / (weight * stride * plain_quartet(found.tables.crystal, legs)), 1, 2e-3);
        ++count;
      }
    EXPECT_GT(count, 10);
  }
}

TEST(FourPhonons, NormalOnesKeepMomentumAndSoLeaveDAsItWas) {
  const FoundQuartets found(quartic_springs(spring_crystal("-1").crystal), 40);
  const ModeToSample mode{leg_of(found.point, 2), 1, AtAnchors::Zero()};
  ProcessList normal;
  for (const SampledProcess& process : processes_in(found.lists[mode.band])) {
    Vector3 sum = mode.wavevector;
    for (int n = 0; n < 3; ++n) {
      const Leg partner = process.partner(n, mode);
      sum += partner.wavevector;
      EXPECT_LT(found.tables.zone.extent(partner.wavevector), 1 + 1e-5);
      EXPECT_NEAR(std::abs(partner.frequency),
                  modes_at(found.tables.crystal, partner.wavevector).frequency[partner.band],
                  0.0041 * found.point.frequency[5]);
    }
    EXPECT_EQ(sum.norm() < 1e-5 * mode.wavevector.norm(), process.kind == ProcessKind::normal);
    if (process.kind == ProcessKind::normal) process.append_to(normal);
  }
  Tally of_normal(mode, 1), of_all(mode, 1);
  of_normal.add(found.tables.importance, mode, normal, 40);
  of_all.add(found.tables.importance, mode, found.lists[mode.band], 40);
  EXPECT_GT(of_normal.whole[0], 0.05 * of_all.whole[0]);
  EXPECT_EQ(of_normal.friction.abs().maxCoeff(), 0);
  EXPECT_GT(of_all.friction.minCoeff(), 0);
}

TEST(FourPhonons, TheirRateGrowsAsTheSquareOfTheTemperatureWhenHot) {
  const FoundQuartets found(quartic_springs(spring_crystal("-1").crystal), 100, 3000, 30'000);
  for (int band = 0; band < found.point.bands(); ++band) {
    const ModeToSample mode{leg_of(found.point, band), 1, AtAnchors::Zero()};
    Tally tally(mode, 1);
    tally.add(found.tables.importance, mode, found.lists[band], 100);
    EXPECT_NEAR(tally.whole[anchor_count - 1] / tally.whole[0], 100, 0.5);
  }
}

TEST(LongFourPhonons, ATurnedCrystalGivesTheSame) {
  std::mt19937 random(3);
  const Matrix3 rotation = Eigen::AngleAxisd(0.7, Vector3(1, 2, 3).normalized()).toRotationMatrix();
  const Crystal crystal = quartic_springs(spring_crystal("6/mmm").crystal);
  RelaxonSettings settings = settings_of(300, "v / 1e-6");
  const Coefficients without = coefficients_of(sampled(crystal, settings, {0.04, 3}));
  settings.four_phonons = true;
  const Coefficients first = coefficients_of(sampled(crystal, settings, {0.04, 1})),
                     second = coefficients_of(sampled(retold(crystal, rotation, random), settings, {0.04, 2}));
  const double error = std::hypot(first.errors[0].conductivity.norm(), second.errors[0].conductivity.norm());
  EXPECT_LT((rotated(first.materials[0].conductivity, rotation) - second.materials[0].conductivity).norm(), 2 * error);
  EXPECT_GT((without.materials[0].conductivity - first.materials[0].conductivity).norm(), 5 * error);
}

}  // namespace
}  // namespace viscoheat::test
