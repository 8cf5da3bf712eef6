// The netCDF form of Relaxons.
#include <algorithm>
#include <map>

#include "netcdf/values.hpp"
#include "relaxon/callaway.hpp"
#include "relaxon/consistency.hpp"
#include "relaxon/from_matrix.hpp"
#include "relaxon/listing.hpp"
#include "relaxon/rotations.hpp"
#include "relaxon/sampling_error.hpp"

namespace viscoheat {
namespace {

using netcdf::append_values;
using netcdf::as_integers;
using netcdf::gathered;
using netcdf::ValueStream;

namespace stored {
using netcdf::Variable;
// clang-format off
const Variable
    volume{"cell_volume", {}, "m3", "volume of the unit cell"},
    rotation{"rotation", {"operation", "i", "j"}, "1", "rotations that unfold the irreducible points"},
    weight{"weight", {"point"}, "1", "number of mesh points that an irreducible point stands for"},
    omission{"weight_factor_without_set", {"point", "point_set"}, "1", "factor on the weight if a set is left out"},
    sample_weight{"weight", {"point"}, "1", "weight of a point with its images, in proportion to their part of the zone"},
    wavevector{"wavevector", {"point", "i"}, "rad m-1", "mean of the shortest images of the wavevector"},
    variance{"wavevector_variance", {"point", "i", "j"}, "rad2 m-2", "covariance of the shortest images"},
    frequency{"angular_frequency", {"point", "band"}, "rad s-1", "angular frequency; 0 for a mode that is left out"},
    velocity{"group_velocity", {"point", "band", "i"}, "m s-1", "group velocity"},
    operator_real{"velocity_operator_real", {"point", "i", "band", "other_band"}, "m s-1", "velocity operator, real part"},
    operator_imaginary{"velocity_operator_imaginary", {"point", "i", "band", "other_band"}, "m s-1",
                       "velocity operator, imaginary part"},
    heat{"specific_heat", {"temperature"}, "J m-3 K-1", "specific heat C"},
    momentum{"specific_momentum", {"temperature", "i", "j"}, "kg m-3", "specific momentum A"},
    diffusivity{"single_mode_diffusivity", {"temperature"}, "m2 s-1",
                "a third of squared speed times lifetime, averaged by specific heat"},
    dissipation{"momentum_dissipation", {"temperature", "i", "j"}, "s-1", "momentum dissipation D_U"},
    boundary_conductivity{"zone_boundary_conductivity", {"temperature", "i", "j"}, "W m-1 K-1",
                          "conductivity from the spread of velocities on the zone boundary"},
    boundary{"zone_boundary_viscosity", {"temperature", "i", "j", "k", "l"}, "Pa s",
             "viscosity from the spread of wavevectors and velocities on the zone boundary"},
    normal{"linewidth_normal", {"temperature", "point", "band"}, "s-1", "out-scattering rate by normal processes"},
    umklapp{"linewidth_umklapp", {"temperature", "point", "band"}, "s-1", "out-scattering rate by Umklapp processes"},
    isotope{"linewidth_isotope", {"temperature", "point", "band"}, "s-1", "out-scattering rate by isotopes"},
    extra{"linewidth_extra", {"temperature", "point", "band"}, "s-1", "out-scattering rate that was added from elsewhere"},
    four_phonon{"linewidth_four_phonon", {"temperature", "point", "band"}, "s-1", "out-scattering rate by four-phonon processes"},
    displacement{"mean_free_displacement", {"temperature", "point", "band", "i"}, "m",
                 "exact counterpart of velocity times lifetime"},
    shear{"viscous_response", {"temperature", "point", "band", "i", "j"}, "1",
          "exact counterpart of wavevector along i times velocity along j times lifetime"},
    conductivity_error{"conductivity_sampling_error", {"temperature", "i", "j"}, "W m-1 K-1",
                       "error of the conductivity from sampling"},
    viscosity_error{"viscosity_asymmetric_sampling_error", {"temperature", "i", "j", "k", "l"}, "Pa s",
                    "error of the viscosity from sampling"},
    dissipation_error{"momentum_dissipation_sampling_error", {"temperature", "i", "j"}, "s-1",
                      "error of the momentum dissipation from sampling"},
    lifetime{"relaxon_lifetime", {"temperature", "relaxon"}, "s", "relaxon lifetime"},
    parity{"relaxon_parity", {"temperature", "relaxon"}, "1", "relaxon parity: 1 even, -1 odd"},
    symmetry{"relaxon_representation", {"temperature", "relaxon"}, "1", "index into representation_name, from 0"},
    heat_velocity{"relaxon_heat_velocity", {"temperature", "relaxon", "i"}, "m s-1",
                  "velocity that couples the relaxon to energy"},
    momentum_velocity{"relaxon_momentum_velocity", {"temperature", "relaxon", "i", "j"}, "m s-1",
                      "velocity along j that couples the relaxon to momentum along i"},
    names{"representation_name", {"representation"}, "1", "Mulliken symbol of the representation"},
    chosen{"chosen_relaxon", {"chosen"}, "1", "index of a relaxon whose eigenvector is kept, from 0"},
    mesh_wavevector{"mesh_wavevector", {"mesh_point", "i"}, "rad m-1", "wavevector of each mesh point"},
    eigenvector{"relaxon_eigenvector", {"temperature", "chosen", "mesh_point", "band"}, "1", "unit eigenvector"};
// clang-format on
}  // namespace stored

template <typename Part>
std::vector<double> gathered_from_relaxons(const Relaxons& relaxons, const Part& part) {
  std::vector<double> values;
  for (const Spectrum& spectrum : relaxons.spectra)
    for (const Relaxon& relaxon : spectrum.relaxons) append_values(values, std::invoke(part, relaxon));
  return values;
}

void write_phonons(netcdf::Writer& file, const Phonons& phonons) {
  const auto& points = phonons.points;
  file.dimension("operation", phonons.rotations.size());
  file.dimension("point", points.size());
  file.dimension("band", phonons.bands());
  file.dimension("other_band", phonons.bands());
  file.write(stored::volume, phonons.cell_volume);
  file.write(stored::rotation, gathered(phonons.rotations));
  if (phonons.is_sample()) {
    file.dimension("point_set", phonons.omissions.cols());
    file.write(stored::omission, gathered(std::vector{phonons.omissions}));
    file.write(stored::sample_weight, gathered(points, &IrreduciblePoint::weight));
  } else {
    file.write(stored::weight, as_integers(gathered(points, &IrreduciblePoint::weight)));
  }
  file.write(stored::wavevector, gathered(points, &IrreduciblePoint::wavevector));
  file.write(stored::variance, gathered(points, &IrreduciblePoint::variance));
  file.write(stored::frequency, gathered(points, &IrreduciblePoint::frequency));
  file.write(stored::velocity, gathered(points, [](const Modes& modes) { return modes.velocity.transpose(); }));
  std::vector<double> real, imaginary;
  for (const IrreduciblePoint& point : points)
    for (const Eigen::MatrixXcd& matrix : point.velocity_operator) {
      append_values(real, matrix.real());
      append_values(imaginary, matrix.imag());
    }
  file.write(stored::operator_real, real);
  file.write(stored::operator_imaginary, imaginary);
}

void write_spectra(netcdf::Writer& file, const Relaxons& relaxons) {
  const auto& spectra = relaxons.spectra;
  write_coordinate(file, netcdf::temperature_axis, gathered(spectra, &Spectrum::temperature));
  file.dimension("relaxon", spectra.front().relaxons.size());
  file.dimension("representation", relaxons.representations.size());
  file.write(stored::heat, gathered(spectra, &Spectrum::specific_heat));
  file.write(stored::momentum, gathered(spectra, &Spectrum::specific_momentum));
  file.write(stored::diffusivity,
             gathered(spectra, [&](const Spectrum& s) { return single_mode_diffusivity(relaxons.phonons, s); }));
  file.write(stored::dissipation, gathered(spectra, &Spectrum::momentum_dissipation));
  file.write(stored::boundary_conductivity, gathered(spectra, &Spectrum::zone_boundary_conductivity));
  file.write(stored::boundary, gathered(spectra, [](const Spectrum& s) { return s.zone_boundary_viscosity.pairs; }));
  file.write(stored::normal, gathered(spectra, [](const Spectrum& s) { return s.linewidths.normal.transpose(); }));
  file.write(stored::umklapp, gathered(spectra, [](const Spectrum& s) { return s.linewidths.umklapp.transpose(); }));
  file.write(stored::isotope, gathered(spectra, [](const Spectrum& s) { return s.linewidths.isotope.transpose(); }));
  if (spectra.front().linewidths.four_phonon.size() > 0)
    file.write(stored::four_phonon,
               gathered(spectra, [](const Spectrum& s) { return s.linewidths.four_phonon.transpose(); }));
  file.write(stored::lifetime, gathered_from_relaxons(relaxons, &Relaxon::lifetime));
  file.write(stored::parity, as_integers(gathered_from_relaxons(relaxons, &Relaxon::parity)));
  file.write(stored::symmetry, as_integers(gathered_from_relaxons(relaxons, &Relaxon::representation)));
  file.write(stored::heat_velocity, gathered_from_relaxons(relaxons, &Relaxon::heat_velocity));
  file.write(stored::momentum_velocity, gathered_from_relaxons(relaxons, &Relaxon::momentum_velocity));
  file.write(stored::names, relaxons.representations);
}

/// What only some runs have.
void write_optional_parts(netcdf::Writer& file, const std::vector<Spectrum>& spectra) {
  const auto write_responses = [&](const netcdf::Variable& variable, int first, int count) {
    file.write(variable,
               gathered(spectra, [&](const Spectrum& s) { return s.responses.middleRows(first, count).transpose(); }));
  };
  if (spectra.front().linewidths.extra.size() > 0)
    file.write(stored::extra, gathered(spectra, [](const Spectrum& s) { return s.linewidths.extra.transpose(); }));
  if (spectra.front().responses.size() > 0) {
    write_responses(stored::displacement, 0, 3);
    write_responses(stored::shear, 3, 9);
  }
  std::vector<SamplingError> errors;
  for (const Spectrum& spectrum : spectra)
    if (spectrum.sampling_error) errors.push_back(*spectrum.sampling_error);
  if (errors.empty()) return;
  file.write(stored::conductivity_error, gathered(errors, &SamplingError::conductivity));
  file.write(stored::viscosity_error, gathered(errors, [](const SamplingError& e) { return e.viscosity.pairs; }));
  file.write(stored::dissipation_error, gathered(errors, &SamplingError::momentum_dissipation));
}

void write_eigenvectors(netcdf::Writer& file, const Relaxons& relaxons) {
  file.dimension("chosen", relaxons.chosen.size());
  file.dimension("mesh_point", relaxons.mesh_wavevectors.size());
  file.write(stored::chosen, relaxons.chosen);
  file.write(stored::mesh_wavevector, gathered(relaxons.mesh_wavevectors));
  file.write(stored::eigenvector,
             gathered(relaxons.spectra, [](const Spectrum& s) { return s.eigenvectors.transpose(); }));
}

void read_velocity_operators(const netcdf::Reader& file, Phonons& phonons) {
  require_that(file.length("other_band") == file.length("band"), file, stored::operator_real, "square");
  ValueStream real(file, stored::operator_real), imaginary(file, stored::operator_imaginary);
  for (IrreduciblePoint& point : phonons.points)
    for (Eigen::MatrixXcd& matrix : point.velocity_operator) {
      matrix.resize(point.bands(), point.bands());
      real.fill(matrix.real());
      imaginary.fill(matrix.imag());
    }
}

Phonons read_phonons(const netcdf::Reader& file) {
  ValueStream frequency(file, stored::frequency), velocity(file, stored::velocity),
      wavevector(file, stored::wavevector);
  ValueStream variance(file, stored::variance, ValueStream::optional);
  Phonons phonons{ValueStream(file, stored::volume).number(), {Matrix3::Identity()}, {}};
  require_that(phonons.cell_volume > 0, file, stored::volume, "above zero");
  for (const double weight : file.read_finite(stored::weight)) {
    require_that(weight > 0, file, stored::weight, "above zero");
    require_that(weight == 1 || file.has(stored::rotation), file, stored::weight, "1 in a file without 'rotation'");
    IrreduciblePoint& point = phonons.points.emplace_back();
    point.weight = weight;
    point.frequency.resize(static_cast<long>(file.length("band")));
    point.velocity.resize(3, point.bands());
    frequency.fill(point.frequency);
    velocity.fill(point.velocity.transpose());
    wavevector.fill(point.wavevector);
    variance.fill(point.variance);
    point.first_band = static_cast<int>(std::count(point.frequency.begin(), point.frequency.end(), 0));
    require_that(std::all_of(point.frequency.begin() + point.first_band, point.frequency.end(),
                             [](double value) { return value > 0; }),
                 file, stored::frequency, "above zero, but for zeros in the first bands");
  }
  if (file.has(stored::omission)) {
    ValueStream factors(file, stored::omission);
    phonons.omissions.resize(std::ssize(phonons.points), static_cast<long>(file.length("point_set")));
    factors.fill(phonons.omissions);
    require_that(phonons.omissions.cols() >= 2 && phonons.omissions.minCoeff() >= 0 &&
                     phonons.omissions.colwise().sum().minCoeff() > 0,
                 file, stored::omission, "zero or more, for two or more sets that each leave some point");
  }
  if (file.has(stored::rotation)) {
    ValueStream rotations(file, stored::rotation);
    require_that(file.length("operation") <= 240, file, stored::rotation, "a point group, of at most 240 operations");
    phonons.rotations.resize(file.length("operation"));
    for (Matrix3& rotation : phonons.rotations) {
      rotations.fill(rotation);
      require_that(rotation.isUnitary(1e-4), file, stored::rotation, "orthogonal");
    }
    require_that(is_closed(phonons.rotations), file, stored::rotation, "a group");
  }
  if (file.has(stored::operator_real)) read_velocity_operators(file, phonons);
  return phonons;
}

void read_linewidths(const netcdf::Reader& file, Relaxons& relaxons) {
  const auto read_kind = [&](const netcdf::Variable& variable, Eigen::MatrixXd Linewidths::*kind) {
    ValueStream values(file, variable);
    for (Spectrum& spectrum : relaxons.spectra) {
      Eigen::MatrixXd& rates = spectrum.linewidths.*kind;
      rates.resize(relaxons.phonons.bands(), static_cast<long>(relaxons.phonons.points.size()));
      values.fill(rates.transpose());
      require_that(rates.minCoeff() >= 0, file, variable, "zero or more");
    }
  };
  read_kind(stored::normal, &Linewidths::normal);
  read_kind(stored::umklapp, &Linewidths::umklapp);
  read_kind(stored::isotope, &Linewidths::isotope);
  if (file.has(stored::extra)) read_kind(stored::extra, &Linewidths::extra);
  if (file.has(stored::four_phonon)) read_kind(stored::four_phonon, &Linewidths::four_phonon);
}

void read_responses(const netcdf::Reader& file, std::vector<Spectrum>& spectra) {
  ValueStream displacement(file, stored::displacement), shear(file, stored::shear);
  for (Spectrum& spectrum : spectra) {
    spectrum.responses.resize(12, spectrum.linewidths.normal.size());
    displacement.fill(spectrum.responses.middleRows(0, 3).transpose());
    shear.fill(spectrum.responses.middleRows(3, 9).transpose());
  }
}

void read_sampling_errors(const netcdf::Reader& file, std::vector<Spectrum>& spectra) {
  ValueStream conductivity(file, stored::conductivity_error), viscosity(file, stored::viscosity_error),
      dissipation(file, stored::dissipation_error);
  for (Spectrum& spectrum : spectra) {
    SamplingError& error = spectrum.sampling_error.emplace();
    conductivity.fill(error.conductivity);
    viscosity.fill(error.viscosity.pairs);
    dissipation.fill(error.momentum_dissipation);
  }
}

/// A run that was sampled says in an attribute how far its worst component may be off.
void replace_lost_errors(const netcdf::Reader& file, Relaxons& relaxons) {
  const Accuracy worst = relaxons.accuracy.value_or(Accuracy{file.number_attribute("sampling_error").value_or(0), 0});
  file.warn(fmt::format("it was sampled but has no '{}', so every error is taken to be {:.2g}% or more",
                        stored::conductivity_error.name, 100 * worst.goal));
  const auto shares = worst.aims();
  for (Spectrum& spectrum : relaxons.spectra)
    spectrum.sampling_error = {conductivity(spectrum).cwiseAbs().cwiseProduct(shares.topLeftCorner<3, 3>()),
                               {asymmetric_viscosity(spectrum).pairs.cwiseAbs().cwiseProduct(shares.block<9, 9>(3, 3))},
                               spectrum.momentum_dissipation.cwiseAbs().cwiseProduct(shares.bottomRightCorner<3, 3>())};
}

void read_relaxon_lists(const netcdf::Reader& file, Relaxons& relaxons) {
  ValueStream lifetime(file, stored::lifetime), parity(file, stored::parity), heat(file, stored::heat_velocity);
  ValueStream momentum(file, stored::momentum_velocity), symmetry(file, stored::symmetry, ValueStream::optional);
  relaxons.representations = file.has(stored::names) ? file.read_strings(stored::names) : std::vector<std::string>{""};
  for (Spectrum& spectrum : relaxons.spectra) {
    spectrum.relaxons.resize(file.length("relaxon"));
    for (Relaxon& relaxon : spectrum.relaxons) {
      const double sign = parity.number(), index = file.has(stored::names) ? symmetry.number() : 0;
      require_that(std::abs(sign) == 1, file, stored::parity, "1 or -1");
      require_that(index >= 0 && index < static_cast<double>(relaxons.representations.size()), file, stored::symmetry,
                   "an index into 'representation_name'");
      relaxon = {lifetime.number(), static_cast<int>(sign), static_cast<int>(index), Vector3::Zero(), Matrix3::Zero()};
      require_that(relaxon.lifetime > 0, file, stored::lifetime, "above zero");
      heat.fill(relaxon.heat_velocity);
      momentum.fill(relaxon.momentum_velocity);
    }
  }
}

/// The sums over the modes that the file holds, beside the same sums over the modes that it has now.
class StoredSums {
 public:
  explicit StoredSums(const netcdf::Reader& file) : file_(file) {}

