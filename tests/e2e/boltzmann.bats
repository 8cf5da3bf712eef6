#!/usr/bin/env bats
# bte-solve against a brute-force solution with the whole collision matrix, and as users meet it.

load common

# relaxons CRYSTAL SCATTER_OPTIONS...: with the mass variance of the reference, to standard output.
relaxons() {
  phonon-import -q "$EXAMPLES/$1" --mass-variance "$([ "$1" = silicon ] && echo 2.007e-4 || echo 7.4e-5)" |
    scatter-diag -q --boltzmann "${@:2}"
}

setup_file() {
  export GRAPHITE=$BATS_FILE_TMPDIR/graphite.nc SILICON=$BATS_FILE_TMPDIR/silicon.nc
  export PAPER=$EXAMPLES/devices/paper/device.toml
  relaxons graphite-model --mesh 9,9,3 --smearing 20cm-1 -T 100,300 -o "$GRAPHITE"
  relaxons silicon --mesh 9 --smearing 6cm-1 -o "$SILICON"
}

# all_near VARIABLE TOLERANCE SCALE VALUE...: the values of the variable in b.nc. SCALE is "" for a relative tolerance.
all_near() {
  local actual n expected=("${@:4}")
  mapfile -t actual < <(value b.nc "$1")
  [ "${#actual[@]}" -eq "${#expected[@]}" ] || return 1
  for n in "${!expected[@]}"; do near "${actual[n]}" "${expected[n]}" "$2" "${3:-${expected[n]}}" || return 1; done
}

# peak_is SIZE_INDEX VALUE: the flux in the middle of a ribbon over its mean.
peak_is() {
  near "$(awk -v peak="$(value b.nc heat_flux_profile "size,$1" position,50)" \
    -v mean="$(value b.nc effective_conductivity "size,$1")" 'BEGIN { print peak / mean }')" "$2" 0.01
}

@test "gratings decay as with the whole matrix" {
  times=0.5ns,1ns,1.5ns,2ns,3ns
  bte-solve "$GRAPHITE" -T 100 --grating 10um --times $times -o b.nc
  all_near grating_signal 0.005 1 0.4429 -0.1511 -0.2488 -0.0699 0.0596
  bte-solve "$GRAPHITE" -T 100 --grating 10um --times $times --grain-size 10um -o b.nc
  all_near grating_signal 0.005 1 0.4860 -0.0360 -0.1598 -0.0721 0.0263
  bte-solve "$GRAPHITE" -T 300 --grating 2um --times 0.05ns,0.1ns,0.2ns,0.3ns,0.5ns -o b.nc
  all_near grating_signal 0.005 1 0.7802 0.5037 0.1547 0.0341 0.0042
  bte-solve "$SILICON" --grating 1um --times 0.1ns,0.3ns,0.5ns,1ns,2ns -o b.nc
  all_near grating_signal 0.005 1 0.8875 0.6830 0.5307 0.2792 0.0775
  relaxons graphite-model --mesh 15,15,3 --smearing 12cm-1 -T 100 -o r.nc
  bte-solve r.nc --grating 10um --times $times -o b.nc
  all_near grating_signal 0.005 1 0.3629 -0.1933 -0.1973 -0.0144 0.0295
  bte-solve r.nc --grating 100um --times 2ns,5ns,10ns,20ns,40ns -o b.nc
  all_near grating_signal 0.005 1 0.9232 0.7418 0.4891 0.2082 0.0376
}

@test "ribbons and films conduct as with the whole matrix" {
  bte-solve "$GRAPHITE" -T 100 --ribbon 0.3um,3um,30um -o b.nc
  all_near effective_conductivity 0.01 "" 434.96 2415.5 4015.1
  all_near effective_conductivity_fourier 1e-4 "" 4212.2 4212.2 4212.2
  peak_is 0 1.09
  peak_is 1 1.21
  peak_is 2 1.05
  bte-solve "$GRAPHITE" -T 100 --across 3um,30um -o b.nc
  all_near effective_conductivity 0.01 "" 1095.0 3276.1
  bte-solve "$SILICON" --ribbon 0.1um,1um -o b.nc
  all_near effective_conductivity 0.01 "" 62.887 86.084
  peak_is 0 1.06
  peak_is 1 1.04
  bte-solve "$SILICON" --across 0.1um -o b.nc
  all_near effective_conductivity 0.01 "" 33.612
}

