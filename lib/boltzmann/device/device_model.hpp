// The Boltzmann equation in a device, on one mesh and with one set of modes.
#pragma once

#include "boltzmann/device/crystal_loads.hpp"
#include "boltzmann/device/device_flow.hpp"
#include "boltzmann/device/iteration.hpp"

namespace viscoheat {

class DeviceModel {
 public:
  /// `space` is of first order. It and the gas must outlive this. The iteration stops at a relative error of
  /// `tolerance`.
  DeviceModel(const SweptModes& gas, const Device& device, const fem::Space& space, double tolerance);

  /// What a pattern drives if it varies as exp(st), at each of these rates s. An unsteady device gets a real and an
  /// imaginary part for each. A steady one takes only the rate 0.
  std::vector<DeviceFlow> flows(const std::vector<std::complex<double>>& rates, const Pattern& pattern,
                                Reporter& reporter) const;
  /// The state in which a transient starts.
  DeviceFlow start() const;

 private:
  struct Loads {
    CrystalLoads crystal;
    HeatSources sources;
    Conductors::Loads conductors;
    double drop_share;  // of the drops of temperature across periodic walls
  };
  /// The weights of an average on the two kinds of unknown.
  struct Weights {
    Eigen::VectorXd crystal, conductors;
  };

  Loads loads_of(const Pattern& pattern) const;
  Weights weights_of(const Average& average) const;
  /// All that follows from the temperatures alone.
  DeviceFlow flow_with(const Eigen::VectorXd& in_crystal, const Eigen::VectorXd& in_conductors,
                       const Loads& loads) const;
  /// Adds what passes the crystal's walls. The loads count for the real part only.
  void add_walls(const Eigen::MatrixXd& state, long part, const Loads& loads, DeviceFlow& flow) const;
  /// One part of a solution, without its currents. A floating device gets the mean temperature zero.
  DeviceFlow fields_of(const Iterated& solved, long part, const Loads& loads) const;
  /// `into_conductors` is that part's column of `Conductors::inflows`.
  void add_currents(const Iterated& solved, long part, const Loads& loads, const Eigen::VectorXd& into_conductors,
                    DeviceFlow& flow) const;
  std::vector<DeviceFlow> parts_of(std::complex<double> s, const Iterated& solved, const Loads& loads) const;
  /// For a steady flow: sets its span, and gives it its level.
  void finish_steady(const Loads& loads, DeviceFlow& flow) const;

  const fem::Space& space_;
  double tolerance_, reference_;
  Device device_;  // its temperature is that from which the iteration counts
  bool floating_;
  Simplices simplices_;
  MomentLayout layout_;
  std::unique_ptr<Conductors> conductors_;
  Iteration iteration_;
  std::vector<Weights> averages_;
};

inline DeviceFlow device_flow(const SweptModes& gas, const Device& device, const fem::Space& space, double tolerance,
                              Reporter& reporter) {
  return DeviceModel(gas, device, space, tolerance).flows({0}, {}, reporter).front();
}

}  // namespace viscoheat
