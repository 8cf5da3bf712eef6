#include "boltzmann/device/time_plan.hpp"

#include "algebra/linear_algebra.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double steps_in_an_octave = 3, most_octaves = 50;
/// Choices: the rates that a term starts with in each decade, how many are added at once, and the most that it may
/// have.
constexpr double first_rates_in_a_decade = 2;
constexpr long added_rates = 2, most_rates = 80;
/// The damping of the slowest dying wave that the highest rate allows for, over its frequency.
constexpr double least_damping = 0.1;

}  // namespace

/// Of one term in one model.
struct TimePlan::Samples {
  std::vector<DeviceFlow> flows;
  MatrixXd readings;
  MatrixXd scaled;          // each row over its size in time
  VectorXd sizes, weights;  // of each rate
};

void add_roughness(std::span<const DeviceFlow> parts, double share, std::vector<double>& roughness) {
  double sum = 1e-300;
  for (const DeviceFlow& part : parts)
    sum += std::abs(part.heater_warming) + part.throughput * part.fields.warming.cwiseAbs().maxCoeff();
  roughness.resize(parts.front().roughness.size());
  for (const DeviceFlow& part : parts)
    for (std::size_t n = 0; n < roughness.size(); ++n) roughness[n] += share * (part.roughness[n] / sum);
}

TimePlan::TimePlan(const Device& device, const fem::Space& space, double tolerance)
    : transient_(device.transient.value()), damping_(1 / transient_.end()) {
  for (DriveTerm& drive : drive_terms(device, space)) plan(terms_.emplace_back(Term{std::move(drive)}), tolerance);
}

// A rate matters as far as a wave of it would be out of step with the course at some output. One that is far faster
// than the course only follows it, and the three waves are so mixed that this cancels, and its first delay too.
void TimePlan::plan(Term& term, double tolerance) const {
  std::vector<double> times = transient_.times, &importances = term.importances;
  std::erase(times, 0);
  std::vector<Eigen::VectorXcd> waves;
  const auto octave = static_cast<std::size_t>(steps_in_an_octave);
  for (std::size_t step = 0; step < most_octaves * steps_in_an_octave; ++step) {
    const Rate pole = -damping_ * std::exp2(static_cast<double>(step) / steps_in_an_octave) * Rate(least_damping, 1);
    waves.emplace_back(pole * term.drive.course.filtered(pole, times));
    if (step >= 2 * octave)
      importances.push_back(
          (waves[step - 2 * octave] - 3 * waves[step - octave] + 2 * waves[step]).cwiseAbs().maxCoeff());
  }
  // The course of a formula is exact only to 1e-4.
  const double least = std::max(tolerance, 1e-3) * std::ranges::max(importances);
  while (importances.size() > 4 * octave && importances.end()[-2] <= least) importances.pop_back();
  for (std::size_t n = 1; n < importances.size(); ++n)
    importances[n] = std::max({importances[n], importances[n - 1] / 2, least / 10, 1e-300});

  const double range = std::exp2(static_cast<double>(importances.size() - 1) / steps_in_an_octave),
               steps = 2 * std::ceil(std::max(first_rates_in_a_decade * std::log10(range), 6.0) / 2);
  term.rates = {damping_};
  for (int n = 1; n < steps; ++n) term.rates.push_back(damping_ * Rate(1, std::pow(range, n / (steps - 1))));
  // The last two show the error of the others, so they must lie between those.
  std::swap(term.rates.end()[-1], term.rates[term.rates.size() / 3]);
  std::swap(term.rates.end()[-2], term.rates[2 * term.rates.size() / 3 - 1]);
}

double TimePlan::importance(const Term& term, Rate s) const {
  const auto step = static_cast<std::size_t>(std::lround(steps_in_an_octave * std::log2(std::abs(s) / damping_)));
  return term.importances[std::min(step, term.importances.size() - 1)];
}

// Outputs that crowd towards the start are each judged by their own size, so there all rates count nearly alike.
void TimePlan::weigh(const Term& term, const Gauges& gauges, Samples& samples) const {
  const long count = std::ssize(term.rates);
  VectorXd importances(count), largest = VectorXd::Zero(samples.readings.rows());
  for (long n = 0; n < count; ++n) {
    importances[n] = importance(term, term.rates[n]);
    largest = largest.cwiseMax(importances[n] * samples.readings.middleCols(2 * n, 2).rowwise().norm());
  }
  samples.scaled = scaled_rows(gauges.weights_in_time(largest), samples.readings);
  samples.sizes.resize(count);
  for (long n = 0; n < count; ++n) samples.sizes[n] = samples.scaled.middleCols(2 * n, 2).norm() + 1e-300;
  const bool crowded = transient_.horizon(0) + 1 < transient_.times.size();
  const double floor = (crowded ? 1e-4 : 1) * importances.cwiseProduct(samples.sizes).maxCoeff();
  samples.weights = samples.sizes.cwiseMax(floor * importances.cwiseInverse()).cwiseInverse();
}

