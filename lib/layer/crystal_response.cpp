#include "layer/crystal_response.hpp"

#include "algebra/axes.hpp"
#include "boltzmann/mesh_limits.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

/// Choices, which bound the time.
constexpr int max_directions = 17;
constexpr long max_basis = 320;
/// The smaller basis shows the error of the whole one only if its goal is this much looser, and it has at most this
/// share of the size. In the test stacks of coverage.hpp, a true error reaches 0.6 of its estimate with a goal of 2,
/// and three times its estimate if the sizes need not differ.
constexpr double coarser_goal = 4, smaller_share = 0.75;
/// With less than this share, it would overstate that error severalfold, and so draw a needless refinement.
constexpr double least_share = 0.62;

void check_layer_memory(const CrystalLayer& layer) {
  const Phonons& phonons = layer.relaxons.phonons;
  const long modes = std::ssize(phonons.points) * phonons.bands() * std::ssize(phonons.rotations);
  const double columns =
      1.5 * static_cast<double>(layer.relaxons.compact.at_temperature.at(layer.row).basis.cols()) + 200;
  check_memory_for_modes(modes, static_cast<double>(modes) / 2 * columns * sizeof(double));
}

/// Replaces the ratios of all settings of the contacts by their weighted sum.
void mix_settings(const std::vector<double>& weights, Ports& ratios) {
  const std::size_t loads = ratios.size() / weights.size();
  for (std::size_t load = 0; load < loads; ++load) {
    ratios[load] *= weights[0];
    for (std::size_t n = 1; n < weights.size(); ++n) ratios[load] += weights[n] * ratios[n * loads + load];
  }
  ratios.resize(loads);
}

}  // namespace

CrystalResponse::CrystalResponse(CrystalLayer layer, Coverage coverage, double basis_goal, double table_goal)
    : layer_(std::move(layer)),
      coverage_(std::move(coverage)),
      basis_goal_(basis_goal),
      table_goal_(table_goal),
      pace_uncertainty_(layer_.pace_uncertainty(coverage_.grating ? 1 / *coverage_.grating : coverage_.width)),
      heat_uncertainty_(layer_.heat_uncertainty()) {
  check_layer_memory(layer_);
  if (!coverage_.grating) directions_ = PlaneDirections::of(layer_.relaxons.phonons.rotations, layer_.axes);
  first_basis_ = basis_of(gas_along(directions_.start));
  first_basis_->grow(coarser_goal * basis_goal_, smaller_share * max_basis);
  solve_first_direction();
}

PhononGas CrystalResponse::gas_along(double angle) const {
  const Vector3 along = std::cos(angle) * layer_.axes.row(0) + std::sin(angle) * layer_.axes.row(1);
  return phonon_gas(layer_.relaxons, layer_.row, axes_along(along, Vector3(layer_.axes.row(2))), 2, layer_.grain_size);
}

std::unique_ptr<LayerBasis> CrystalResponse::basis_of(PhononGas gas) const {
  const double least_length = std::min(layer_.shape.thickness, layer_.shape.absorption_depth.value_or(INFINITY));
  // A hundred times this speed for the resting modes leaves the errors of the test stacks as they are.
  return std::make_unique<LayerBasis>(folded(std::move(gas), std::clamp(basis_goal_ / 100, 1e-6, 1e-5), least_length),
                                      layer_.shape, layer_.faces, coverage_);
}

ResponseTable CrystalResponse::table_of(LayerEquations equations, double angle, double goal) const {
  const auto solver = [this, equations = std::move(equations), angle, loads = layer_.shape.loads()](double k,
                                                                                                    Complex s) {
    Ports ratios = LayerWaves(equations, layer_.shape, k, s).ports();
    const Ports simple = layer_.simple_ports(k * std::cos(angle), k * std::sin(angle), s);
    for (std::size_t n = 0; n < ratios.size(); ++n) ratios[n] /= simple[loads[n % loads.size()]];
    return ratios;
  };
  const double flat =
      std::sqrt(std::abs(coverage_.rate(0)) * layer_.conductor.specific_heat / layer_.conductor.along_plane().trace());
  ResponseTable table(solver, coverage_, flat);
  table.refine(goal);
  return table;
}