@test "single modes give the reference's grating, ribbon and film, and the dip that stands beside the exact one" {
  single=(bte-solve "$GRAPHITE" -T 100 --single-mode -o b.nc)
  "${single[@]}" --grating 10um --times 0.5ns,1ns,1.5ns,2ns,3ns
  all_near grating_signal 0.005 1 0.8234 0.6639 0.5353 0.4316 0.2806
  "${single[@]}" --ribbon 3um
  all_near effective_conductivity 0.01 "" 299.5
  "${single[@]}" --across 3um
  all_near effective_conductivity 0.01 "" 262.9
  all_near effective_conductivity_fourier 1e-4 "" "$(visc-coeffs "$GRAPHITE" -o c.nc && value c.nc conductivity_sma temperature,0 i,0 j,0)"
  echo 'temperature = 100
    geometry = { unit = "um", interval = [0, 3] }
    boundary = [{ point = 0, temperature = 101 }, { point = 3, temperature = 100 }]' > film.toml
  bte-solve -q "$GRAPHITE" --single-mode --device film.toml -o b.nc
  all_near heat_current 0.01 "" 87.63e6 -87.63e6
  "${single[@]}" --grating 10nm,10um
  mapfile -t dips < <(value b.nc grating_dip)
  bte-solve "$GRAPHITE" -T 100 --grating 10nm,10um -o b.nc
  all_near grating_dip_single_mode 1e-3 1 "${dips[@]}"
  all_near grating_dip 0.02 1 "${dips[0]}" 0.26
}

@test "the figures of hydrodynamics name each file by its colour and each law by its dashes" {
  bte-solve -q "$GRAPHITE" --ribbon 1um,3um,10um --tolerance 0.01 -o exact.nc 2> /dev/null
  bte-solve -q "$GRAPHITE" --ribbon 1um,3um,10um --tolerance 0.01 --single-mode -o single.nc 2> /dev/null
  vhe-plot exact.nc --figure conductance -T 100 --laws boltzmann -o f.svg --script f.gp
  near "$(awk '$1 == 3 && NF == 2 { print $2 }' f.gp)" 805.2 0.01
  grep -q filledcurves f.gp
  run ! grep -q Fourier f.gp
  vhe-plot exact.nc --figure ballistic --size 3um --laws boltzmann -o f.svg --script f.gp
  near "$(awk '$1 == 100 && NF == 2 { print $2 }' f.gp)" 4.066 0.01
  vhe-plot exact.nc --figure profile -T 100 --size 3um --laws boltzmann -o f.svg --script f.gp
  near "$(awk '$1 == 0 && NF == 2 { print $2 }' f.gp)" 1.21 0.01
  vhe-plot exact.nc single.nc --label one --label two --figure conductance --laws Boltzmann,fourier -o f.svg
  for name in one two Boltzmann Fourier; do [ "$(drawn f.svg | grep -c ">$name<")" -eq 1 ]; done
  refuses 2 "none of boltzmann" vhe-plot exact.nc --laws ohm -o f.svg
}

@test "a ribbon of a free layer agrees on two meshes along both axes, and its gratings have twins" {
  need_reference_data
  for mesh in 31 61; do
    scatter-diag -q "$REFERENCE_DATA/own-steps/graphene.nc" --mesh $mesh,$mesh,1 -T 300 --boltzmann -o $mesh.nc 2> /dev/null
  done
  for axes in "1,0,0 0,1,0" "0,1,0 1,0,0"; do
    ribbon=(--ribbon 100nm --direction "${axes% *}" --normal "${axes#* }")
    bte-solve -q 61.nc "${ribbon[@]}" -o fine.nc
    bte-solve -q 31.nc "${ribbon[@]}" -o b.nc
    all_near effective_conductivity 0.03 "" "$(value fine.nc effective_conductivity)"
    all_near effective_conductivity "$(value b.nc estimated_error)" "" "$(value fine.nc effective_conductivity)"
    all_near estimated_error 0.1 1 0
  done
  bte-solve -q 31.nc --grating 1mm -o b.nc
  near "$(value b.nc grating_signal_diffusive time,20)" "$(value b.nc grating_signal_fourier time,20)" 0.01 1
}

