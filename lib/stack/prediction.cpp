#include "stack/prediction.hpp"

#include <algorithm>
#include <span>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "core/worse.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

/// The test stacks of layer/coverage.hpp need one at most. With none, the ring and the membrane miss the tolerance.
constexpr int max_refinements = 3;
/// To refine a basis beyond this size takes minutes. That is not done for an error that a sample of modes would drown.
/// Beams that are apart need more solutions, so for them a smaller basis costs as much.
constexpr double costly_basis = 150;
/// The share of the tolerance that stands for the error that the variants may miss by chance. Without it, the
/// membrane with half of `rates_in_a_decade` lies outside its estimate.
constexpr double unseen_share = 0.1;
/// A choice: the share that is kept for the directions, which are added last.
constexpr double least_direction_share = 0.15;
/// What the rough sums cannot show, since they share their rounding with the fine ones.
constexpr double least_error = 1e-7;

// Two signals in time may cross by chance, but not at neighbouring times as well.
std::vector<double> changes_at_one_offset(const Timing& timing, std::span<const Complex> best,
                                          std::span<const Complex> other) {
  double peak = 0;
  for (const Complex& value : best) peak = std::max(peak, std::abs(value));
  const bool pulse = timing.kind == Timing::Kind::pulse;
  std::vector<double> changes(best.size());
  for (std::size_t n = 0; n < best.size(); ++n)
    changes[n] = std::abs(other[n] - best[n]) / std::max(pulse ? peak : std::abs(best[n]), 1e-300);
  if (!pulse) return changes;
  for (std::size_t n = changes.size() - 1; n-- > 0;) changes[n] = worse(changes[n], changes[n + 1]);
  std::vector<double> envelope(changes.size());
  for (std::size_t n = 0, first = 0; n < changes.size(); ++n) {
    while (first + 1 < n && timing.abscissae[first + 1] <= timing.abscissae[n] / 2) ++first;
    envelope[n] = changes[first];
  }
  return envelope;
}

std::vector<double> relative_changes(const Timing& timing, const Signal& best, const Signal& other) {
  const std::size_t count = timing.abscissae.size();
  std::vector<double> changes;
  for (std::size_t first = 0; first < best.size(); first += count)
    for (const double change : changes_at_one_offset(timing, {&best[first], count}, {&other[first], count}))
      changes.push_back(change);
  return changes;
}

/// The far ends of a scan may have hardly any signal. Below a hundredth of its middle, their errors count for less.
double worst_that_counts(const Timing& timing, const Signal& best, const std::vector<double>& changes) {
  const std::size_t count = timing.abscissae.size();
  std::vector<double> peaks(count);
  for (std::size_t n = 0; n < best.size(); ++n) peaks[n % count] = std::max(peaks[n % count], std::abs(best[n]));
  double worst = 0;
  for (std::size_t n = 0; n < best.size(); ++n)
    worst = worse(worst, changes[n] * std::fmin(1, 100 * std::abs(best[n]) / peaks[n % count]));
  return worst;
}

void check_conductances(const Stack& stack) {
  for (std::size_t n = 0; n < stack.layers.size(); ++n)
    if (const double conductance = stack.layers[n].conductance;
        stack.touches_crystal(n) && std::isfinite(conductance) && conductance > stack.contact_limit)
      fail(
          "the conductance of {} under the layer {} is more than the crystal's phonons can carry: at {:g} K the limit "
          "is {}, twice their ballistic conductance",
          with_prefix(conductance, "W/(m² K)"), excerpt(stack.layers[n].name), stack.temperature,
          with_prefix(stack.contact_limit, "W/(m² K)"));
}

}  // namespace

CrystalLayer insert_crystal(Stack& stack, const Relaxons& relaxons) {
  Matrix3 axes = stack.axes;
  if (*stack.crystal < stack.absorber) axes.bottomRows<2>() *= -1;
  CrystalLayer crystal(relaxons, temperature_row(relaxons, stack.temperature), axes, stack.grain_size,
                       stack.shape_of(*stack.crystal));
  stack.layers[*stack.crystal].conductor = crystal.conductor;
  stack.contact_limit = 2 * crystal.flux.ballistic();
  for (std::size_t face = 0; const std::optional<std::size_t> n : stack.crystal_contacts()) {
    Face& own = crystal.faces.at(face++);
    if (!n) continue;
    Layer& layer = stack.layers[*n];
    own = Face(crystal.flux, layer.contact, layer.conductance, layer.conductance_varies);
    if (layer.contact.kind != ContactLaw::Kind::formula) continue;
    layer.conductance = std::min(crystal.flux.conductance(own.chances().front()), stack.contact_limit);
    if (!(layer.conductance > 1e-12 * stack.contact_limit))
      fail("the transmission under the layer {} lets no phonon through: its omega is in rad/s", excerpt(layer.name));
  }
  return crystal;
}

Prediction::Prediction(Stack stack, const Relaxons* relaxons, double tolerance, Reporter& reporter)
    : stack_(std::move(stack)), tolerance_(tolerance) {
  if (!stack_.crystal) return;
  const CrystalLayer layer = insert_crystal(stack_, *relaxons);
  check_conductances(stack_);
  reporter.progress("the crystal", 0);
  const Coverage coverage = coverage_of(stack_, layer.top_speed);
  // Beams that are apart mostly end short of the tolerance on sampled modes, so they start with a looser goal.
  const double goal = coverage.apart > 0 ? std::max(tolerance, layer.pace_uncertainty(coverage.width) / 10) : tolerance;
  // Three times this goal for the tables, or a third of it, changes the test stacks' solutions by 30% at most.
  crystal_ = std::make_unique<CrystalResponse>(layer, coverage, goal, goal / 10 / coverage.magnification());
  settle(costly_basis / std::cbrt(coverage.magnification()), reporter);
}

