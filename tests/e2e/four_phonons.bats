#!/usr/bin/env bats
# scatter-diag --four-phonons as a user meets it. The values for silicon are from a separate program.

load common

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return 1
  phonon-import -q "$EXAMPLES/silicon" -o si.nc
  scatter-diag -q si.nc --accuracy 10% -T 1000 --four-phonons --boltzmann --rank 60 -o four.nc
}

SI=$BATS_FILE_TMPDIR/si.nc
FOUR=$BATS_FILE_TMPDIR/four.nc

# first FILE VARIABLE ROW: the first component at that temperature.
first() {
  value "$1" "$2" "temperature,$3" | head -n 1
}

# mean_rate RELAXONS TEMPERATURE: that of four phonons, averaged by specific heat.
mean_rate() {
  visc-coeffs "$1" --modes -T "$2" --csv | awk -f "$ROOT/pipelines/scripts/columns.awk" -f <(echo '
    { heat += cell("specific_heat_J_per_m3K"); sum += cell("specific_heat_J_per_m3K") * cell("rate_four_phonon_per_s") }
    END { print sum / heat }')
}

@test "silicon has the conductivity and the rates of the reference" {
  need_reference_data
  phonon-import -q "$EXAMPLES/silicon" --fc4 "$REFERENCE_DATA/silicon-fourth/FORCE_CONSTANTS_4TH.xz" --mass-variance 2.007e-4 |
    scatter-diag -q --accuracy 1.5% -T 300,1000 --four-phonons -o r.nc
  visc-coeffs r.nc -o c.nc
  near "$(first c.nc conductivity 0)" 132.3 0.03
  near "$(first c.nc conductivity 1)" 29.75 0.03
  near "$(mean_rate r.nc 300)" 29.5e9 0.05
  near "$(mean_rate r.nc 1000)" 441e9 0.05
}

@test "four phonons reach the Boltzmann equation and the figure of linewidths" {
  visc-coeffs "$FOUR" -o c.nc 2> messages
  [ ! -s messages ]
  near "$(first c.nc conductivity 0)" 30 0.15
  bte-solve -q "$FOUR" --ribbon 1m -o b.nc
  near "$(value b.nc effective_conductivity)" "$(first c.nc conductivity 0)" 0.01
  vhe-plot "$FOUR" --figure linewidths -o rates.svg
  drawn rates.svg | grep -q "four phonons"
}

# bats test_tags=long
@test "they do not depend on threads or ranks, and a cache tells them from three" {
  run=(-q "$SI" --accuracy 10% -T 1000)
  scatter-diag "${run[@]}" --cache points -o three.nc
  scatter-diag "${run[@]}" --four-phonons --threads 1 --cache points -o alone.nc 2> messages
  grep -q afresh messages
  scatter-diag "${run[@]}" --four-phonons --cache points -o resumed.nc
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 mpirun --oversubscribe -n 2 \
    "$BUILD/tests/mpi/scatter-diag" "${run[@]}" --four-phonons --threads 1 -o ranks.nc
  for file in alone.nc resumed.nc ranks.nc; do near "$(mean_rate $file 1000)" "$(mean_rate "$FOUR" 1000)" 1e-9; done
  scatter-diag "${run[@]}" --four-phonons --dry-run | grep -q '^time'
}

@test "without the option a fourth order changes nothing, and draws a note" {
  phonon-import -q --fc2 "$EXAMPLES/silicon/silicon.fc" --fc3 "$EXAMPLES/silicon/FORCE_CONSTANTS_3RD" -o three.nc
  scatter-diag "$SI" --mesh 5 --csv > with.csv 2> messages
  grep -q "has a fourth order.*--four-phonons" messages
  scatter-diag three.nc --mesh 5 --csv > without.csv 2> messages
  run ! grep -q "fourth order" messages
  cmp with.csv without.csv
  refuses 1 "has none" scatter-diag three.nc --accuracy 10% --four-phonons
  refuses 2 "needs --accuracy" scatter-diag "$SI" --mesh 5 --four-phonons
  refuses 2 "twice" scatter-diag "$SI" --accuracy 10% --four-phonons --rates .
}

@test "a fourth order that is named must be sound, and one that is only found may be left out" {
  cp "$EXAMPLES"/silicon/{silicon.fc,FORCE_CONSTANTS_3RD} "$EXAMPLES/diamond/FORCE_CONSTANTS_4TH.xz" .
  refuses 1 "do not belong" phonon-import --fc4 FORCE_CONSTANTS_4TH.xz -o c.nc
  phonon-import -q -o c.nc 2> messages
  grep -q "fourth order is left out" messages
  refuses 1 "FORCE_CONSTANTS_3RD: line 6" phonon-import --fc4 FORCE_CONSTANTS_3RD -o c.nc
  phonon-import -q "$EXAMPLES/silicon" --fc4-unit Ry/au^4 -o c.nc 2> messages
  grep -q "check its unit" messages
}

@test "a pipeline takes FOUR_PHONONS, and not beside a mesh" {
  printf '%s\n' "SOURCE = $EXAMPLES/silicon" "FOUR_PHONONS = 1 # why not" "include $ROOT/pipelines/crystal.mk" > Makefile
  make -n out/relaxons.nc VISCOHEAT_BIN="$BUILD/bin" | grep -q -- --four-phonons
  run ! make -n MESH=9 VISCOHEAT_BIN="$BUILD/bin"
  [[ $output == *"FOUR_PHONONS uses no mesh"* ]]
}
