#include "boltzmann_cli/solver_options.hpp"

#include "relaxon/callaway.hpp"

namespace viscoheat {

Relaxons input_relaxons(Tool& tool) {
  if (tool.options().has("single-mode")) {
    tool.describe("collisions", "single-mode");
    return with_single_mode(read_relaxons(tool.input()));
  }
  Relaxons relaxons = read_relaxons_and_matrices(tool.input());
  note_if_callaway(relaxons, tool.input().name(), tool.reporter());
  return relaxons;
}

double tolerance_from(const Options& options, double otherwise, double least) {
  const double tolerance = options.positive("tolerance", Dimension::none).value_or(otherwise);
  if (tolerance < least || tolerance >= 1) fail_usage("--tolerance must be from {:g} to below 1", least);
  return tolerance;
}

}  // namespace viscoheat
