#include "cli/launch.hpp"

#include <cstdlib>

#include "core/error.hpp"
#include "core/strings.hpp"

#ifdef VISCOHEAT_MPI
#define OMPI_SKIP_MPICXX
#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <thread>
#endif

namespace viscoheat {
namespace {

/// What the launchers of Open MPI and MPICH, and Slurm's srun, say that they started.
long launched_count() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"})
    if (const char* count = std::getenv(name)) return to_integer(count).value_or(1);
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  if (tasks == nullptr || std::getenv("SLURM_PTY_PORT") != nullptr) return 1;  // a shell from `srun --pty` is alone
  const long count = to_integer(tasks).value_or(1);
  if (count > 1 && std::getenv("PMIX_RANK") == nullptr)
    fail(
        "srun started {} tasks without PMI, so each would do the whole job: use `srun --mpi=pmix` or mpirun. If each "
        "task has a job of its own, unset SLURM_STEP_NUM_TASKS",
        count);
  return count;
}

#ifdef VISCOHEAT_MPI
class MpiRanks : public Ranks {
 public:
  MpiRanks() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &on_this_machine_);
    MPI_Comm_free(&machine);
  }

  // A rank that fails just exits, and the launcher ends the others. Most failures strike all ranks alike,
  // so the others give rank 0 time to be the only one that reports.
  ~MpiRanks() override {
    if (std::uncaught_exceptions() == 0)
      MPI_Finalize();
    else if (rank_ > 0)
      std::this_thread::sleep_for(std::chrono::seconds(5));
  }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int on_this_machine() const override { return on_this_machine_; }

  // Not MPI_Allreduce: the ranks decide when to stop from these sums, so they must agree to the last bit.
  void sum(std::span<double> values) const override {
    sum_to(0, values);
    in_pieces(values, [](double* piece, int count) { MPI_Bcast(piece, count, MPI_DOUBLE, 0, MPI_COMM_WORLD); });
  }

  void sum_to(int receiver, std::span<double> values) const override {
    in_pieces(values, [&](double* piece, int count) {
      MPI_Reduce(rank_ == receiver ? MPI_IN_PLACE : piece, piece, count, MPI_DOUBLE, MPI_SUM, receiver, MPI_COMM_WORLD);
    });
  }

  void broadcast(int sender, std::string& bytes) const override {
    unsigned long size = bytes.size();
    MPI_Bcast(&size, 1, MPI_UNSIGNED_LONG, sender, MPI_COMM_WORLD);
    bytes.resize(size);
    in_pieces(std::span(bytes),
              [&](char* piece, int count) { MPI_Bcast(piece, count, MPI_CHAR, sender, MPI_COMM_WORLD); });
  }

 private:
  /// MPI counts in `int`, and buffers a whole message.
  template <typename Value, typename Send>
  static void in_pieces(std::span<Value> values, const Send& send) {
    constexpr std::size_t piece = 1 << 22;
    for (std::size_t at = 0; at < values.size(); at += piece)
      send(&values[at], static_cast<int>(std::min(piece, values.size() - at)));
  }

  int rank_ = 0, size_ = 1, on_this_machine_ = 1;
};
#endif

}  // namespace

// Weak in the library, so that a tool can be linked with the MPI version of this file in front of it.
#ifndef VISCOHEAT_MPI
[[gnu::weak]]
#endif
std::unique_ptr<Ranks>
launched_ranks() {
  if (launched_count() <= 1) return std::make_unique<Ranks>();
#ifdef VISCOHEAT_MPI
  std::unique_ptr<Ranks> ranks = std::make_unique<MpiRanks>();
  if (ranks->size() == 1)
    fail("{} ranks were started, but MPI does not see the others: use the mpirun of the MPI that this was built with",
         launched_count());
  return ranks;
#else
  fail("started on {} ranks, but built without MPI: build with `make MPI=1`, or use --threads", launched_count());
#endif
}

}  // namespace viscoheat