// All errors here are shares of the tolerance. The numbers only choose what is refined next, and how far: the tables to
// 0.1, and the basis to 0.4. In the test stacks, fixed steps of 5 and 4 give the same errors, and the 0.9, the 0.05 and
// the 0.3 decide nothing. A step of 10 for the membrane's basis makes it a third larger.
void Prediction::settle(double costly_size, Reporter& reporter) {
  const auto moved = [&](std::initializer_list<Variant> variants) {
    const Signal best = signal(stack_);
    double sum = 0;
    for (const Variant variant : variants)
      sum += worst_that_counts(stack_.timing, best, changes(stack_, best, variant));
    return sum / tolerance_;
  };
  double left = 0;  // the share of the tolerance for the directions
  for (int tables = 0, bases = 0;;) {
    const double of_tables = moved({Variant::refitted, Variant::rough_in_k}),
                 of_basis = moved({Variant::smaller_basis});
    // Directions differ by the errors of their bases too, which no number of them would mend.
    left = std::max(
        {0.9 * (1 - unseen_share - of_tables - of_basis), least_direction_share, (of_tables + of_basis - 1) / 2});
    if (1 - unseen_share - of_tables - of_basis > (stack_.has_grating() ? 0.05 : least_direction_share)) break;
    if (static_cast<double>(crystal_->basis_size()) > costly_size && of_basis > 1 &&
        of_tables + of_basis < moved({Variant::faster}) / 2)
      break;
    // The error of the tables blurs that of the basis, so it goes first unless it is far smaller.
    if (of_tables > of_basis / 2 && tables++ < max_refinements)
      crystal_->refine_tables(std::clamp(of_tables / 0.1, 3.0, 10.0));
    else if (of_basis > 0.3 && bases++ < max_refinements)
      crystal_->refine_basis(std::min(of_basis / 0.4, 10.0));
    else
      break;
  }
  reporter.progress("the crystal", 0.4);
  // Two directions show the first harmonic only if a mirror fixes its phase.
  const int least = crystal_->directions().mirrored ? 2 : 4;
  while ((crystal_->directions().count < least || moved({Variant::fewer_directions}) > left) &&
         crystal_->add_directions())
    reporter.progress("the crystal", 1 - 0.6 / crystal_->directions().count);
  reporter.progress("the crystal", 1);
}

bool Prediction::has_crystal_of(const Stack& other) const {
  return !crystal_ || (other.shape_of(*other.crystal) == crystal_->layer().shape &&
                       other.grain_size == stack_.grain_size && other.pump.period == stack_.pump.period);
}

bool Prediction::covers(const Stack& other) const {
  if (!crystal_) return true;
  for (std::size_t face = 0; const std::optional<std::size_t> n : other.crystal_contacts())
    if (const Face& own = crystal_->layer().faces.at(face++); n && !own.covers(other.layers[*n].conductance))
      return false;
  return has_crystal_of(other) && rates_for(other.timing, 0).earliest >= 0.8 * rates_for(stack_.timing, 0).earliest &&
         (other.has_grating() || (std::abs(std::log(other.beam_width() / stack_.beam_width())) < 0.15 &&
                                  other.apart() <= 1.3 * stack_.apart() + 0.05 * stack_.beam_width()));
}

Signal Prediction::signal(const Stack& stack, Variant variant) const { return stack_signal(stack, crystal(), variant); }

std::vector<double> Prediction::changes(const Stack& stack, const Signal& best, Variant variant) const {
  std::vector<double> moved =
      relative_changes(stack.timing, best, crystal_->has(variant) ? stack_signal(stack, crystal(), variant) : best);
  // Half of the directions show a harmonic of half the order that is left out. Under an axis of symmetry, those of
  // silicon and graphite fall by a factor of about three or more when their order doubles.
  if (const PlaneDirections& directions = crystal_->directions();
      variant == Variant::fewer_directions && directions.folds > 1 && directions.count >= 4)
    for (double& change : moved) change /= 2;
  return moved;
}

std::vector<ErrorBudget> Prediction::errors(const Stack& stack, const Signal& own) {
  using enum Variant;
  std::vector<ErrorBudget> errors;
  for (const double change : relative_changes(stack.timing, own, stack_signal(stack, crystal(), best, Care::rough)))
    errors.push_back({.discretisation = change + (crystal_ ? unseen_share * tolerance_ : least_error)});
  if (!crystal_) return errors;

  crystal_->add_other_gases();
  const auto add = [&](double ErrorBudget::*part, std::initializer_list<Variant> variants) {
    for (const Variant variant : variants)
      for (std::size_t n = 0; const double change : changes(stack, own, variant)) errors[n++].*part += change;
  };
  add(&ErrorBudget::discretisation, {refitted, rough_in_k, smaller_basis, fewer_directions, fewer_contacts});
  add(&ErrorBudget::sampling, {faster, more_heat});
  const std::vector<double> half = changes(stack, own, half_rank), quarter = changes(stack, own, quarter_rank),
                            of_tilt = changes(stack, own, tilted);
  for (std::size_t n = 0; n < own.size(); ++n) {
    errors[n].rank = rank_error(half[n], quarter[n]);
    errors[n].grazing = grazing_error(of_tilt[n]);
  }
  return errors;
}

}  // namespace viscoheat
