// scatter-diag: from a crystal to its relaxons.
#include <omp.h>

#include <climits>
#include <set>

#include "advice/long_waves.hpp"
#include "cli/launch.hpp"
#include "cli/tool.hpp"
#include "core/memory.hpp"
#include "core/strings.hpp"
#include "crystal/bonds.hpp"
#include "import/shengbte/fourphonon.hpp"
#include "monte_carlo/converge.hpp"
#include "phonon/automatic_mesh.hpp"
#include "relaxon/plan.hpp"
#include "relaxon/solve.hpp"
#include "transport/from_relaxons.hpp"
#include "transport/slow_relaxon.hpp"

using namespace viscoheat;

namespace {

const Usage usage{
    .tool = "scatter-diag",
    .arguments = "[INPUT]",
    .purpose = "Builds a crystal's matrix of scattering by phonons and isotopes, and finds its relaxons.",
    .example = "scatter-diag crystal.nc --accuracy 2% -T 100:300:50 -o relaxons.nc",
    .options = {{"accuracy", "REL", "use no mesh, but sample until κ, μ and D are known to REL, such as 2%"},
                {"components", "LIST", "with --accuracy, only these need reach it, such as kappa, mu_xyxy or xy"},
                {"four-phonons", "", "with --accuracy, let four phonons scatter too; the crystal needs a fourth order"},
                {"mesh", "N[,N2,N3]|auto", "divisions of the Γ-centred mesh of wavevectors (default: auto)"},
                {"refine", "FACTOR", "make the automatic mesh this many times as dense along each axis"},
                {"smearing", "WIDTH|auto", "standard deviation of the Gaussian, such as 2cm-1 (default: auto)"},
                {"temperatures,T", "LIST", "in kelvin (default: 300)"},
                {"solver", "NAME", "iterative (default) for Ritz relaxons, dense for all relaxons"},
                {"eigenvectors", "LIST", "with --solver dense, keep these relaxons' eigenvectors; 0 lives longest"},
                {"boltzmann", "", "also store the compact collision matrix, which bte-solve needs"},
                {"rank", "N", "with --boltzmann, the number of functions in that matrix (default: 240)"},
                {"thin", "M", "save memory: keep a weighted sample of about M processes a mode, such as 300"},
                {"seed", "N", "with --accuracy or --thin, which sample to draw (default: 1)"},
                {"rates", "DIR", "add the four-phonon rates of the FourPhonon run in DIR"},
                {"rate-formula", "EXPR", "add a rate in 1/s, as a formula in omega (rad/s), v (m/s) and T (K)"},
                {"no-symmetry", "", "do not use the space group"},
                {"cache", "FILE", "keep the matrix elements in FILE, and reuse those that it has"},
                {"memory", "SIZE", "refuse a job that needs more, such as 8GB (default: what is free)"},
                {"dry-run", "", "print the size of the job, its memory and a rough time, and stop"}},
    .parallel = true};

Vector3i parse_mesh(const std::string& text) {
  constexpr long max_divisions = 10000;
  const auto parts = split(text, ',');
  Vector3i mesh;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const long divisions =
        parts.size() == 1 || parts.size() == 3 ? to_integer(parts[axis % parts.size()]).value_or(0) : 0;
    if (divisions < 1 || divisions > max_divisions)
      fail("give auto, N or N1,N2,N3: whole numbers from 1 to {}", max_divisions);
    mesh(axis) = static_cast<int>(divisions);
  }
  return mesh;
}

std::vector<int> chosen_indices(const Options& options) {
  std::set<int> indices;
  for (const double index : options.numbers("eigenvectors", 0, max_modes)) {
    if (index != std::round(index)) fail_usage("--eigenvectors: give whole numbers");
    indices.insert(static_cast<int>(index));
  }
  return {indices.begin(), indices.end()};
}

bool is_automatic(const Options& options, const std::string& name) {
  return !options.has(name) || lower_case(options.text(name)) == "auto";
}

double refinement(const Options& options) {
  if (!options.has("refine")) return 1;
  if (!is_automatic(options, "mesh")) fail_usage("--refine needs --mesh auto");
  const std::vector<double> factors = options.numbers("refine", 0.1, 10);
  if (factors.size() != 1) fail_usage("--refine: give one number");
  return factors.front();
}

RateSources rate_sources(const Options& options, Reporter& reporter) {
  RateSources sources;
  if (options.has("rate-formula")) {
    options.parsed("rate-formula", check_rate_formula);
    sources.formula = options.text("rate-formula");
  }
  if (options.has("rates")) sources.table = read_fourphonon(options.text("rates"), reporter);
  return sources;
}

void refuse_mesh_options(const Options& options, bool dense) {
  for (const char* name : {"mesh", "refine", "smearing", "eigenvectors", "thin"})
    if (options.has(name)) fail_usage("--{} needs a mesh, and --accuracy uses none", name);
  if (dense) fail_usage("--solver dense needs a mesh, and --accuracy uses none");
}

