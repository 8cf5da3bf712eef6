#include "stack/least_misfit.hpp"

#include <unsupported/Eigen/LevenbergMarquardt>

namespace viscoheat {
namespace {

constexpr int max_fit_steps = 80;

struct MisfitFunctor : Eigen::DenseFunctor<double> {
  int operator()(const Eigen::VectorXd& place, Eigen::VectorXd& values) const {
    values = misfits(place);
    return 0;
  }

  int df(const Eigen::VectorXd& place, Eigen::MatrixXd& slopes) {
    slopes.resize(values(), inputs());
    for (int n = 0; n < inputs(); ++n) {
      Eigen::VectorXd up = place, down = place;
      up[n] += step;
      down[n] -= step;
      slopes.col(n) = (misfits(up) - misfits(down)) / (2 * step);
    }
    last_place = place;
    last_slopes = slopes;
    return 0;
  }

  const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& misfits;
  double step;
  Eigen::VectorXd last_place = {};
  Eigen::MatrixXd last_slopes = {};
};

}  // namespace

LeastMisfit least_misfit(const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& misfits, int unknowns,
                         double step) {
  Eigen::VectorXd place = Eigen::VectorXd::Zero(unknowns);
  MisfitFunctor functor{{unknowns, static_cast<int>(misfits(place).size())}, misfits, step};
  Eigen::LevenbergMarquardt<MisfitFunctor> solver(functor);
  solver.setExternalScaling(true);
  solver.diag().setOnes(unknowns);
  solver.setFactor(1);
  solver.setMaxfev(max_fit_steps);
  using namespace Eigen::LevenbergMarquardtSpace;
  Status status = solver.minimizeInit(place);
  // The solver's own test of a step is relative to the distance from the start, which means nothing here.
  for (bool moving = status != ImproperInputParameters; moving;) {
    const Eigen::VectorXd before = place;
    status = solver.minimizeOneStep(place);
    moving = status == Running && (place - before).norm() > step / 30;
  }
  if (functor.last_place.size() == 0 || (functor.last_place - place).norm() > step) {
    Eigen::MatrixXd slopes;
    functor.df(place, slopes);
  }
  return {place, solver.fvec(), functor.last_slopes,
          status != TooManyFunctionEvaluation && status != ImproperInputParameters};
}

}  // namespace viscoheat
