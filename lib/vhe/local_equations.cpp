#include "vhe/local_equations.hpp"

#include <algorithm>

namespace viscoheat {
namespace {

int place_of(fem::Term term) { return term.derivative + 4 * term.field; }

}  // namespace

LocalEquations::LocalEquations(Maker make, Equations reference, std::pair<double, double> range, double step)
    : make_(std::move(make)), reference_(std::move(reference)), range_(range) {
  const double span = std::log(range.second / range.first), intervals = std::max(3.0, std::ceil(span / step));
  step_ = span / intervals;
  nodes_.resize(static_cast<std::size_t>(intervals) + 1);
}

double LocalEquations::temperature_of(int index) const {
  return std::min(range_.first * std::exp(index * step_), range_.second);
}

LocalEquations::Stencil LocalEquations::stencil_at(double theta) const {
  const double own = reference_.medium.temperature + theta,
               temperature = own > range_.first ? std::min(own, range_.second) : range_.first,
               place = std::log(temperature / range_.first) / step_;
  const int first = std::clamp(static_cast<int>(place) - 1, 0, static_cast<int>(nodes_.size()) - 4);
  const double a = place - first, b = a - 1, c = a - 2, d = a - 3, pace = temperature == own ? 1 / (step_ * own) : 0;
  return {first,
          {-b * c * d / 6, a * c * d / 2, -a * b * d / 2, a * b * c / 6},
          {-pace * (b * c + b * d + c * d) / 6, pace * (a * c + a * d + c * d) / 2, -pace * (a * b + a * d + b * d) / 2,
           pace * (a * b + a * c + b * c) / 6}};
}

const Equations& LocalEquations::nearest(double theta) const {
  const Stencil stencil = stencil_at(theta);
  const auto heaviest = std::max_element(stencil.weights.begin(), stencil.weights.end()) - stencil.weights.begin();
  return node(stencil.first + static_cast<int>(heaviest)).equations;
}

LocalEquations::Node& LocalEquations::node(int index) const {
  if (nodes_[index]) return *nodes_[index];
  Node made{make_(temperature_of(index)), {}, {}};
  const Medium& medium = made.equations.medium;
  const double reference = reference_.medium.temperature;
  const int fields = reference_.fields();

  // A form has the equation for momentum times its own temperature, and all must have it times T̄.
  const fem::Form own = made.equations.stiffness(), linear = reference_.stiffness();
  for (int pair = 0; pair < fields * fields; ++pair)
    for (int derivatives = 0; derivatives < 16; ++derivatives) {
      const double scale = pair % fields == heat_field ? 1 : reference / medium.temperature,
                   excess = scale * own.coefficients()(derivatives, pair) - linear.coefficients()(derivatives, pair);
      if (excess != 0)
        made.excess.push_back(
            {place_of({pair % fields, derivatives % 4}), place_of({pair / fields, derivatives / 4}), excess});
    }

  // The weak form's μ has a part that is odd in its two derivatives. That does nothing while it is uniform, and these
  // terms take away what its gradient would do.
  const Tensor4 odd{medium.viscosity.pairs - symmetric_in_derivatives(medium.viscosity).pairs};
  for (int i = 0; i < reference_.drift_axes; ++i)
    for (int j = 0; j < reference_.dimension; ++j)
      for (const Equations::Shear& shear : reference_.shears())
        if (const double part = odd(i, j, shear.i, shear.j); part != 0)
          made.of_gradient.push_back({place_of(fem::value_of(drift_field(i))), place_of(shear.term), reference * part,
                                      place_of(fem::derivative_of(heat_field, j))});
  return *(nodes_[index] = std::make_unique<Node>(std::move(made)));
}

// By Simpson's rule, in steps as short as those of the nodes at the colder end.
double LocalEquations::mean_heat(int index) const {
  double& mean = node(index).mean_heat;
  if (!std::isnan(mean)) return mean;
  const double reference = reference_.medium.temperature, theta = temperature_of(index) - reference;
  const int steps = 2 + 2 * static_cast<int>(std::abs(theta) / (step_ * std::min(reference, reference + theta)));
  double sum = 0;
  for (int n = 0; n <= steps; ++n)
    sum += (n == 0 || n == steps ? 1 : 2 + 2 * (n % 2)) *
           interpolated(theta * n / steps, [](const Equations& equations) { return equations.medium.specific_heat; });
  return mean = sum / (3 * steps);
}

double LocalEquations::excess_energy(double theta) const {
  const Stencil stencil = stencil_at(theta);
  double excess = -reference_.medium.specific_heat;
  for (int n = 0; n < 4; ++n) excess += stencil.weights.at(n) * mean_heat(stencil.first + n);
  return excess * theta;
}

void LocalEquations::add_excess(const fem::Terms& terms, int fields, fem::Terms& factors) const {
  const Stencil stencil = stencil_at(terms(0, heat_field));
  const int moving = terms.cols() > fields ? reference_.drift_axes : 0;
  for (int n = 0; n < 4; ++n) {
    const Node& own = node(stencil.first + n);
    const double weight = stencil.weights.at(n), slope = stencil.slopes.at(n);
    for (const Entry& entry : own.excess) factors(entry.test) += weight * entry.coefficient * terms(entry.own);
    for (const Entry& entry : own.of_gradient)
      factors(entry.test) += slope * entry.coefficient * terms(entry.gradient) * terms(entry.own);
    for (int i = 0; i < moving; ++i)
      for (int k = 0; k < moving; ++k)
        factors(0, drift_field(i)) += weight * reference_.medium.temperature * terms(0, fields + k) *
                                      (own.equations.medium.inertia(i, k) - reference_.medium.inertia(i, k));
  }
}

}  // namespace viscoheat
