// The small measures by which results are judged and summed up.
#include <gtest/gtest.h>

#include "algebra/spacing.hpp"
#include "boltzmann/device/iteration.hpp"
#include "comparison/first_dip.hpp"
#include "comparison/results.hpp"
#include "core/constants.hpp"
#include "layer/layer_basis.hpp"

namespace viscoheat::test {

// exp(−γt) cos ωt is lowest where tan ωt = −γ/ω.
TEST(FirstDip, OfADampedCosineIsExactAtAnyPace) {
  for (const double omega : {1e-3, 1e15})
    for (const double damping : {1e-6, 0.3, 3.0}) {
      const std::complex<double> rate = omega * std::complex(damping, 1.0);
      const double phase = pi - std::atan(damping), depth = -std::exp(-damping * phase) * std::cos(phase);
      EXPECT_NEAR(first_dip(ExponentialSum{{rate, std::conj(rate)}, {0.5, 0.5}}) / depth, 1, 1e-4) << damping;
    }
}

TEST(FirstDip, AfterASuddenFallIsAsShallowAsTheSignal) {
  const ExponentialSum signal{{1e6, 1.0}, {1.001, -0.001}};
  EXPECT_NEAR(first_dip(signal), 0.001, 1e-7);
  EXPECT_LE(first_dip(signal, evenly_until(15, 301)), 0.001);
  EXPECT_EQ(first_dip(ExponentialSum{{1e6, 1.0}, {0.999, 0.001}}), 0);
}

TEST(FirstDip, IsTheBottomOfTheFirstSwingAndNotOfARippleOrALaterOne) {
  const std::vector<double> values = {1, -0.1, -0.05, -0.3, 0.2, -0.6, 0};
  EXPECT_EQ(first_dip([&](double time) { return values.at(std::lround(time)); }, evenly_until(6, 7)), 0.3);
}

TEST(Errors, OneThatIsNotKnownIsNotForgotten) {
  const Comparison comparison{.specimen = Comparison::Specimen::grating, .sizes = {1}};
  Comparison::Point point{};
  point.answers[0].curve = {1, 0.5, 0.2};
  point.answers[1].curve = {0, NAN, 0.2};
  EXPECT_TRUE(std::isnan(comparison.error_of(HeatLaw::viscous, point)));
  EXPECT_TRUE(std::isnan(rank_error(0.1, NAN)));
  EXPECT_TRUE(std::isnan(ErrorBudget{.discretisation = 0.1, .grazing = NAN}.total()));
  EXPECT_TRUE(std::isnan(refinement_error(0.1, NAN)));
  EXPECT_TRUE(std::isnan(ExponentialSum{{NAN}, {1.0}}(1)));
}

TEST(LayerGains, AreTakenUntilTheyAreEnoughOrUsedUp) {
  const std::vector<double> gains = {3, 1, 4, 8, 5, 7, 2, 6};
  EXPECT_EQ(least_gain_to_add(gains, 22, 6), 6);
  EXPECT_EQ(least_gain_to_add(gains, 100, 6), 1);
}

}  // namespace viscoheat::test
