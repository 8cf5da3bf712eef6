#!/usr/bin/env bats
# The cache, MPI, and the checks before a run.

load common

setup_file() {
  phonon-import -q "$EXAMPLES/silicon" -o "$BATS_FILE_TMPDIR/si.nc"
}

SILICON=$BATS_FILE_TMPDIR/si.nc

# same FILE FILE TOLERANCE: two relaxon files give the same κ, μ and D.
same() {
  visc-coeffs "$1" -o a.nc && visc-coeffs "$2" -o b.nc
  for variable in conductivity viscosity momentum_dissipation; do
    near "$(value a.nc $variable | head -n 1)" "$(value b.nc $variable | head -n 1)" "$3" || return 1
  done
}

two_ranks() {
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 mpirun --oversubscribe -n 2 "$@"
}

@test "a killed run resumes from its cache with the same result" {
  job=(scatter-diag "$SILICON" --mesh 19 --smearing 3cm-1 --threads 1)
  "${job[@]}" -q -o whole.nc
  "${job[@]}" -q --cache elements -o killed.nc &
  until [ "$(stat -c %s elements 2> /dev/null || echo 0)" -gt 5000000 ]; do sleep 0.005; done
  kill -KILL $!
  wait $! || true
  truncate -s -1000 elements
  printf 'damage' | dd of=elements bs=1 seek=100000 conv=notrunc status=none
  run "${job[@]}" --cache elements -o resumed.nc
  [[ $output =~ "cache has the matrix elements of "[0-9]+" of 220" && $output != *"220 of 220"* ]]
  same resumed.nc whole.nc 1e-10
}

@test "a cache serves other isotopes and temperatures, and never other inputs" {
  options=(--mesh 7 --smearing 8cm-1)
  scatter-diag -q "$SILICON" "${options[@]}" --cache elements -o first.nc
  phonon-import -q "$EXAMPLES/silicon" --isotopes Si=29:0.5,30:0.5 -o heavy.nc
  scatter-diag heavy.nc "${options[@]}" -T 200 --cache elements -o cached.nc 2> messages
  grep -q "20 of 20" messages
  scatter-diag -q heavy.nc "${options[@]}" -T 200 -o fresh.nc
  same cached.nc fresh.nc 1e-9
  ncap2 -s 'cubic_constant = 2 * cubic_constant' "$SILICON" stronger.nc
  scatter-diag stronger.nc "${options[@]}" --cache elements -o cached.nc 2> messages
  grep -q "from other inputs" messages
  scatter-diag -q stronger.nc "${options[@]}" -o fresh.nc
  same cached.nc fresh.nc 1e-12
  refuses 1 "not a cache" scatter-diag -q "$SILICON" --mesh 7 --cache heavy.nc
}

@test "two MPI ranks give the result of one" {
  for solver in iterative dense; do
    options=(-q --mesh 8 --smearing 8cm-1 --solver "$solver" --threads 1)
    scatter-diag "$SILICON" "${options[@]}" -o one.nc
    two_ranks "$BUILD/tests/mpi/scatter-diag" "${options[@]}" --cache elements -o two.nc < "$SILICON"
    same two.nc one.nc 1e-8
  done
}

@test "the complete spectrum has a relaxon for each mode but the conserved one" {
  scatter-diag -q "$SILICON" --mesh 5 --smearing 10cm-1 --solver dense --eigenvectors 0:2:1 -o r.nc
  [ "$(value r.nc relaxon_lifetime | wc -l)" -eq $((6 * 125 - 4)) ]
  ncdump -h r.nc | grep -q 'spectrum = "complete"'
  near "$(value r.nc relaxon_eigenvector chosen,1 | awk '{ sum += $1 * $1 } END { print sum }')" 1 1e-5
}

@test "a dry run prints the job, and what cannot work is refused at the start" {
  run scatter-diag "$SILICON" --mesh 27 --solver dense --dry-run
  [[ $output == *118095*"T1u "*memory*time* ]]
  refuses 1 "--mesh [0-9,]+ would fit" scatter-diag "$SILICON" --mesh 101 --memory 2GB
  refuses 1 "limit" scatter-diag "$SILICON" --mesh 9999
  refuses 1 "too narrow.*auto" scatter-diag -q "$SILICON" --mesh 9 --smearing 0.1cm-1
  refuses 1 "too cold" scatter-diag -q "$SILICON" --mesh 5 -T 0.01
  scatter-diag -q "$SILICON" --mesh 5,5,2 -o r.nc 2> messages
  grep -q "not resolved" messages
  refuses 1 "mesh of 3" scatter-diag -q "$SILICON" --mesh 1
}
