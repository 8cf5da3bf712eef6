#include "transport/mode_tables_file.hpp"

#include <algorithm>

#include "netcdf/values.hpp"
#include "transport/path_groups.hpp"
#include "transport/wall_impacts.hpp"

namespace viscoheat {
namespace {

/// A table's rows are the components of its variables in turn, and its columns are the items of `axis`.
struct ModeTable {
  Eigen::MatrixXd Material::*member;
  netcdf::Variable axis;
  std::vector<double> coordinates;
  long columns;
  std::vector<netcdf::Variable> variables;
};

long rows_for(const netcdf::Variable& variable) { return std::lround(std::pow(3, variable.dimensions.size() - 2)); }

std::array<ModeTable, 2> mode_tables() {
  const std::vector<std::string> of_wall = {"temperature", "wall"}, wall_tensor = {"temperature", "wall", "i", "j"},
                                 of_path = {"temperature", "free_path"},
                                 path_tensor = {"temperature", "free_path", "i", "j"};
  // clang-format off
  return {{{&Material::wall_impacts, {"wall_normal", {"wall", "i"}, "1", "unit normal of a wall"},
            netcdf::gathered(tabulated_normals()), std::ssize(tabulated_normals()),
            {{"wall_conductance", of_wall, "W m-2 K-1", "ballistic conductance G_b towards the wall"},
             {"wall_friction", wall_tensor, "Pa s m-1", "friction of a diffuse wall on the drift"}}},
           {&Material::path_groups, {"free_path", {"free_path"}, "m", "middle of the free paths of a group of modes"},
            tabulated_paths(), std::ssize(tabulated_paths()),
            {{"path_flux", of_path, "W m-2 K-1", "specific heat times speed of the group"},
             {"path_lifetime", of_path, "s", "mean lifetime of the group"},
             {"path_conductivity_sma", path_tensor, "W m-1 K-1", "conductivity of the group in the single-mode approximation"},
             {"path_conductivity_inscattered", path_tensor, "W m-1 K-1", "what scattering into the group adds to that"},
             {"path_inscattering_square", path_tensor, "W m-1 K-1", "the same sum with the added displacement squared"},
             {"path_focusing", {"temperature", "free_path", "i", "j", "k", "l"}, "1", "mean fourth power of the group's direction of flight"}}}}};
  // clang-format on
}

}  // namespace

void write_mode_tables(netcdf::Writer& file, const std::vector<Material>& materials) {
  for (const ModeTable& table : mode_tables()) {
    if ((materials.front().*table.member).size() == 0) continue;
    file.dimension(table.axis.dimensions.front(), table.columns);
    file.write(table.axis, table.coordinates);
    for (long first = 0; const netcdf::Variable& variable : table.variables) {
      file.write(variable, netcdf::gathered(materials, [&](const Material& material) -> Eigen::MatrixXd {
                   return (material.*table.member).middleRows(first, rows_for(variable)).transpose();
                 }));
      first += rows_for(variable);
    }
  }
}

void read_mode_tables(const netcdf::Reader& file, std::vector<Material>& materials) {
  for (const ModeTable& table : mode_tables()) {
    const auto present = [&](const netcdf::Variable& variable) { return file.has(variable); };
    if (!std::all_of(table.variables.begin(), table.variables.end(), present)) continue;
    netcdf::check_length(file, table.axis.dimensions.front(), table.columns);
    for (const netcdf::Variable& variable : table.variables) {
      netcdf::ValueStream values(file, variable);
      for (Material& material : materials) {
        Eigen::MatrixXd& own = material.*table.member;
        own.conservativeResize(own.rows() + rows_for(variable), table.columns);
        values.fill(own.bottomRows(rows_for(variable)).transpose());
      }
    }
  }
}

}  // namespace viscoheat