  /// Takes the next temperature's.
  Disagreement disagreement_with(const Relaxons& relaxons, const Spectrum& spectrum) {
    const Phonons& phonons = relaxons.phonons;
    const auto number = [](double value) { return Eigen::MatrixXd::Constant(1, 1, value); };
    if (auto fault = compared(stored::heat, number(spectrum.specific_heat), "the modes")) return fault;
    if (auto fault = compared(stored::momentum, spectrum.specific_momentum, "the modes")) return fault;
    if (relaxons.compact.model == CompactMatrices::Model::callaway) return {};  // it follows any linewidths
    if (auto fault = compared(stored::diffusivity, number(single_mode_diffusivity(phonons, spectrum)),
                              "the velocities and linewidths"))
      return fault;
    for (const auto* variable :
         {&stored::operator_real, &stored::variance, &stored::boundary, &stored::boundary_conductivity})
      if (!file_.has(*variable)) return {};
    return disagreement_of_zone_boundary(phonons, spectrum);
  }

 private:
  Disagreement compared(const netcdf::Variable& variable, const Eigen::MatrixXd& expected, std::string_view source) {
    if (!file_.has(variable)) return {};
    Eigen::MatrixXd found = expected;
    values_.try_emplace(variable.name, file_, variable).first->second.fill(found);
    return disagreement("'" + variable.name + "'", found, source, expected, same_sum_tolerance);
  }

