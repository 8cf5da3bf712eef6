#include "relaxon/accuracy.hpp"

#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

TEST(Components, AreNamedByCoefficientByIndicesOrByAxes) {
  const auto named = [](const char* text) { return components_text(parse_components(text)); };
  EXPECT_EQ(named("kappa"), "kappa_xx,kappa_yy,kappa_zz");
  EXPECT_EQ(named(" d_ZZ, mu_xzxz"), "mu_xzxz,D_zz");
  EXPECT_EQ(named("xy"), "kappa_xx,kappa_yy,mu_xxxx,mu_xyxy,mu_yxyx,mu_yyyy,D_xx,D_yy");
  EXPECT_TRUE(parse_components("kappa,mu,D").all());
  for (const char* wrong : {"", "kappa,", "kappa_xy", "mu_xx", "eta", "w"})
    EXPECT_THROW(parse_components(wrong), Error) << wrong;
}

}  // namespace
}  // namespace viscoheat::test