/// An automatic mesh is left as zero.
RelaxonSettings settings_from(const Options& options, Reporter& reporter) {
  RelaxonSettings settings{
      .mesh = is_automatic(options, "mesh") ? Vector3i::Zero() : options.parsed("mesh", parse_mesh),
      .smearing = std::nullopt,
      .temperatures = options.positive_list("temperatures", Dimension::temperature),
      .dense = options.choice("solver", {"iterative", "dense"}) == "dense",
      .use_symmetry = !options.has("no-symmetry")};
  const long seed = options.integer("seed", 0, INT_MAX).value_or(1);
  if (options.has("accuracy")) {
    refuse_mesh_options(options, settings.dense);
    settings.accuracy = Accuracy{options.parsed("accuracy", parse_goal), seed};
    if (options.has("components")) settings.accuracy->wanted = options.parsed("components", parse_components);
  }
  for (const char* name : {"components", "four-phonons"})
    if (options.has(name) && !settings.accuracy) fail_usage("--{} needs --accuracy, and no mesh", name);
  settings.four_phonons = options.has("four-phonons");
  if (settings.four_phonons && options.has("rates"))
    fail_usage("--four-phonons and --rates would count the same processes twice: give one of them");
  if (!is_automatic(options, "smearing")) settings.smearing = options.positive("smearing", Dimension::phonon_frequency);
  if (settings.temperatures.empty()) settings.temperatures = {300};
  if (options.has("cache")) settings.cache = options.text("cache");
  if (options.has("eigenvectors")) settings.eigenvectors = chosen_indices(options);
  if (options.has("eigenvectors") && !settings.dense) fail_usage("--eigenvectors needs --solver dense");
  if (options.has("rank") && !options.has("boltzmann")) fail_usage("--rank needs --boltzmann");
  if (options.has("boltzmann"))
    settings.rank = static_cast<int>(options.integer("rank", least_rank, max_rank).value_or(default_rank));
  if (options.has("seed") && !options.has("thin") && !settings.accuracy)
    fail_usage("--seed needs --thin or --accuracy");
  if (const auto per_mode = options.integer("thin", 1, INT_MAX)) settings.thinning = Thinning{*per_mode, seed};
  settings.added = rate_sources(options, reporter);
  return settings;
}

/// phonon-import sees to both of these, but a crystal file may be older, or come from elsewhere.
void check_cell(const Structure& structure, Reporter& reporter) {
  refuse_wire(structure);
  const std::vector<SymmetryOperation> group = space_group(structure);
  const auto translates = [](const SymmetryOperation& operation) { return operation.rotation.isIdentity(); };
  if (std::count_if(group.begin(), group.end(), translates) > 1)
    reporter.warn("the cell is not primitive, so A, W, D and μ will be wrong: import the crystal again");
}

/// Advice on a finished run must not cost the user that run, whatever goes wrong in it.
void advise(std::string_view question, Reporter& reporter, const std::function<void()>& check) {
  try {
    check();
  } catch (const std::exception& error) {
    reporter.warn(fmt::format("the run is complete, but cannot tell {}: {}", question, error.what()));
  }
}

/// What both ways to the relaxons start from. They give nothing in a dry run, and on any rank but the first.
struct Job {
  const Crystal& crystal;
  const Resources& resources;
  const Ranks& ranks;
  Reporter& reporter;
  bool dry;
};

std::optional<Relaxons> on_mesh(const Job& job, RelaxonSettings settings, double refinement) {
  const bool leader = job.ranks.rank() == 0;
  if (settings.mesh.isZero()) {
    settings.mesh = automatic_mesh(job.crystal, refinement);
    job.reporter.note(fmt::format("mesh: {}", listed(settings.mesh, ",")));
  }
  const Plan plan = plan_of(job.crystal, settings, job.resources);
  if (job.dry && leader) print(plan_report(plan));
  check_fits(plan, job.crystal, settings, job.resources);
  if (job.dry) return {};
  job.reporter.note(plan_summary(plan));
  Relaxons relaxons = find_relaxons(job.crystal, settings, job.ranks, job.reporter);
  if (!leader) return {};
  advise("whether this mesh misses long waves", job.reporter,
         [&] { warn_of_missing_long_waves(job.crystal, settings, relaxons, job.reporter); });
  advise("whether a few modes carry its heat", job.reporter, [&] { warn_of_long_lived_modes(relaxons, job.reporter); });
  return relaxons;
}

std::optional<Relaxons> without_mesh(const Job& job, const RelaxonSettings& settings) {
  if (!job.dry) return converged_relaxons(job.crystal, settings, job.resources, job.ranks, job.reporter);
  if (job.ranks.rank() == 0) print(forecast_report(job.crystal, settings, job.resources, job.reporter));
  return {};
}

void run(Tool& tool) {
  const std::unique_ptr<Ranks> ranks = launched_ranks();
  const RelaxonSettings settings = settings_from(tool.options(), tool.reporter());
  const double factor = refinement(tool.options());
  const auto memory = tool.options().positive("memory", Dimension::memory);
  const Crystal crystal = read_crystal(tool.input(*ranks));
  Reporter silent;
  Reporter& reporter = ranks->rank() == 0 ? tool.reporter() : silent;
  check_cell(crystal.structure, reporter);
  if (!crystal.quartic.empty() && !settings.four_phonons && !tool.options().has("rates"))
    reporter.note("the crystal has a fourth order, which only --four-phonons beside --accuracy uses");

  const Resources resources{memory.value_or(available_memory() / ranks->on_this_machine()), omp_get_max_threads(),
                            ranks->size()};
  const Job job{crystal, resources, *ranks, reporter, tool.options().has("dry-run")};
  const std::optional<Relaxons> found =
      settings.accuracy ? without_mesh(job, settings) : on_mesh(job, settings, factor);
  if (!found) return;
  const Relaxons& relaxons = *found;
  advise("whether one slow relaxon holds the viscosity", reporter,
         [&] { warn_of_slow_relaxon(relaxons, materials_from(relaxons), reporter); });
  tool.emit({"relaxons", [&](netcdf::Writer& file) { write_relaxons(file, relaxons); },
             [&] { return relaxon_table(relaxons); }, [&] { return relaxon_summary(relaxons); }});
}

}  // namespace

int main(int argc, char** argv) { return run_tool(usage, argc, argv, run); }
