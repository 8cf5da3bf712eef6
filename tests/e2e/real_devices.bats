#!/usr/bin/env bats
# bte-solve --device with conductors, periodic heating and transients, against the other solvers.

load common

setup_file() {
  export SILICON=$BATS_FILE_TMPDIR/silicon.nc FILM=$BATS_FILE_TMPDIR/film.toml
  phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --boltzmann --mesh 5 --smearing 10cm-1 -T 100 -o "$SILICON" 2> /dev/null
  cat > "$FILM" << 'END'
temperature = "100 K"
probes = [[0, 0.02]]
geometry = { unit = "um", polygon = [[0, -8], [1, -8], [1, 0.02], [0, 0.02]] }
interface = [{ between = ["film", "crystal"], conductance = "200 MW/(m2 K)" }]
boundary = [{ name = "top", segment = [[0, 0.02], [1, 0.02]], heat_flux = "1e9 * cos(pi * x)" },
            { segment = [[0, -8], [1, -8]], temperature = "100 K" },
            { segment = [[0, -8], [0, 0.02]], slip_length = "inf" }, { segment = [[1, -8], [1, 0.02]], slip_length = "inf" }]

[[region]]
name = "film"
polygon = [[0, 0], [1, 0], [1, 0.02], [0, 0.02]]
thermal_conductivity = "20 W/(m K)"
specific_heat = "1 MJ/(m3 K)"
END
}

# crest CONTACT STEADY AMPLITUDE DEGREES
crest() {
  bte-solve -q "$SILICON" --device "$FILM" --set "interface.1.contact=$1" -o d.nc
  near "$(value d.nc probe_temperature | awk '{ print $1 - 100 }')" "$2" 0.01
  near "$(value d.nc probe_temperature_fourier | awk '{ print $1 - 100 }')" 8.180 0.01
  bte-solve -q "$SILICON" --device "$FILM" --set "interface.1.contact=$1" --set frequency.frequencies=500MHz -o d.nc
  near "$(value d.nc probe_temperature_amplitude)" "$3" 0.01
  near "$(value d.nc probe_temperature_phase | awk '{ print $1 * 45 / atan2(1, 1) }')" "$4" 0.3 1
  near "$(value d.nc probe_temperature_fourier_amplitude)" 6.558 0.01
}

# bats test_tags=long
@test "a film on silicon with a grey contact is as with the whole matrix" {
  crest grey 10.157 7.152 -30.67
}

@test "so is one with a low pass, of which vhe-solve says that it has no effect" {
  crest low_pass 9.429 6.813 -28.39
  visc-coeffs -q "$SILICON" -o c.nc
  run vhe-solve c.nc --device "$FILM" --set interface.1.contact=low_pass --tolerance 0.01 -o v.nc
  [[ $status -eq 0 && $output == *"has no effect"* ]]
}

# bats test_tags=long
@test "after a pulse that film gives the signal of its stack" {
  printf '%s\n' 'temperature = "100 K"' '[[layer]]' 'thickness = "20 nm"' 'thermal_conductivity = "20 W/(m K)"' \
    'specific_heat = "1 MJ/(m3 K)"' 'conductance = "200 MW/(m2 K)"' 'contact = "low_pass"' '[[layer]]' '[pump]' \
    'fluence = "0.1772454 J/m2"' 'period = "2 um"' 'duration = "16.651 ps"' '[pulse]' 'times = "50ps:950ps:100ps"' > stack.toml
  pump-probe -q "$SILICON" --stack stack.toml -o s.nc
  bte-solve -q "$SILICON" --device "$FILM" --set interface.1.contact=low_pass --set transient.end=1ns --set transient.outputs=11 \
    --set 'boundary.top.heat_flux=1e10 * cos(pi * x) * exp(-(t / 1e-11 - 5)^2)' --tolerance 0.02 -o d.nc
  peak=$(value s.nc signal time,0)
  for n in 0 1 2 4 9; do
    near "$(value d.nc probe_temperature time,$((n + 1)) | awk '{ print $1 - 100 }')" "$(value s.nc signal time,$n)" 0.005 "$peak"
  done
}

# bats test_tags=long
@test "an initial cosine in graphite is a grating, with its swing, and is drawn" {
  phonon-import -q "$EXAMPLES/graphite-model" | scatter-diag -q --boltzmann --mesh 9,9,3 --smearing 20cm-1 -T 100 -o graphite.nc 2> /dev/null
  printf '%s\n' 'temperature = "100 K"' 'probes = [[0]]' 'geometry = { unit = "um", interval = [0, 5] }' \
    'boundary = [{ point = 0, slip_length = "inf" }, { point = 5, slip_length = "inf" }]' \
    'transient = { end = "5 ns", outputs = 11, initial_temperature = "100 + cos(pi * x / 5)" }' > cosine.toml
  [[ $(bte-solve graphite.nc --device cosine.toml --dry-run) == *memory* ]]
  bte-solve -q graphite.nc --device cosine.toml -o d.nc --vtu d.vtu
  bte-solve -q graphite.nc --grating 10um --times 0ns:5ns:0.5ns -o g.nc
  for n in 0 1 2 3 5 10; do
    near "$(value d.nc probe_temperature time,$n | awk '{ print $1 - 100 }')" "$(value g.nc grating_signal time,$n)" 2e-3 1
  done
  near "$(value d.nc probe_temperature time,3)" 99.75 0.01 1
  vhe-plot d.nc -o f.svg
  drawn f.svg | grep -q Boltzmann
}

@test "the table of a heated device has its highest temperature and its thermal resistance" {
  grep -v probes "$FILM" > even.toml
  bte-solve -q "$SILICON" --device even.toml --set boundary.top.heat_flux=1e8W/m2 --tolerance 0.03 -o d.nc --csv > table.csv
  [[ $(head -n 1 table.csv) == *,highest_temperature_K,thermal_resistance_K_m_per_W,* ]]
  near "$(value d.nc thermal_resistance | awk '{ print 100 + 100 * $1 }')" "$(value d.nc highest_temperature)" 1e-5
  near "$(value d.nc thermal_resistance_fourier)" "$(awk 'BEGIN { print (1e-9 + 5e-9 + 8e-6 / 131.5) / 1e-6 }')" 2e-3
}

# Twice or four times the merged modes would hardly change this result, though it is 0.5% off.
# bats test_tags=long
@test "under a narrow heater the merged modes are within the tolerance of all" {
  need_reference_data
  phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --accuracy 3% -T 300 --boltzmann -o sampled.nc
  line=(bte-solve sampled.nc --device "$REFERENCE_DATA/devices/line.toml")
  run "${line[@]}" --tolerance 0.002 -o all.nc
  [[ $status -eq 0 && $output != *"modes stand for"* ]]
  run "${line[@]}" --tolerance 0.004 -o few.nc
  [[ $status -eq 0 && $output == *"modes stand for"* ]]
  near "$(value few.nc average_temperature | awk '{ print $1 - 300 }')" "$(value all.nc average_temperature | awk '{ print $1 - 300 }')" 0.002
}
