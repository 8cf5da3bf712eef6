#include "transport/ladder.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

void check_same_physics(const std::vector<Rung>& rungs, Reporter& reporter) {
  for (const Rung& rung : rungs) {
    if (!is_whole_signature(rung.run().crystal_signature))
      reporter.warn(
          fmt::format("{} does not record its force constants and isotopes: see for yourself that they are "
                      "those of the other runs",
                      rung.name));
    for (const Rung& other : rungs) {
      if (const auto part = difference_between(rung.run().crystal_signature, other.run().crystal_signature))
        fail("{} and {} are of different crystals: they differ in the {}", rung.name, other.name, *part);
      if (rung.run().added_rates != other.run().added_rates)
        fail("{} and {} have different added rates: give all runs the same --rates and --rate-formula", rung.name,
             other.name);
    }
  }
}

/// The step is the geometric mean over the axes that are refined.
void set_steps(std::vector<Rung>& rungs, Reporter& reporter) {
  for (std::size_t n = 1; n < rungs.size(); ++n) {
    const Rung &coarse = rungs[n - 1], &dense = rungs[n];
    if (coarse.run().mesh == dense.run().mesh) fail("{} and {} have the same mesh", coarse.name, dense.name);
    if ((dense.run().mesh - coarse.run().mesh).minCoeff() < 0)
      fail("the mesh of {} is denser than that of {} along one axis and coarser along another: use meshes of one shape",
           dense.name, coarse.name);
  }
  const Eigen::Array3d coarsest = rungs.front().run().mesh.cast<double>(),
                       densest = rungs.back().run().mesh.cast<double>();
  const auto refined = static_cast<double>((densest > coarsest).count());
  for (Rung& rung : rungs) rung.step = std::pow(densest.prod() / rung.run().mesh.cast<double>().prod(), 1 / refined);
  for (int axis = 0; axis < 3; ++axis)
    if (densest[axis] == coarsest[axis] && densest[axis] > 1)
      reporter.warn(
          fmt::format("all meshes have {} divisions along axis {}, so neither the limit nor its uncertainty "
                      "covers that axis",
                      densest[axis], axis + 1));
}

/// The smearing must shrink with the step, or stay as it is.
void check_smearings(const std::vector<Rung>& rungs, Reporter& reporter) {
  const double last = rungs.back().run().smearing;
  const auto all = [&](const auto& holds) { return std::all_of(rungs.begin(), rungs.end(), holds); };
  if (all([](const Rung& rung) { return rung.run().automatic_smearing; })) return;
  if (all([&](const Rung& rung) { return std::abs(rung.run().smearing - last) <= 1e-6 * last; }))
    return reporter.warn(
        fmt::format("all runs have a smearing of {:.3g} cm-1, and so has the limit: with --smearing auto "
                    "it would go to zero",
                    last / inverse_centimetre));
  if (all([&](const Rung& rung) { return std::abs(rung.run().smearing - rung.step * last) < 0.1 * rung.step * last; }))
    return;
  std::vector<double> widths;
  widths.reserve(rungs.size());
  for (const Rung& rung : rungs) widths.push_back(rung.run().smearing / inverse_centimetre);
  fail(
      "the smearings, {} cm-1, are neither equal nor in proportion to the steps of the meshes: use --smearing auto "
      "for all runs",
      listed(widths, ", ", "{:.3g}"));
}

void keep_common_temperatures(std::vector<Rung>& rungs, Reporter& reporter) {
  std::vector<double> common;
  for (const Material& candidate : rungs.front().coefficients.materials) {
    const auto same = [&](const Material& material) {
      return std::abs(material.temperature / candidate.temperature - 1) < 1e-7;
    };
    const auto has_it = [&](const Rung& rung) {
      return std::any_of(rung.coefficients.materials.begin(), rung.coefficients.materials.end(), same);
    };
    if (std::all_of(rungs.begin(), rungs.end(), has_it)) common.push_back(candidate.temperature);
  }
  if (common.empty()) fail("the runs have no temperature in common: give all of them the same -T");
  if (std::any_of(rungs.begin(), rungs.end(),
                  [&](const Rung& rung) { return rung.coefficients.materials.size() > common.size(); }))
    reporter.warn(fmt::format("only the temperatures that all runs have are used: {} K", listed(common, ", ", "{:g}")));
  for (Rung& rung : rungs) rung.coefficients = coefficients_at(rung.coefficients, common);
}

}  // namespace

std::vector<Rung> ladder_of(std::vector<Rung> rungs, Reporter& reporter) {
  if (rungs.size() < 3) fail("a limit needs runs on three or more meshes");
  for (const Rung& rung : rungs) {
    if (rung.coefficients.run && rung.run().accuracy)
      fail("{} was made with --accuracy, and so is a limit already: use it without --extrapolate", rung.name);
    if (!rung.coefficients.run || rung.run().mesh.minCoeff() < 1)
      fail("{} does not come from one mesh, or does not say which: give the files that scatter-diag wrote", rung.name);
    if (rung.coefficients.interpolated)
      fail("{} has interpolated temperatures, which no run has computed: extrapolate the runs themselves, with -T",
           rung.name);
  }
  std::sort(rungs.begin(), rungs.end(), [](const Rung& a, const Rung& b) {
    return a.run().mesh.cast<double>().prod() < b.run().mesh.cast<double>().prod();
  });
  check_same_physics(rungs, reporter);
  set_steps(rungs, reporter);
  check_smearings(rungs, reporter);
  keep_common_temperatures(rungs, reporter);
  return rungs;
}

}  // namespace viscoheat