void CrystalResponse::solve_first_direction() {
  const long before = first_basis_->size();
  const double enough = static_cast<double>(before) / smaller_share;
  first_basis_->grow(basis_goal_, max_basis);
  for (int step = 0; step < 6 && static_cast<double>(first_basis_->size()) < std::min<double>(enough, max_basis);
       ++step)
    first_basis_->grow(basis_goal_ /= 1.5, max_basis);
  first_size_ = first_basis_->size();
  // The table that there is already will do for the smaller basis, unless that has been left far behind.
  const long wanted = std::lround(least_share * static_cast<double>(first_size_)),
             smaller = !tables_.empty() && before > wanted * 5 / 6 ? before : std::max(before, wanted);
  others_.insert_or_assign(Variant::smaller_basis,
                           !tables_.empty() && smaller == before
                               ? std::move(tables_.front())
                               : table_of(first_basis_->equations(1, smaller), directions_.start, table_goal_));
  for (std::size_t n = 0; n < coarser_ranks.size(); ++n)
    of_coarser_ranks_.at(n) = first_basis_->equations(coarser_ranks.at(n), smaller);
  tables_.clear();
  tables_.push_back(table_of(first_basis_->equations(), directions_.start, table_goal_));
}

void CrystalResponse::refine_tables(double factor) {
  table_goal_ /= factor;
  for (ResponseTable& table : tables_) table.refine(table_goal_);
  for (auto& [variant, table] : others_) table.refine(table_goal_);
}

void CrystalResponse::refine_basis(double factor) {
  if (!first_basis_ || static_cast<double>(first_basis_->size()) > smaller_share * max_basis) return;
  basis_goal_ /= std::max(factor, coarser_goal);
  solve_first_direction();
}

bool CrystalResponse::add_directions() {
  first_basis_.reset();
  PlaneDirections more = directions_;
  more.count *= 2;
  if (coverage_.grating || more.distinct() > max_directions) return false;
  std::vector<ResponseTable> tables;
  for (int n = 0; n < more.distinct(); ++n) {
    if (n % 2 == 0) {
      tables.push_back(std::move(tables_[n / 2]));
      continue;
    }
    const std::unique_ptr<LayerBasis> basis = basis_of(gas_along(more.angle(n)));
    // Where symmetry makes all directions much alike, a basis a little larger than the first is as good.
    basis->grow(basis_goal_, more.folds > 1 ? std::min(max_basis, first_size_ * 9 / 8) : max_basis);
    tables.push_back(table_of(basis->equations(), more.angle(n), table_goal_));
  }
  tables_ = std::move(tables);
  directions_ = more;
  return true;
}

// These only show the size of an error, so their tables are rougher, which saves up to a tenth of the solutions.
// The ranks are tried on the smaller basis.
void CrystalResponse::add_other_gases() {
  first_basis_.reset();
  if (others_.contains(Variant::half_rank)) return;
  const double goal = 5 * table_goal_;
  others_.emplace(Variant::half_rank, table_of(of_coarser_ranks_[0], directions_.start, goal));
  others_.emplace(Variant::quarter_rank, table_of(of_coarser_ranks_[1], directions_.start, goal));
  if (std::isinf(layer_.shape.thickness) || layer_.relaxons.phonons.is_sample()) return;
  if (std::optional<PhononGas> gas = with_grazing_modes_tilted(gas_along(directions_.start), {Vector3::UnitY()})) {
    const std::unique_ptr<LayerBasis> basis = basis_of(std::move(*gas));
    basis->grow(basis_goal_, max_basis);
    others_.emplace(Variant::tilted, table_of(basis->equations(), directions_.start, goal));
  }
}

