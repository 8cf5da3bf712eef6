// The headers that nearly every folder needs. The build compiles them once.
#include <fmt/format.h>

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <Eigen/LU>
#include <Eigen/SparseCore>
#include <algorithm>
#include <array>
#include <atomic>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <numbers>
#include <numeric>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <variant>
#include <vector>

#include "algebra/linear_algebra.hpp"
#include "algebra/tensor.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "netcdf/reader.hpp"
#include "text/table.hpp"

// A class whose size has been asked for is instantiated here, and not again in each folder and tool.
template <typename... Types>
inline constexpr bool are_instantiated = (sizeof(Types) + ...) > 0;
static_assert(
    are_instantiated<Eigen::Vector3d, Eigen::Vector3i, Eigen::Matrix3d, Eigen::Matrix3i, Eigen::Matrix3Xd,
                     Eigen::VectorXd, Eigen::MatrixXd, Eigen::MatrixXcd, Eigen::Matrix3d::ConstantReturnType,
                     Eigen::Vector3d::ConstantReturnType, std::vector<int>, std::vector<double>,
                     std::vector<Eigen::Vector3d>, std::vector<Eigen::Matrix3d>, std::optional<double>,
                     std::optional<std::string>, std::vector<double>::iterator, std::vector<std::string>::iterator>);

#ifdef VISCOHEAT_TESTS
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#endif