@test "a device of one dimension gives the film and its twins, from thin to thick" {
  echo 'temperature = 100
    geometry = { unit = "um", interval = [0, 1] }
    boundary = [{ point = 0, temperature = 101 }, { point = 1, temperature = 100 }]' > film.toml
  for size in 1e-8 3e-6 1e-3; do
    bte-solve -q "$GRAPHITE" --device film.toml --set "geometry.unit=$size m" --tolerance 1e-3 --probe 0.5 -o d.nc --vtu d.vtu
    bte-solve -q "$GRAPHITE" -T 100 --across "$size"m --tolerance 1e-5 -o b.nc
    for law in "" _fourier; do
      near "$(value d.nc "heat_current$law" boundary,0 | awk -v size=$size '{ print size * $1 }')" \
        "$(value b.nc "effective_conductivity$law")" 1e-3
    done
    near "$(value d.nc probe_temperature)" 100.5 1e-3 1
    near "$(value d.nc probe_heat_flux)" "$(value d.nc heat_current boundary,0)" 1e-3
  done
  vhe-plot d.nc -o d.svg
  refuses 1 "thickness needs a 2D" bte-solve "$GRAPHITE" --device film.toml --set thickness=1um
}

@test "bars conduct as with the whole matrix" {
  bte-solve -q "$GRAPHITE" -T 100 --ribbon 3um --thickness 80nm -o b.nc 2> /dev/null
  all_near effective_conductivity 0.01 "" 653.2
  bte-solve -q "$GRAPHITE" -T 100 --ribbon 3um --thickness 1um -o b.nc
  all_near effective_conductivity 0.01 "" 1936
  bte-solve -q "$GRAPHITE" -T 100 --ribbon 80nm,1um --normal 0,0,1 -o b.nc 2> /dev/null
  all_near effective_conductivity 0.01 "" 733.7 2946
}

# bats test_tags=long
@test "a periodic strip of a flake conducts as the bar, and prints its conductivity" {
  echo 'temperature = 100
    thickness = "80 nm"
    geometry = { unit = "um", polygon = [[0, 0], [2, 0], [2, 3], [0, 3]] }
    boundary = [{ segment = [[0, 0], [0, 3]], periodic = "b", temperature_drop = 1 }, { name = "b", segment = [[2, 0], [2, 3]] }]' > strip.toml
  bte-solve -q "$GRAPHITE" --device strip.toml --tolerance 0.03 -o b.nc --csv > table.csv 2> /dev/null
  all_near effective_conductivity 0.01 "" 653.2
  all_near effective_conductivity_fourier 0.01 "" 733.7
  grep -q effective_conductivity_W_per_mK table.csv
}

# bats test_tags=long
@test "a strip of a flake whose faces partly reflect conducts as that bar, within its estimate" {
  echo 'temperature = 100
    thickness = "80 nm"
    face_specularity = 0.8
    geometry = { unit = "um", polygon = [[0, 0], [2, 0], [2, 3], [0, 3]] }
    boundary = [{ segment = [[0, 0], [0, 3]], periodic = "b", temperature_drop = 1 }, { name = "b", segment = [[2, 0], [2, 3]] }]' > strip.toml
  bte-solve -q "$GRAPHITE" --device strip.toml --tolerance 0.03 -o b.nc 2> /dev/null
  bte-solve -q "$GRAPHITE" -T 100 --ribbon 3um --thickness 80nm --face-specularity 0.8 --tolerance 3e-3 -o bar.nc 2> /dev/null
  all_near effective_conductivity 0.05 "" "$(value bar.nc effective_conductivity)"
  all_near effective_conductivity "$(value b.nc estimated_error)" "" "$(value bar.nc effective_conductivity)"
}

