#!/usr/bin/env bats
# Kinetic walls against separate programs, and the warning of vhe-solve against the Boltzmann equation.

load common

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return 1
  export GRAPHITE=$PWD/graphite.nc SILICON=$PWD/silicon.nc
  phonon-import -q "$EXAMPLES/graphite-model" --mass-variance 7.4e-5 |
    scatter-diag -q --boltzmann --mesh 9,9,3 --smearing 20cm-1 -T 100 -o "$GRAPHITE"
  phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --boltzmann --accuracy 10% -T 300 -o "$SILICON"
  for crystal in "$GRAPHITE" "$SILICON"; do visc-coeffs -q "$crystal" -o "$crystal.coefficients"; done
}

# strip RELAXONS WIDTH_IN_UM: the effective conductivity that vhe-solve finds, which is the current through a square.
strip() {
  echo 'temperature = 100
    walls = "kinetic"
    geometry = { unit = "um", polygon = [[0, 0], [1, 0], [1, 1], [0, 1]] }
    boundary = [{ segment = [[0, 0], [0, 1]], periodic = "end", temperature_drop = 1 }, { name = "end", segment = [[1, 0], [1, 1]] }]' > strip.toml
  visc-coeffs -q "$1" | vhe-solve -q --device strip.toml --set "geometry.unit=$2um" -o strip.nc
  value strip.nc heat_current boundary,0
}

# ribbons RELAXONS WIDTH_IN_UM:CONDUCTIVITY...: by the twin and by vhe-solve.
ribbons() {
  for pair in "${@:2}"; do
    bte-solve -q "$1" --ribbon "${pair%:*}um" --tolerance 0.1 -o b.nc
    near "$(value b.nc effective_conductivity_kinetic)" "${pair#*:}" 0.002
    near "$(strip "$1" "${pair%:*}")" "${pair#*:}" 0.002
  done
}

@test "graphite's ribbons and the paper's shape conduct as the closed form and FreeFEM say" {
  ribbons "$GRAPHITE" 0.3:521.0 3:2778 30:4033
  near "$(value "$GRAPHITE.coefficients" wall_conductance wall,12)" 5.941e8 1e-3
  near "$(awk -v mu="$(value "$GRAPHITE.coefficients" viscosity i,0 j,1 k,0 l,1)" \
    -v beta="$(value "$GRAPHITE.coefficients" wall_friction wall,37 i,0 j,0)" 'BEGIN { print mu / beta }')" 429.9e-9 1e-3
  device=$EXAMPLES/devices/paper-boltzmann/device.toml
  vhe-solve -q "$GRAPHITE.coefficients" --device "$device" -o d.nc
  near "$(value d.nc heat_current boundary,0)" 15705 0.003
  bte-solve -q "$GRAPHITE" --device "$device" --tolerance 0.1 --set boundary.hot.conductance=black -o b.nc
  near "$(value b.nc heat_current_kinetic boundary,0)" 15705 0.003
  near "$(value b.nc heat_current_diffusive boundary,0)" 24024 0.003
  vhe-plot b.nc -o b.svg
  drawn b.svg | grep -q "viscous, kinetic"
}

@test "Callaway's gas has its ribbons with kinetic walls, and its drift crosses the contacts of a film" {
  need_reference_data
  ribbons "$REFERENCE_DATA/own-steps/callaway.nc" 3:1049 31.6:41020
  echo 'temperature = 100
    walls = "kinetic"
    geometry = { unit = "um", interval = [0, 10] }
    boundary = [{ point = 0, temperature = 101 }, { point = 10, temperature = 100 }]' > film.toml
  visc-coeffs -q "$REFERENCE_DATA/own-steps/callaway.nc" | vhe-solve -q --device film.toml -o d.nc
  bte-solve -q "$REFERENCE_DATA/own-steps/callaway.nc" --across 10um -o b.nc
  near "$(value d.nc heat_current boundary,0)" "$(value b.nc effective_conductivity_kinetic)e5" 1e-3
  near "$(value b.nc effective_conductivity_kinetic)" "$(value b.nc effective_conductivity)" 0.1
}

