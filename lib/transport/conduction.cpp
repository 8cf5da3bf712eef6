#include "transport/conduction.hpp"

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

Conduction parse_conduction(std::string_view text) {
  for (const Conduction conduction : {Conduction::total, Conduction::diffusive})
    if (lower_case(trim(text)) == name_of(conduction)) return conduction;
  fail("{} is neither total nor diffusive", excerpt(text));
}

std::string name_of(Conduction conduction) { return conduction == Conduction::diffusive ? "diffusive" : "total"; }

Medium with_conduction(Medium medium, int dimension, Conduction conduction) {
  if (conduction != Conduction::diffusive) return medium;
  const Matrix3 rounding = 1e-9 * medium.conductivity;
  medium.conductivity -= medium.drift_conductivity(dimension);
  // In a grey gas the drift carries all of κ, and the sign of what is left is chance.
  if (medium.conductivity.allFinite() && least_eigenvalue(medium.conductivity, dimension) <= 0)
    medium.conductivity += rounding;
  if (!medium.conductivity.allFinite() || !(least_eigenvalue(medium.conductivity, dimension) > 0))
    fail(
        "the diffusive conductivity is not positive at {:g} K, since the drift alone conducts more than κ: use total, "
        "or a larger size or grain size",
        medium.temperature);
  return medium;
}

// Closed contacts suit the example crystals, in which at most 0.76 of κ drifts, and open ones a grey gas, in which all
// does.
Matrix3 open_directions(const Medium& medium, int dimension) {
  constexpr double nearly_all = 0.9;
  return medium.drift_conductivity(dimension) - nearly_all * medium.conductivity;
}

Medium between_walls(Medium medium, int dimension, const Matrix3& ballistic, double size) {
  if (std::isinf(size)) return medium;
  Matrix3 limit = Matrix3::Identity();
  limit.topLeftCorner(dimension, dimension) = size * ballistic.topLeftCorner(dimension, dimension);
  if (!(least_eigenvalue(limit, dimension) > 0))
    fail("kinetic walls need conductivity_ballistic along each axis, which the coefficients do not give");
  const Matrix3 limited = medium.conductivity * inverse_of(medium.conductivity + limit) * limit;
  medium.conductivity = (limited + limited.transpose()) / 2;
  return medium;
}

void DoubleCount::add(const Medium& medium, int dimension, const std::optional<Vector3>& direction) {
  const Matrix3 of_drift = medium.drift_conductivity(dimension);
  for (int axis = 0; axis < dimension; ++axis) {
    const Vector3 along = direction.value_or(Vector3::Unit(axis));
    const double share = along.dot(of_drift * along) / along.dot(medium.conductivity * along);
    if (!std::isfinite(share) || share <= share_) continue;
    share_ = share;
    temperature_ = medium.temperature;
  }
}

void DoubleCount::report(Conduction conduction, std::string_view choose, Reporter& reporter) const {
  if (conduction != Conduction::unstated || share_ <= 0.1) return;
  reporter.warn(fmt::format(
      "the default conductivity, total, counts the drift twice, as the published equations do: at {:g} K a large "
      "sample then conducts {:.0f}% more than κ. Write {} to count it once, or {} to keep the default",
      temperature_, 100 * share_, replace_all(choose, "WORD", "diffusive"), replace_all(choose, "WORD", "total")));
}

void warn_if_taken_as_cubic(const Material& material, Reporter& reporter) {
  if (material.taken_as_cubic)
    reporter.warn(
        "this job uses the crystal's z axis, and its table was taken as cubic because it has no symmetry column, so z "
        "conducts as x does. Add that column, with cubic, plane or general");
}

}  // namespace viscoheat