@test "the simpler laws beside a film, a ribbon and a grating are those of the other tools" {
  visc-coeffs "$GRAPHITE" -o c.nc
  common='temperature = 100
    grain_size = "2um"
    conductivity = "diffusive"'
  echo "$common"'
    geometry = { unit = "um", interval = [0, 2] }
    boundary = [{ point = 0, temperature = 101 }, { point = 2, temperature = 100 }]' > film.toml
  vhe-solve -q c.nc --device film.toml -o d.nc
  bte-solve "$GRAPHITE" -T 100 --across 2um -o b.nc
  near "$(value b.nc effective_conductivity_diffusive)e6" "$(value d.nc heat_current boundary,0 | awk '{ print 2 * $1 }')" 2e-4
  echo "$common"'
    geometry = { unit = "um", polygon = [[0, 0], [2, 0], [2, 2], [0, 2]] }
    boundary = [{ segment = [[0, 0], [0, 2]], periodic = "b", temperature_drop = 1 }, { name = "b", segment = [[2, 0], [2, 2]] }]' > ribbon.toml
  vhe-solve -q c.nc --device ribbon.toml -o d.nc
  bte-solve "$GRAPHITE" -T 100 --ribbon 2um -o b.nc
  near "$(value b.nc effective_conductivity_diffusive)" "$(value d.nc heat_current boundary,0)" 2e-4
  second-sound c.nc -T 100 --periods 10um --times 1ns --conductivity total -o s.nc
  bte-solve "$GRAPHITE" -T 100 --grating 10um --times 1ns -o b.nc
  near "$(value b.nc grating_signal_viscous)" "$(value s.nc grating_signal)" 1e-6
}

@test "the compact matrix is the same from the dense solver, the cache and two MPI ranks" {
  phonon-import -q "$EXAMPLES/silicon" -o c.nc
  job=(c.nc -q --mesh 5 --smearing 10cm-1 --boltzmann --rank 80)
  ribbon() { bte-solve "$1" --ribbon 100nm --tolerance 1e-6 -o b.nc 2> /dev/null && value b.nc effective_conductivity; }
  scatter-diag "${job[@]}" --cache cache -o plain.nc
  scatter-diag "${job[@]}" --cache cache --solver dense -o dense.nc
  mpirun --allow-run-as-root --oversubscribe -n 2 "$BUILD/tests/mpi/scatter-diag" "${job[@]}" --threads 1 -o ranks.nc
  near "$(ribbon dense.nc)" "$(ribbon plain.nc)" 1e-5
  near "$(ribbon ranks.nc)" "$(ribbon plain.nc)" 1e-5
}

@test "the paper's shape carries the brute-force current, and its file serves probes, VTU and pictures" {
  bte-solve -q "$GRAPHITE" --device "$EXAMPLES/devices/paper-boltzmann/device.toml" -o b.nc --vtu b.vtu --cut 9,0:9,9 \
    --probe 1.4,4.4 --probe 4,1 --probe 8.9,4.4 --probe 14,4.4
  all_near heat_current 0.01 "" 14600 -14600
  all_near probe_temperature 0.1 1 102.35 95.99 94.44 92.11
  all_near heat_current_viscous 3e-4 "" 43782 -43782
  all_near heat_current_diffusive 3e-4 "" 24024 -24024
  all_near heat_current_fourier 3e-4 "" 32754 -32754
  grep -q 'Name="temperature_viscous"' b.vtu
  vhe-plot b.nc -o b.svg
  grep -q 'Boltzmann: 14.6 kW/m' b.svg
}