bool CrystalResponse::has(Variant variant) const {
  switch (variant) {
    case Variant::refitted:
      return true;
    case Variant::rough_in_k:
      return !coverage_.grating;
    case Variant::fewer_directions:
      return directions_.count > 1;
    case Variant::fewer_contacts:
      return layer_.faces[0].chances().size() * layer_.faces[1].chances().size() > 1;
    case Variant::faster:
      return pace_uncertainty_ > 0;
    case Variant::more_heat:
      return heat_uncertainty_ > 0;
    default:
      return others_.contains(variant);
  }
}

CrystalResponse::Grid CrystalResponse::on_grid(const std::vector<double>& wavenumbers,
                                               const std::vector<double>& angles,
                                               const std::array<double, 2>& conductances, Variant variant) const {
  const int stride = variant == Variant::fewer_directions && has(variant) ? 2 : 1;
  PlaneDirections used = directions_;
  used.count /= stride;
  std::vector<const ResponseTable*> tables;
  tables.reserve(used.distinct() + 2);
  for (int n = 0; n < used.distinct(); ++n) tables.push_back(&tables_[n * stride]);
  // Another gas or basis changes every direction as it changes the first.
  const bool corrected = others_.contains(variant);
  if (corrected) {
    const bool of_rank = variant == Variant::half_rank || variant == Variant::quarter_rank;
    tables.insert(tables.end(), {of_rank ? &others_.at(Variant::smaller_basis) : tables.front(), &others_.at(variant)});
  }
  std::vector<ResponseTable::Stencil> stencils;
  for (const double k : wavenumbers)
    for (const ResponseTable* table : tables) stencils.push_back(table->stencil(k, variant == Variant::rough_in_k));
  struct Heading {
    double x, y;
    std::vector<double> weights;
  };
  std::vector<Heading> headings;
  headings.reserve(angles.size());
  for (const double angle : angles) headings.push_back({std::cos(angle), std::sin(angle), used.weights_at(angle)});
  std::vector<double> of_settings;
  for (const double top : layer_.faces[0].weights(conductances[0], variant == Variant::fewer_contacts))
    for (const double bottom : layer_.faces[1].weights(conductances[1], variant == Variant::fewer_contacts))
      of_settings.push_back(top * bottom);
  const std::vector<Load> loads = layer_.shape.loads();
  const double pace = 1 + (variant == Variant::faster ? pace_uncertainty_ : 0),
               scale = 1 / (pace * (1 + (variant == Variant::more_heat ? heat_uncertainty_ : 0)));

  return [=, this](Complex s) {
    s /= pace;
    std::vector<std::vector<Ports>> at_knots;
    at_knots.reserve(tables.size());
    for (const ResponseTable* table : tables)
      for (Ports& at_knot : at_knots.emplace_back(table->ratios(s, variant == Variant::refitted)))
        mix_settings(of_settings, at_knot);
    std::vector<Ports> result, ratios(tables.size());
    result.reserve(wavenumbers.size() * headings.size());
    for (std::size_t next = 0; const double k : wavenumbers) {
      for (std::size_t n = 0; n < tables.size(); ++n)
        ratios[n] = ResponseTable::interpolated(stencils[next++], at_knots[n]);
      for (const auto& [x, y, weights] : headings) {
        Ports& ports = result.emplace_back(layer_.simple_ports(k * x, k * y, s));
        for (std::size_t load = 0; load < loads.size(); ++load) {
          Complex ratio = 0;
          for (std::size_t n = 0; n < weights.size(); ++n) ratio += weights[n] * ratios[n][load];
          ports[loads[load]] *= scale * (corrected ? ratio * over(ratios.back()[load], ratios.end()[-2][load]) : ratio);
        }
      }
    }
    return result;
  };
}

}  // namespace viscoheat
