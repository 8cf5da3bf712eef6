#include "boltzmann/contact.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "text/formula.hpp"

namespace viscoheat {
namespace {

/// Choices: these span a factor of 3.3, which holds most fits. The error between them is a part of the estimate.
constexpr int varied_chances = 5;
constexpr double chance_spacing = 0.3;

}  // namespace

Chance low_pass(double cutoff) {
  return [cutoff](double omega) {
    const double square = omega * omega / (cutoff * cutoff), sixth = square * square * square;
    return 1 / (1 + sixth * sixth);
  };
}

Chance chance_from(const std::string& formula) {
  return [parsed = Formula(formula, {"omega"})](double omega) {
    const double chance = parsed({omega});
    if (!(chance >= 0 && chance <= 1))
      fail("a transmission must be from 0 to 1, but it is {:.3g} at omega = {:.3g} rad/s", chance, omega);
    return chance;
  };
}

FaceFlux::FaceFlux(const Phonons& phonons, double temperature, const Vector3& normal) {
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) {
    double speed = 0;
    for (const Matrix3& rotation : phonons.rotations) speed += std::abs(normal.dot(rotation * mode.velocity()));
    const double part =
        mode.point.weight * mode.a * mode.a * speed / (2 * static_cast<double>(phonons.rotations.size()));
    modes_.emplace_back(mode.point.frequency[mode.band], part);
    ballistic_ += part;
  });
}

FaceFlux::FaceFlux(const Eigen::VectorXd& frequencies, const Eigen::VectorXd& parts) : ballistic_(parts.sum()) {
  for (long n = 0; n < parts.size(); ++n) modes_.emplace_back(frequencies[n], parts[n]);
}

double FaceFlux::conductance(const Chance& chance) const {
  double crossing = 0;
  for (const auto& [omega, part] : modes_) crossing += chance(omega) * part;
  return crossing / (1 - crossing / (2 * ballistic_));
}

double FaceFlux::cutoff(double wanted) const {
  double low = 1e8, high = 1e17;
  while (high > (1 + 1e-10) * low) {
    const double middle = std::sqrt(low * high);
    (conductance(low_pass(middle)) < wanted ? low : high) = middle;
  }
  return low;
}

Face::Face(const FaceFlux& flux, const ContactLaw& contact, double conductance, bool varies) {
  if (contact.kind == ContactLaw::Kind::formula) chances_ = {chance_from(contact.formula)};
  if (contact.kind != ContactLaw::Kind::low_pass) return;
  const double limit = std::log(2 * flux.ballistic()),
               highest =
                   std::min(limit, std::log(conductance) + (varies ? chance_spacing * (varied_chances - 1) / 2 : 0));
  reaches_limit_ = highest == limit;
  chances_.clear();
  for (int n = 0; n < (varies ? varied_chances : 1); ++n) {
    const double own = highest - n * chance_spacing;
    chances_.push_back(own == limit ? nullptr : low_pass(flux.cutoff(std::exp(own))));
    if (varies) logarithms_.push_back(own);
  }
}

std::vector<double> Face::weights(double conductance, bool rough) const {
  if (logarithms_.empty()) return {1};
  const double place = std::clamp(std::log(conductance), logarithms_.back(), logarithms_.front());
  const bool upper_half = place > logarithms_[varied_chances / 2];
  const int first = rough && !upper_half ? 1 : 0, end = varied_chances - (rough && upper_half ? 1 : 0);
  std::vector<double> result(varied_chances);
  for (int n = first; n < end; ++n) {
    result[n] = 1;
    for (int m = first; m < end; ++m)
      if (m != n) result[n] *= (place - logarithms_[m]) / (logarithms_[n] - logarithms_[m]);
  }
  return result;
}

bool Face::covers(double conductance) const {
  const double place = std::log(conductance), margin = chance_spacing / 10;
  return logarithms_.empty() ||
         (place > logarithms_.back() + margin && (reaches_limit_ || place < logarithms_.front() - margin));
}

}  // namespace viscoheat