@test "what the Boltzmann solver cannot do is refused by name" {
  refuses 1 "add --boltzmann" bte-solve "$ROOT/tests/formats/v1/relaxons.nc" --ribbon 1um
  refuses 1 "only at 100, 300 K" bte-solve "$GRAPHITE" --ribbon 1um -T 200
  refuses 1 "outside the range" bte-solve "$GRAPHITE" --across 2m
  refuses 2 "one of --grating" bte-solve "$GRAPHITE"
  refuses 2 "right angles" bte-solve "$GRAPHITE" --ribbon 1um --direction 1,1,0
  refuses 2 "needs --ribbon" bte-solve "$GRAPHITE" --across 1um --specularity 0.5
  refuses 2 "in its file" bte-solve "$GRAPHITE" --device "$PAPER" --grain-size 1um
  refuses 1 "slip_length" bte-solve "$GRAPHITE" --device "$PAPER" --set boundary.hot.slip_length=1um
  refuses 1 "infinite conductance" bte-solve "$GRAPHITE" --device "$PAPER" --set boundary.hot.conductance=inf
  refuses 1 "axisymmetric.*pump-probe" bte-solve "$GRAPHITE" --device "$EXAMPLES/devices/thermoreflectance/device.toml"
  refuses 2 "needs --ribbon" bte-solve "$GRAPHITE" --wire 1um --thickness 1um
  refuses 2 "needs --thickness" bte-solve "$GRAPHITE" --ribbon 1um --face-specularity 0.5
  refuses 1 "outside the range" bte-solve "$GRAPHITE" --ribbon 1um --thickness 2m
  refuses 1 "thickness" vhe-solve "$ROOT/tests/formats/v1/coefficients.nc" --device "$PAPER" --set temperature=300 \
    --set thickness=80nm
  { cat "$PAPER" && printf '[[region]]\nname = "a"\npolygon = [[9, 0], [15, 0], [15, 9], [9, 9]]\npublished = "diamond"\n'; } > two.toml
  refuses 1 "region.*is a second" bte-solve "$GRAPHITE" --device two.toml
  ncap2 -s 'linewidth_normal *= 2' "$GRAPHITE" edited.nc
  refuses 1 "does not conserve energy" bte-solve edited.nc --ribbon 1um
  bte-solve "$GRAPHITE" --device "$PAPER" --set temperature=100K --dry-run | grep -q '^memory'
  refuses 1 "probe.*outside" bte-solve "$GRAPHITE" --device "$PAPER" --set temperature=100K --probe 99,1 --dry-run
  printf '%s\n' "temperature = 100" 'geometry = { unit = "um", polygon = [[0, 0], [5, 0], [0, 2]] }' \
    'boundary = [{ segment = [[0, 0], [0, 2]], temperature = 110 }, { segment = [[5, 0], [0, 2]], slip_length = "inf" }]' > wedge.toml
  refuses 1 "no mirror plane" bte-solve "$GRAPHITE" --device wedge.toml --dry-run
}

@test "an even mesh along a screw axis is warned of" {
  relaxons graphite-model --mesh 5,5,4 --smearing 30cm-1 --rank 60 | bte-solve --across 1um --direction 0,0,1 -o b.nc 2> messages
  grep -q "odd divisions" messages
}

@test "modes that never meet a ribbon's walls are warned of, and the estimate covers what they carry" {
  # Without a mesh, this film conducts with 31.1 W/(m K).
  bte-solve "$SILICON" --ribbon 20nm -o b.nc 2> messages
  grep -q "never meet.*--accuracy" messages
  near "$(value b.nc effective_conductivity)" 31.1 "$(value b.nc estimated_error)"
  near "$(value b.nc estimated_error)" 0 1 1
  bte-solve "$SILICON" --wire 56nm --tolerance 0.01 -o b.nc 2> messages
  grep -q "never meet.*--accuracy" messages
  near "$(value b.nc effective_conductivity)" 32.4 "$(value b.nc estimated_error)"
  bte-solve "$SILICON" --ribbon 100um -o b.nc 2> messages
  [ ! -s messages ]
  near "$(value b.nc estimated_error)" 0 2e-3 1
}