@test "every sample has a kinetic twin near its exact result, in the last column" {
  for sample in "--across 3um" "--wire 10um" "--ribbon 10um --thickness 100um" "--ribbon 3um --specularity 0.5"; do
    # shellcheck disable=SC2086
    bte-solve -q "$GRAPHITE" $sample --tolerance 0.02 --csv -o b.nc > table.csv
    [[ $(head -n 1 table.csv) == *,estimated_error,effective_conductivity_kinetic_W_per_mK ]]
    near "$(value b.nc effective_conductivity_kinetic)" "$(value b.nc effective_conductivity)" 0.15
  done
  bte-solve -q "$SILICON" --grating 1mm --thickness 1um --times 1ms --tolerance 0.02 -o b.nc
  near "$(value b.nc grating_signal_kinetic)" "$(value b.nc grating_signal)" 0.01 1
}

@test "an older file of coefficients gets an estimate for its walls, with a note" {
  ncks -x -v '^wall_.*' "$GRAPHITE.coefficients" older.nc
  run vhe-solve older.nc --device "$EXAMPLES/devices/paper-boltzmann/device.toml" -o d.nc
  [[ $status -eq 0 && $output == *"estimated from K_S and M"* ]]
  near "$(value d.nc heat_current boundary,0)" 15705 0.03
}

@test "narrow heaters on silicon draw a warning that names bte-solve, and a wide one none" {
  need_reference_data
  heater=(vhe-solve -q "$SILICON.coefficients" --device "$REFERENCE_DATA/awkward/devices/line-heater.toml" -o d.nc)
  run "${heater[@]}"
  [[ $status -eq 0 && $output == *"rise in temperature"*bte-solve* ]]
  near "$(value d.nc boltzmann_resistance)" 2.04 0.2
  run "${heater[@]}" --set 'boundary.heater.segment=[[-0.5,0],[0.5,0]]'
  [[ $status -eq 0 && $output == *"rise in temperature"*bte-solve* ]]
  run "${heater[@]}" --set geometry.unit=mm --set boundary.heater.heat_flux=1MW/m2
  [[ $status -eq 0 && -z $output ]]
}

@test "a grating in time draws the warning where its decay is far from Boltzmann's" {
  for pair in 1:1ns 300:100us; do
    run vhe-solve -q "$SILICON.coefficients" --device "$EXAMPLES/devices/grating/device.toml" --set temperature=300 \
      --set 'transient.initial_temperature=300+cos(2*pi*x/20)' --set "geometry.unit=$((50 * ${pair%:*}))nm" --set "transient.end=${pair#*:}" -o d.nc
    [ "$status" -eq 0 ]
    if [ "${pair%:*}" = 1 ]; then [[ $output == *bte-solve* ]]; else [ -z "$output" ]; fi
  done
}

@test "a device of conductors alone needs no INPUT, takes no title from one, and gets a close-up of its gate" {
  need_reference_data
  device=$REFERENCE_DATA/awkward/devices/switched-on.toml
  vhe-solve -q --device "$device" --set transient.outputs=0.5us,1us --tolerance 1e-2 -o d.nc < /dev/null
  near "$(value d.nc average_temperature time,0)" 300 1e-9
  set -o pipefail
  visc-coeffs --published silicon -T 50:1000:1 | vhe-solve -q --device "$device" --set transient.outputs=1us --tolerance 1e-2 -o d.nc
  run ! grep -q ':title' <(ncdump -h d.nc)
  vhe-plot d.nc --figure fields -o d.svg
  grep -q -E 'closer|close up' d.svg
  vhe-plot d.nc --window=-0.2,0.8,0.2,1 -o d.svg
  grep -q 'x (nm)' d.svg
  refuses 1 "window misses" vhe-plot d.nc --window 0,5,1,6 -o d.svg
  refuses 2 "X0,Y0,X1,Y1" vhe-plot d.nc --window 0,5 -o d.svg
}

@test "the example diode conducts better one way" {
  make -s -C "$EXAMPLES/devices/diode" OUT="$PWD/out" VISCOHEAT_BIN="$BUILD/bin"
  awk -v forward="$(value out/device.nc heat_current boundary,0)" -v backward="$(value out/reversed.nc heat_current boundary,1)" \
    'BEGIN { exit !(forward > 1.5 * backward && backward > 0) }'
}
