#include "boltzmann/device/circuit.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

/// The unit normals of the mirror walls, each once.
std::vector<Vector3> outward_normals(const Simplices& simplices) {
  std::vector<Vector3> normals;
  for (const Simplices::Wall& wall : simplices.walls) {
    const Vector3 normal = simplices.normal_of(wall).normalized();
    const auto same = [&](const Vector3& known) { return known.dot(normal) > 0.99; };
    if (wall.kind == Simplices::Wall::mirror && std::ranges::none_of(normals, same)) normals.push_back(normal);
  }
  return normals;
}

/// All that the mirrors make of one turn of the leading modes. Those that fly most towards the mirrors come first.
std::vector<Matrix3> turns_from(const Matrix3& start, const std::vector<Vector3>& normals) {
  std::vector<Matrix3> turns = {start};
  for (std::size_t n = 0; n < turns.size(); ++n)
    for (const Vector3& normal : normals) {
      const Matrix3 next = reflected(turns[n], normal);
      if (std::ranges::none_of(turns, [&](const Matrix3& known) { return same_turn(known, next); }))
        turns.push_back(next);
    }
  Vector3 outward = Vector3::Zero();
  for (const Vector3& normal : normals)
    if (std::ranges::none_of(normals.data(), &normal, [&](const Vector3& other) { return other.dot(normal) < -0.99; }))
      outward += normal;  // of two that face each other, the first
  std::ranges::stable_sort(turns, {},
                           [&](const Matrix3& turn) { return -outward.dot(Vector3(turn * leading_direction())); });
  return turns;
}

/// Adds the slots of the mirrors: those that come from the round before, or the others.
void link_mirrors(const Simplices& simplices, const std::vector<Matrix3>& turns, bool late, Circuit& circuit) {
  for (int wall = 0; wall < std::ssize(simplices.walls); ++wall) {
    if (simplices.walls[wall].kind != Simplices::Wall::mirror) continue;
    const Vector3 normal = simplices.normal_of(simplices.walls[wall]).normalized();
    for (long from = 0; from < std::ssize(turns); ++from) {
      const Matrix3 image = reflected(turns[from], normal);
      const long to =
          std::ranges::find_if(turns, [&](const Matrix3& turn) { return same_turn(turn, image); }) - turns.begin();
      if (normal.dot(Vector3(turns[from] * leading_direction())) < 0 || (to < from) != late) continue;
      for (int corner = 0; corner < simplices.dimension; ++corner)
        circuit.legs.at(to).entering.push_back(
            circuit.legs[from].leaving.emplace_back(Circuit::Link{wall, corner, circuit.slots++}));
    }
  }
}

/// A mode leaves through just one of two twins, so they share their slots.
void link_periodic_walls(const Simplices& simplices, Circuit& circuit) {
  for (Circuit::Leg& leg : circuit.legs) {
    for (int wall = 0; wall < std::ssize(simplices.walls); ++wall)
      for (int corner = 0; corner < simplices.dimension && simplices.walls[wall].kind == Simplices::Wall::periodic;
           ++corner)
        leg.entering.push_back({wall, corner, circuit.slots + simplices.walls[wall].passages.at(corner)});
    leg.leaving = leg.entering;
    circuit.slots += simplices.passages;
  }
}

Circuit circuit_of(const std::vector<Matrix3>& turns, const Simplices& simplices,
                   const std::vector<MirrorImage>& images) {
  Circuit circuit;
  for (const Matrix3& turn : turns)
    for (int image = 0; image < std::ssize(images); ++image)
      for (const double sign : {1.0, -1.0})
        if (same_turn(sign * images[image].turn, turn)) circuit.legs.push_back({image, sign});
  link_periodic_walls(simplices, circuit);
  link_mirrors(simplices, turns, true, circuit);
  circuit.late_slots = circuit.slots;
  link_mirrors(simplices, turns, false, circuit);
  return circuit;
}

}  // namespace

std::vector<Circuit> circuits_of(const Simplices& simplices, const std::vector<MirrorImage>& images) {
  const std::vector<Vector3> normals = outward_normals(simplices);
  std::vector<Circuit> circuits = {circuit_of(turns_from(images[0].turn, normals), simplices, images)};
  if (circuits[0].legs.size() < 2 * images.size())
    circuits.push_back(circuit_of(turns_from(-images[0].turn, normals), simplices, images));
  return circuits;
}

void Circuit::Leg::let_in(const Flight& flight, const MatrixXd& earlier, const MatrixXd& passed) const {
  const Simplices& simplices = flight.layout.simplices;
  with_widest_simd([&]<typename S>(S) {
    for (const Link& link : entering)
      for (int part = 0; part < flight.parts; ++part) {
        const long column = link.slot * flight.parts + part;
        const double* from = column < earlier.cols() ? &earlier(0, column) : &passed(0, column);
        double* to = flight.beyond(simplices.dimension * link.wall + link.corner, part);
        for (long lane = 0; lane < passed.rows(); lane += S::width)
          S::store(to + lane, S::load(to + lane) + simplices.walls[link.wall].passing * S::load(from + lane));
      }
  });
}

void Circuit::Leg::let_out(const Flight& flight, MatrixXd& passed) const {
  const Simplices& simplices = flight.layout.simplices;
  with_widest_simd([&]<typename S>(S) {
    for (const Link& link : leaving)
      for (long lane = 0; lane < passed.rows(); lane += S::width) {
        const auto flow =
            flight.flow_through<S>(simplices.normal_of(simplices.walls[link.wall]), lane, simplices.dimension);
        for (int part = 0; part < flight.parts; ++part) {
          double* to = &passed(lane, link.slot * flight.parts + part);
          S::store(to, flow > 0 ? S::load(flight.at(simplices.unknown_at(link.wall, link.corner), part) + lane)
                                : S::load(to));
        }
      }
  });
}

}  // namespace viscoheat