@test "a device warns of those modes too" {
  echo 'temperature = 300
    geometry = { unit = "nm", polygon = [[0, 0], [20, 0], [20, 20], [0, 20]] }
    boundary = [{ segment = [[0, 0], [0, 20]], periodic = "b", temperature_drop = 1 }, { name = "b", segment = [[20, 0], [20, 20]] }]' > strip.toml
  relaxons silicon --mesh 5 --smearing 10cm-1 --rank 40 | bte-solve --device strip.toml --tolerance 0.03 -o b.nc 2> messages
  grep -q "never meet.*--accuracy" messages
  near "$(value b.nc effective_conductivity)" 31.1 "$(value b.nc estimated_error)"
}

@test "without a mesh a wire has its converged value, within an estimate that covers the sampling" {
  relaxons silicon --accuracy 6% | bte-solve --wire 115nm --tolerance 0.01 -o b.nc 2> messages
  [ ! -s messages ]
  near "$(value b.nc effective_conductivity)" 46.5 "$(value b.nc estimated_error)"
  near "$(value b.nc estimated_error)" 0.1 0.08 1
}

@test "each law's dip is as deep as its signal goes, however fast that law is" {
  phonon-import -q "$EXAMPLES/graphite-model" --isotopes none | scatter-diag -q --mesh 15,15,3 -T 60 --boltzmann -o pure.nc 2> /dev/null
  for period in 1um 2mm; do
    bte-solve -q pure.nc --grating $period -o dips.nc 2> /dev/null
    bte-solve -q pure.nc --grating $period --times 1e-16s:1e-4s:3000log -o b.nc 2> /dev/null
    for law in "" _viscous _diffusive _fourier; do
      depth=$(value b.nc "grating_signal$law" | awk '$1 > 0 && depth > 0 { exit } -$1 > depth { depth = -$1 } END { print depth + 0 }')
      near "$(value dips.nc "grating_dip$law")" "$depth" 1e-3 1
    done
  done
}

@test "a device with no net current has the fields of its twin, whose contact is cut in two" {
  need_reference_data
  relaxons silicon --mesh 5 --smearing 10cm-1 --rank 40 -o r.nc 2> /dev/null
  solve=(bte-solve -q r.nc --tolerance 0.05 --probe "9.8,0.1" --probe "9,0.5" --probe "5,1")
  "${solve[@]}" --device "$REFERENCE_DATA/awkward/devices/no-net-current-twin.toml" -o twin.nc 2> /dev/null
  "${solve[@]}" --device "$REFERENCE_DATA/awkward/devices/no-net-current.toml" -o b.nc 2> /dev/null
  near "$(value b.nc temperature | wc -l)" "$(value twin.nc temperature | wc -l)" 0.3 # it is refined as far
  mapfile -t twin < <(value twin.nc probe_temperature)
  all_near probe_temperature 0.05 1 "${twin[@]}"
  near "$(value b.nc probe_heat_flux | head -n 1)" "$(value twin.nc probe_heat_flux | head -n 1)" 0.05
}

@test "a list of temperatures whose matrices would fill a disk is refused at once" {
  phonon-import -q "$EXAMPLES/silicon" -o c.nc
  for way in "--mesh 5" "--mesh 13 --memory 1GB" "--accuracy 10%" "--accuracy 10% --dry-run"; do
    read -ra options <<< "$way"
    refuses 1 "boltzmann.* 10000 temperatures.*limit is 4 GB" scatter-diag c.nc "${options[@]}" -T 101:10100:1 --boltzmann -o r.nc
  done
  refuses 1 "300 temperatures.*lower --rank" scatter-diag c.nc --mesh 9 -T 101:400:1 --boltzmann --rank 2000 -o r.nc
  [ ! -e r.nc ]
  scatter-diag c.nc -T 101:1100:1 --boltzmann --dry-run --memory 1000GB
  scatter-diag c.nc --mesh 41 -T 101:300:1 --boltzmann --rank 1000 --dry-run --memory 1000GB
  scatter-diag c.nc --mesh 5 -T 101:10100:1 --dry-run --memory 1000GB
}