  const netcdf::Reader& file_;
  std::map<std::string, ValueStream> values_;
};

/// Warns of the first temperature's row for which `check` finds a fault, and returns whether there was one.
template <typename Check>
bool warn_of_any_row(const netcdf::Reader& file, const Relaxons& relaxons, const Check& check) {
  for (std::size_t row = 0; row < relaxons.spectra.size(); ++row)
    if (const Disagreement fault = check(row)) {
      warn_of_disagreement(file, fmt::format("at {:g} K, {}", relaxons.spectra[row].temperature, *fault));
      return true;
    }
  return false;
}

/// One edit breaks many identities, so only the first is told.
void warn_if_inconsistent(const netcdf::Reader& file, const Relaxons& relaxons) {
  const Phonons& phonons = relaxons.phonons;
  if (const Disagreement fault = disagreement_of_modes(relaxons)) return warn_of_disagreement(file, *fault);
  StoredSums sums(file);
  const bool warned = warn_of_any_row(file, relaxons, [&](std::size_t row) {
    const Disagreement fault = sums.disagreement_with(relaxons, relaxons.spectra[row]);
    return fault ? fault : disagreement_of_spectrum(phonons, relaxons.spectra[row]);
  });
  if (!warned && !relaxons.compact.at_temperature.empty())
    warn_of_any_row(file, relaxons, [&](std::size_t row) { return disagreement_of_matrix(relaxons, row); });
}

Relaxons read_modes_and_rates(const netcdf::Reader& file) {
  file.expect_kind("relaxons");
  check_axes(file);
  for (const char* dimension : {"temperature", "point", "band"})
    if (file.length(dimension) == 0) fail("{}: the dimension '{}' is empty", file.name(), dimension);

  Relaxons relaxons;
  static_cast<Provenance&>(relaxons) = read_provenance(file);
  relaxons.phonons = read_phonons(file);
  if (relaxons.crystal_signature.empty()) relaxons.crystal_signature = {relaxons.phonons.cell_volume};
  for (const double temperature : file.read_finite(netcdf::temperature_axis)) {
    require_that(temperature > 0, file, netcdf::temperature_axis, "above zero");
    relaxons.spectra.push_back(bare_spectrum(relaxons.phonons, temperature, {}));
  }
  read_linewidths(file, relaxons);
  return relaxons;
}

void read_dissipation(const netcdf::Reader& file, std::vector<Spectrum>& spectra) {
  ValueStream dissipation(file, stored::dissipation);
  for (Spectrum& spectrum : spectra) {
    dissipation.fill(spectrum.momentum_dissipation);
    require_that(is_dissipative(spectrum.momentum_dissipation), file, stored::dissipation,
                 "symmetric, and not negative along any direction");
  }
}

void read_stored_relaxons(const netcdf::Reader& file, Relaxons& relaxons) {
  if (file.length("relaxon") == 0) fail("{}: the dimension 'relaxon' is empty", file.name());
  relaxons.complete = file.text_attribute("spectrum") == "complete";
  read_dissipation(file, relaxons.spectra);
  ValueStream boundary(file, stored::boundary, ValueStream::optional);
  ValueStream boundary_conductivity(file, stored::boundary_conductivity, ValueStream::optional);
  for (Spectrum& spectrum : relaxons.spectra) {
    boundary_conductivity.fill(spectrum.zone_boundary_conductivity);
    boundary.fill(spectrum.zone_boundary_viscosity.pairs);
  }
  // Version 1 left out the spread of velocities, but has the operator that gives it.
  if (file.number_attribute("format_version") == 1.0 && file.has(stored::operator_real))
    for (Spectrum& spectrum : relaxons.spectra) set_zone_boundary_parts(relaxons.phonons, spectrum);
  read_relaxon_lists(file, relaxons);
  if (file.has(stored::displacement) && file.has(stored::shear)) read_responses(file, relaxons.spectra);
}

/// From the file's matrix, or else from Callaway's. What the file says of other collisions does not hold for that one.
void find_missing_relaxons(const netcdf::Reader& file, Relaxons& relaxons) {
  const bool has_matrix = has_compact_matrices(file);
  with_context(file.name(), [&] {
    check_modes_for_matrix(relaxons);
    if (!has_matrix) set_callaway_matrices(relaxons);
    set_relaxons_from_matrices(relaxons);
  });
  if (has_matrix && file.has(stored::dissipation)) read_dissipation(file, relaxons.spectra);
}

Relaxons read_and_check(const netcdf::Reader& file, bool needs_matrices) {
  Relaxons relaxons = read_modes_and_rates(file);
  const bool listed =
      file.has(stored::lifetime) || file.has(stored::heat_velocity) || file.has(stored::momentum_velocity);
  if (listed) read_stored_relaxons(file, relaxons);
  if (listed ? needs_matrices : has_compact_matrices(file))
    relaxons.compact = read_compact_matrices(file, relaxons.phonons);
  if (!listed) find_missing_relaxons(file, relaxons);
  if (relaxons.compact.model != CompactMatrices::Model::callaway) {
    if (file.has(stored::conductivity_error))
      read_sampling_errors(file, relaxons.spectra);
    else if (relaxons.accuracy || relaxons.thinning)
      replace_lost_errors(file, relaxons);
  }
  if (relaxons.accuracy && !relaxons.phonons.is_sample())
    file.warn(fmt::format("it was sampled but has no '{}', so errors cannot count the choice of its points",
                          stored::omission.name));
  warn_if_inconsistent(file, relaxons);
  return relaxons;
}

}  // namespace

void write_relaxons(netcdf::Writer& file, const Relaxons& relaxons) {
  file.attribute("spectrum", relaxons.complete ? "complete" : "ritz");
  if (relaxons.thinning) file.attribute("sampling_error", relative_sampling_error(relaxons));
  write_provenance(file, relaxons);
  write_phonons(file, relaxons.phonons);
  write_spectra(file, relaxons);
  write_optional_parts(file, relaxons.spectra);
  if (!relaxons.chosen.empty()) write_eigenvectors(file, relaxons);
  if (!relaxons.compact.at_temperature.empty()) write_compact_matrices(file, relaxons.compact);
}

Relaxons read_relaxons(const netcdf::Reader& file) { return read_and_check(file, false); }

Relaxons read_relaxons_and_matrices(const netcdf::Reader& file) { return read_and_check(file, true); }

}  // namespace viscoheat
