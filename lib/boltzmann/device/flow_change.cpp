#include "boltzmann/device/flow_change.hpp"

#include "core/worse.hpp"
#include "fem/assembly.hpp"

namespace viscoheat {

using Eigen::VectorXd;

VectorXd local_warming(const fem::Space& coarse, const fem::SimplexMesh& mesh, const PlaneFlow& flow) {
  // Three points in each cell integrate the product of two linear functions exactly.
  std::vector<Vector3> points;
  VectorXd weights(flow.fields.warming.size()), values(weights.size());
  for (long n = 0; n < weights.size(); ++n) {
    const fem::Cell& cell = mesh.cells[n / 3];
    const auto corner = [&](long step) -> const Vector3& { return mesh.vertices[cell.vertices.at((n + step) % 3)]; };
    points.emplace_back((4 * corner(0) + corner(1) + corner(2)) / 6);
    weights[n] = (corner(1) - corner(0)).cross(corner(2) - corner(0)).norm();
    values[n] = flow.fields.warming[n] / 2 + flow.fields.warming.segment<3>(n - n % 3).sum() / 6;
  }
  const Sparse shapes = sampler_at(coarse, points)[0].transpose();
  const VectorXd sums = shapes * weights.cwiseProduct(values).eval(), totals = shapes * weights;
  return sums.cwiseQuotient(totals);
}

double relative_change(const fem::Space& coarse, const fem::SimplexMesh& mesh, const PlaneFlow& flow,
                       const fem::SimplexMesh& other_mesh, const PlaneFlow& other) {
  if (flow.throughput == 0) return 0;  // nothing drives a flow
  const VectorXd moved = local_warming(coarse, mesh, flow) - local_warming(coarse, other_mesh, other);
  const VectorXd volumes = fem::node_volumes(coarse);
  double change = std::sqrt(volumes.dot(moved.cwiseAbs2()) / volumes.sum()) / flow.span;
  for (long n = 0; n < flow.currents.size(); ++n)
    change = worse(change, std::abs(flow.currents[n] - other.currents[n]) / flow.throughput);
  if (flow.gross_contact_work != 0)
    change = worse(change, std::abs(flow.contact_work - other.contact_work) / flow.gross_contact_work);
  if (flow.heater_warming != 0) change = worse(change, std::abs(other.heater_warming / flow.heater_warming - 1));
  return change;
}

}  // namespace viscoheat
