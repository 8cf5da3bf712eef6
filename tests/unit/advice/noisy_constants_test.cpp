// What an error of the third order does to the scattering.
#include "advice/noisy_constants.hpp"

#include "support/expect.hpp"
#include "support/springs.hpp"
#include "support/warnings.hpp"

namespace viscoheat::test {

TEST(NoisyConstants, RatesGoAsTheSquareOfTheConstantsAndATenthDrawsAWarning) {
  Crystal crystal = spring_crystal("m-3m").crystal;
  for (Atom& atom : crystal.structure.atoms) atom.mass_variance = 0;
  for (const double share : {0.03, 0.2}) {
    ForceTerms<3> error = crystal.cubic;
    for (ForceTerm<3>& term : error) term.value *= share;
    EXPECT_NEAR(scattering_error(crystal, {error}), 1 - std::pow(1 + share, -2), 1e-5);
    Warnings warnings;
    report_noisy_constants(crystal, {error}, warnings);
    EXPECT_EQ(warnings.mention("displace the atoms further"), share > 0.1);
  }
}

}  // namespace viscoheat::test