RationalFit TimePlan::fit_of(const Term& term, const Samples& samples, long count, int spare) const {
  return {{term.rates.begin(), term.rates.begin() + count},
          samples.weights.head(count) / samples.weights.maxCoeff(),
          samples.scaled.leftCols(2 * count),
          spare};
}

MatrixXd TimePlan::shares_of(const Term& term, const RationalFit& fit) const {
  const TimeCourse& course = term.drive.course;
  MatrixXd shares = fit.shares_in_time([&](Rate pole) { return course.filtered(pole, transient_.times); },
                                       course.at(transient_.times));
  if (transient_.times.front() == 0) shares.col(0).setZero();
  return shares;
}

// Each goes into one of the gaps where the best fit and two lesser ones differ most.
void TimePlan::add_rates(Term& term, const Samples& samples) const {
  const long count = std::ssize(term.rates);
  const std::array fits = {fit_of(term, samples, count), fit_of(term, samples, count, 2),
                           fit_of(term, samples, count - added_rates)};
  std::map<double, long> sorted;
  for (long n = 0; n < count; ++n) sorted[std::asinh(term.rates[n].imag() / damping_)] = n;
  std::multimap<double, Rate> candidates;
  for (auto low = sorted.begin(), high = std::next(low); high != sorted.end(); low = high++) {
    const Rate s = damping_ * Rate(1, std::sinh((low->first + high->first) / 2));
    const MatrixXd best = product(samples.scaled, fits[0].shares_at(s));
    double doubt = 0;
    for (const RationalFit& other : {fits[1], fits[2]}) {
      const MatrixXd shares = other.shares_at(s);
      doubt += (product(samples.scaled.leftCols(shares.rows()), shares) - best).norm();
    }
    candidates.emplace(
        -doubt * (high->first - low->first) * (samples.weights[low->second] + samples.weights[high->second]), s);
  }
  for (auto next = candidates.begin(); std::ssize(term.rates) < count + added_rates; ++next)
    term.rates.push_back(next->second);
}

DeviceRun TimePlan::run(const DeviceModel& model, const Gauges& gauges, double goal, Reporter& reporter) {
  DeviceRun result{{model.start()}};
  MatrixXd of_start = MatrixXd::Zero(1, std::ssize(transient_.times));
  of_start(0) = transient_.times.front() == 0 ? 1 : 0;
  std::vector<Samples> all(terms_.size());
  std::vector<MatrixXd> shares(terms_.size()), doubts(terms_.size());
  for (bool added = true; std::exchange(added, false);) {
    MatrixXd outputs = product(gauges.read({result.flows.front()}), of_start);
    for (std::size_t n = 0; n < terms_.size(); ++n) {
      const Term& term = terms_[n];
      Samples& samples = all[n];
      if (const long known = std::ssize(samples.flows) / 2, count = std::ssize(term.rates); known < count) {
        for (DeviceFlow& flow :
             model.flows({term.rates.begin() + known, term.rates.end()}, term.drive.pattern, reporter))
          samples.flows.push_back(std::move(flow));
        samples.readings = gauges.read(samples.flows);
        weigh(term, gauges, samples);
        shares[n] = shares_of(term, fit_of(term, samples, count));
        doubts[n] = shares[n];
        doubts[n].topRows(2 * (count - added_rates)) -= shares_of(term, fit_of(term, samples, count - added_rates));
      }
      outputs += product(samples.readings, shares[n]);
    }
    result.marks = gauges.marks_in_time(outputs);
    result.error_of_rates = 0;
    for (std::size_t n = 0; n < terms_.size(); ++n) {
      const double error = result.marks.change_to(MatrixXd(outputs + product(all[n].readings, doubts[n])).cast<Rate>());
      result.error_of_rates += error;
      if (error * static_cast<double>(terms_.size()) <= goal || std::ssize(terms_[n].rates) >= most_rates) continue;
      add_rates(terms_[n], all[n]);
      added = true;
    }
  }

  MatrixXd by_output = of_start.transpose();
  result.roughness.resize(result.flows.front().roughness.size());
  for (std::size_t n = 0; n < terms_.size(); ++n) {
    Samples& samples = all[n];
    for (long rate = 0; rate < samples.sizes.size(); ++rate)
      add_roughness(std::span(samples.flows).subspan(2 * rate, 2), samples.sizes[rate] * samples.weights[rate],
                    result.roughness);
    std::ranges::move(samples.flows, std::back_inserter(result.flows));
    append_columns(by_output, shares[n].transpose());
  }
  result.shares = by_output.transpose();
  return result;
}

long TimePlan::rates() const {
  long count = 0;
  for (const Term& term : terms_) count += std::ssize(term.rates);
  return count;
}

double TimePlan::fastest() const {
  double largest = damping_;
  for (const Term& term : terms_)
    for (const Rate& s : term.rates) largest = std::max(largest, std::abs(s));
  return largest;
}

}  // namespace viscoheat
