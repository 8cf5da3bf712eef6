#include "monte_carlo/processes/sample_plan.hpp"

#include "algebra/quasi_random.hpp"

namespace viscoheat {

SamplePlan::SamplePlan(const CrystalTables& tables, const Accuracy& accuracy, const Pilot& pilot)
    : typical(tables.importance, pilot),
      effort(tables, accuracy, pilot, typical),
      integrands(tables.zone, tables.dynamics, tables.importance, std::cref(typical)),
      density(integrands.density(accuracy)) {}

std::unique_ptr<const SamplePlan> plan_of_sample(const CrystalTables& tables, const RateSources& added,
                                                 const Accuracy& accuracy, std::uint64_t key) {
  // A point of the pilot costs about a fifth of a real one. The stages double up to this many points over the goal,
  // which keeps the pilot near a tenth of the run.
  constexpr double points_times_goal = 8;
  constexpr long first_stage = 64, largest_stage = 512;
  Pilot pilot(tables, drawn_points(tables, added, tables.densities.crowded, {key}, 0, first_stage));
  auto plan = std::make_unique<const SamplePlan>(tables, accuracy, pilot);
  const double last_stage = std::clamp<double>(points_times_goal / accuracy.goal, first_stage, largest_stage);
  for (long count = first_stage; static_cast<double>(count) <= last_stage; count *= 2) {
    pilot.add(tables, drawn_points(tables, added, plan->density, {subkey(key, count)}, 0, count),
              [&](const PointToSample& point, ProcessFinder& finder) { return plan->effort.scouted(point, finder); });
    plan = std::make_unique<const SamplePlan>(tables, accuracy, pilot);
  }
  return plan;
}

}  // namespace viscoheat
