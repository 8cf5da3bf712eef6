#include "relaxon/compact_matrix.hpp"

#include "core/strings.hpp"
#include "netcdf/values.hpp"

namespace viscoheat {
namespace {

// clang-format off
const netcdf::Variable
    basis_variable{"collision_basis", {"temperature", "basis", "point", "band"}, "1",
                   "orthonormal functions U of the compact collision matrix"},
    kernel_variable{"collision_kernel", {"temperature", "basis", "other_basis"}, "1",
                    "kernel K of the compact collision matrix"},
    multiplet_variable{"collision_representation", {"temperature", "basis"}, "1",
                       "representation of the function, from 0; -1 for one that is not used"},
    matrix_variable{"representation_matrix", {"representation", "operation", "i", "j"}, "1",
                    "how a multiplet turns under each rotation, padded with zeros"};
// clang-format on

std::vector<RepresentationMatrices> read_representations(const netcdf::Reader& file, std::size_t operations) {
  netcdf::ValueStream values(file, matrix_variable);
  require_that(file.length("operation") == operations, file, matrix_variable, "given for each rotation");
  std::vector<RepresentationMatrices> representations(file.length("representation"),
                                                      RepresentationMatrices(operations));
  for (RepresentationMatrices& matrices : representations) {
    for (Matrix3& matrix : matrices) values.fill(matrix);
    require_that(dimension_of(matrices) >= 1 && dimension_of(matrices) <= 3, file, matrix_variable, "orthogonal");
    Matrix3 unit = Matrix3::Zero();
    unit.diagonal().head(dimension_of(matrices)).setOnes();
    for (const Matrix3& matrix : matrices)
      require_that((matrix * matrix.transpose() - unit).norm() < 1e-3, file, matrix_variable, "orthogonal");
  }
  return representations;
}

/// The multiplets of one temperature, and the number of functions in them.
std::pair<std::vector<int>, long> multiplets_in(std::span<const int> labels, const CompactMatrices& matrices,
                                                const netcdf::Reader& file) {
  std::vector<int> multiplets;
  std::size_t used = 0;
  while (used < labels.size() && labels[used] >= 0) {
    const int label = multiplets.emplace_back(labels[used]);
    require_that(label < std::ssize(matrices.representations), file, multiplet_variable,
                 "an index of a representation");
    for (int member = 0; member < dimension_of(matrices.representations[label]); ++member, ++used)
      require_that(used < labels.size() && labels[used] == label, file, multiplet_variable,
                   "the same for all members of a multiplet, which stand together");
  }
  require_that(used > 0, file, multiplet_variable, "in use for the first function");
  return {multiplets, used};
}

CompactMatrices::Model stated_model(const netcdf::Reader& file) {
  const std::string stated = file.text_attribute("collision_matrix").value_or("truncated");
  if (stated != "exact" && stated != "truncated")
    fail("{}: the attribute 'collision_matrix' must be 'exact' or 'truncated', not {}", file.name(), excerpt(stated));
  return stated == "exact" ? CompactMatrices::Model::exact : CompactMatrices::Model::truncated;
}

}  // namespace

int dimension_of(const RepresentationMatrices& matrices) {
  return static_cast<int>(std::lround(matrices.front().squaredNorm()));
}

void write_compact_matrices(netcdf::Writer& file, const CompactMatrices& matrices) {
  long rank = 0;
  for (const CompactMatrix& matrix : matrices.at_temperature) rank = std::max(rank, matrix.basis.cols());
  std::vector<double> bases, kernels;
  std::vector<int> labels;
  for (const CompactMatrix& matrix : matrices.at_temperature) {
    const long used = matrix.basis.cols();
    bases.insert(bases.end(), matrix.basis.data(), matrix.basis.data() + matrix.basis.size());
    bases.resize(bases.size() + (rank - used) * matrix.basis.rows());
    for (long row = 0; row < rank; ++row)
      for (long column = 0; column < rank; ++column)
        kernels.push_back(row < used && column < used ? matrix.kernel(row, column) : 0);
    for (const int label : matrix.multiplets)
      labels.insert(labels.end(), dimension_of(matrices.representations[label]), label);
    labels.insert(labels.end(), rank - used, -1);
  }
  file.attribute("rank", static_cast<int>(rank));
  if (matrices.model != CompactMatrices::Model::truncated) file.attribute("collision_matrix", "exact");
  file.dimension("basis", rank);
  file.dimension("other_basis", rank);
  file.write(matrix_variable, netcdf::gathered(matrices.representations));
  file.write(multiplet_variable, labels);
  file.write(basis_variable, bases);
  file.write(kernel_variable, kernels);
}

bool has_compact_matrices(const netcdf::Reader& file) { return file.has(basis_variable) || file.has(kernel_variable); }

CompactMatrices read_compact_matrices(const netcdf::Reader& file, const Phonons& phonons) {
  if (!has_compact_matrices(file))
    fail("{} has no collision matrix: run scatter-diag again, and add --boltzmann", file.name());
  for (const auto* part : {&basis_variable, &kernel_variable})
    require_that(file.has(*part), file, *part, "there, since the file has another part of a collision matrix");
  const auto rank = static_cast<long>(file.length("basis")), modes = std::ssize(phonons.points) * phonons.bands();
  require_that(rank <= max_rank, file, basis_variable, fmt::format("at most {} functions", max_rank));
  require_that(file.length("other_basis") == file.length("basis"), file, kernel_variable, "square");

  CompactMatrices matrices{read_representations(file, phonons.rotations.size()), {}, stated_model(file)};
  const std::vector<int> labels = file.read_integers(multiplet_variable);
  const std::vector<double> bases = file.read_finite(basis_variable), kernels = file.read_finite(kernel_variable);
  for (std::size_t row = 0; row < file.length("temperature"); ++row) {
    const auto [multiplets, used] = multiplets_in(std::span(labels).subspan(row * rank, rank), matrices, file);
    Eigen::MatrixXd kernel(used, used);
    for (long i = 0; i < used; ++i)
      for (long j = 0; j < used; ++j) {
        kernel(i, j) = kernels[(row * rank + i) * rank + j];
        require_that(std::abs(kernel(i, j) - kernels[(row * rank + j) * rank + i]) < 1e-9, file, kernel_variable,
                     "symmetric");
      }
    matrices.at_temperature.push_back(
        {multiplets, Eigen::MatrixXd::Map(&bases[row * rank * modes], modes, used), std::move(kernel)});
  }
  return matrices;
}

}  // namespace viscoheat
