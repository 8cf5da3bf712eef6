#!/usr/bin/env bats
# pump-probe --stack against a brute-force solution, against the other solvers, and as users meet it.

load common

setup_file() {
  export GRAPHITE=$BATS_FILE_TMPDIR/graphite.nc GOLD=$BATS_FILE_TMPDIR/gold.toml
  export DEVICE=$EXAMPLES/devices/thermoreflectance/device.toml
  sed s/low_pass/grey/ "${DEVICE%/*}/stack.toml" > "$GOLD"
  export CONDUCTORS=$EXAMPLES/stacks/conductors
  phonon-import -q "$EXAMPLES/graphite-model" --mass-variance 7.4e-5 |
    scatter-diag -q --boltzmann --mesh 9,9,3 --smearing 20cm-1 -T 100 -o "$GRAPHITE" 2> /dev/null
}

# phasor SUFFIX INDEX KELVIN DEGREES TOLERANCE TOLERANCE_IN_DEGREES: in s.nc.
phasor() {
  near "$(value s.nc "amplitude$1" "frequency,$2")" "$3" "$5"
  near "$(value s.nc "phase$1" "frequency,$2" | awk '{ print $1 * 45 / atan2(1, 1) }')" "$4" "$6" 1
}

# bare_grating DEPTH LINE...: a stack file for a grating of 10 µm on the bare crystal.
bare_grating() {
  printf '%s\n' 'temperature = "100 K"' '[[layer]]' "absorption_depth = \"$1\"" '[pump]' 'period = "10 um"' "${@:2}"
}

# within_estimate RELAXONS STACK [OPTION]...: the signal at a tolerance of 1e-2 against that at 3e-4.
within_estimate() {
  pump-probe -q "$1" --stack "$2" "${@:3}" --tolerance 1e-2 --csv > rough.csv
  pump-probe -q "$1" --stack "$2" "${@:3}" --tolerance 3e-4 --csv > fine.csv
  awk -F, 'FNR == 1 { for (n = 1; n <= NF; n++) if ($n == "estimated_error") column = n; next }
    { x = $2 * cos($3); y = $2 * sin($3) }
    NR == FNR { xs[FNR] = x; ys[FNR] = y; estimates[FNR] = $column; next }
    { error = sqrt(((x - xs[FNR]) ^ 2 + (y - ys[FNR]) ^ 2) / (x ^ 2 + y ^ 2)); rows++
      if (!(error < estimates[FNR] && estimates[FNR] < 0.1)) { print $1, error, estimates[FNR]; failed = 1 } }
    END { exit failed || !rows }' rough.csv fine.csv
}

@test "gold on graphite, and a grating on bare graphite, are as with the whole matrix" {
  pump-probe -q "$GRAPHITE" --stack "$GOLD" --set frequency.frequencies=10MHz,100MHz -o s.nc
  phasor "" 0 1.4157 -27.86 0.01 0.3
  phasor "" 1 0.32363 -76.06 0.01 0.3
  phasor _fourier 0 1.2473 -24.21 2e-3 0.1
  phasor _fourier 1 0.32276 -74.10 2e-3 0.1
  bare_grating "30 nm" 'flux = "1 W/m2"' '[frequency]' 'frequencies = "100MHz,300MHz,1GHz"' > bare.toml
  pump-probe -q --stack bare.toml -o s.nc < "$GRAPHITE"
  phasor "" 0 13.85e-9 -8.45 0.01 0.3
  phasor "" 1 13.19e-9 -27.36 0.01 0.3
  phasor "" 2 6.695e-9 -58.18 0.01 0.3
}

@test "the Fourier twin is vhe-solve's, also with grains" {
  same=(--set frequency.frequencies=20MHz --set grain_size=3um)
  visc-coeffs -q "$GRAPHITE" 2> /dev/null | vhe-solve -q --device "$DEVICE" "${same[@]}" -o d.nc
  pump-probe -q "$GRAPHITE" --stack "$GOLD" "${same[@]}" -o s.nc
  near "$(value s.nc amplitude_fourier)" "$(value d.nc average_temperature_fourier_amplitude)" 3e-4
  near "$(value s.nc phase_fourier)" "$(value d.nc average_temperature_fourier_phase)" 3e-4 1
}

@test "a grating that is absorbed very deep, or in a very thick membrane, swings below zero as --grating does" {
  times=0ns,0.5ns,1ns,1.5ns,2ns,3ns
  bte-solve -q "$GRAPHITE" --grating 10um --times $times -o bulk.nc
  bte-solve -q "$GRAPHITE" --grating 10um --times $times --thickness 10mm -o membrane.nc
  bare_grating "10 mm" 'fluence = "1 J/m2"' '[pulse]' "times = \"$times\"" > deep.toml
  pump-probe -q "$GRAPHITE" --stack deep.toml -o s.nc
  for n in 1 2 3 4 5; do
    bulk=$(value bulk.nc grating_signal time,$n)
    near "$(value s.nc signal time,$n | awk -v first="$(value s.nc signal time,0)" '{ print $1 / first }')" "$bulk" 2e-3 1
    near "$(value membrane.nc grating_signal time,$n)" "$bulk" 2e-3 1
  done
  near "$(value membrane.nc grating_dip)" "$(value bulk.nc grating_dip)" 2e-3 1
  near "$(value membrane.nc grating_dip)" 0.26 0.02 1
}

@test "a slow grating in a membrane decays with the conductivity of --ribbon" {
  bte-solve -q "$GRAPHITE" --ribbon 80nm --normal 0,0,1 -o ribbon.nc
  bte-solve -q "$GRAPHITE" --grating 10mm --thickness 80nm --times 1ms -o membrane.nc
  near "$(awk -v signal="$(value membrane.nc grating_signal)" -v heat="$(value "$GRAPHITE" specific_heat)" \
    'BEGIN { print -log(signal) * heat / (1e-3 * (8 * atan2(1, 1) / 1e-2) ^ 2) }')" "$(value ribbon.nc effective_conductivity)" 4e-3
}

@test "the error is below its estimate, in graphite at 100 K and in silicon at 80 and 300 K" {
  within_estimate "$GRAPHITE" "$GOLD" --set frequency.frequencies=1MHz:200MHz:4log
  phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --boltzmann --mesh 7 --smearing 8cm-1 -T 80,300 -o silicon.nc 2> /dev/null
  for kelvin in 80 300; do
    { sed '/^\[tdtr\]/,$d' "$EXAMPLES/stacks/aluminium-on-silicon/${kelvin}K.toml" &&
      printf '[frequency]\nfrequencies = "1MHz,100MHz"\n'; } > silicon.toml
    within_estimate silicon.nc silicon.toml
  done
}

@test "the apparent conductivity is the crystal's under a wide slow beam, and what a fit reports under a narrow one" {
  pump-probe -q "$GRAPHITE" --stack "$GOLD" --set pump.radius=10mm --set probe.radius=10mm --set frequency.frequencies=10Hz,100Hz,1kHz -o s.nc
  near "$(value s.nc apparent_conductivity)" 4212.2 5e-3
  near "$(value s.nc apparent_conductivity_by_frequency frequency,0)" 4212.2 5e-3
  pump-probe -q "$GRAPHITE" --stack "$GOLD" --set frequency.frequencies=1MHz:100MHz:8log -o s.nc --csv | cut -d, -f1,3 > exact.csv
  pump-probe -q --stack "$GOLD" --set "layer.2.thermal_conductivity=['4000 W/mK', '9.3964 W/mK']" \
    --set layer.2.specific_heat=2.8887e5J/m3K --measured exact.csv --fit layer.2.thermal_conductivity.1,layer.1.conductance -o fit.nc
  near "$(value s.nc apparent_conductivity)" "$(value fit.nc fitted_value parameter,0)" 1e-3
  near "$(value s.nc apparent_conductance)" "$(value fit.nc fitted_value parameter,1)" 1e-3
  pump-probe -q "$GRAPHITE" --stack "$GOLD" --set layer.1.conductance=90MW/m2K --measured exact.csv --fit layer.gold.conductance -o fit.nc
  near "$(value fit.nc fitted_value)" 30e6 2e-3
}

@test "a measured sweep of gold on graphite is fitted as by a separate program" {
  need_reference_data
  run pump-probe --stack "$GOLD" --set layer.1.thickness=73nm --set layer.1.specific_heat=2.49MJ/m3K --set temperature=295 \
    --set "layer.2.thermal_conductivity=['1000 W/mK', '6 W/mK']" --set layer.2.specific_heat=1.6MJ/m3K \
    --set pump.radius=2.75um --set probe.radius=2.75um --measured "$REFERENCE_DATA/measured/gold-on-graphite.txt" \
    --fit layer.2.thermal_conductivity.1,layer.1.conductance -o s.nc
  [[ $status -eq 0 && $output == *"is 0.16°"* && $output != *warning* ]]
  near "$(value s.nc fitted_value parameter,0)" 1787 1 1
  near "$(value s.nc fitted_value parameter,1)" 88.8e6 0.1e6 1
  near "$(value s.nc fitted_uncertainty parameter,0)" 15 1 1
  near "$(value s.nc fitted_uncertainty parameter,1)" 2.0e6 0.1e6 1
}

@test "a film on silicon is as with the whole matrix, for both contacts, and a grey one by default is noted" {
  phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --boltzmann --mesh 5 --smearing 10cm-1 -T 100 -o silicon.nc 2> /dev/null
  printf '%s\n' 'temperature = "100 K"' '[[layer]]' 'thickness = "20 nm"' 'thermal_conductivity = "20 W/(m K)"' \
    'specific_heat = "1 MJ/(m3 K)"' 'conductance = "200 MW/(m2 K)"' '[[layer]]' '[pump]' 'flux = "1 GW/m2"' 'period = "2 um"' \
    '[frequency]' 'frequencies = "1Hz,500MHz"' > film.toml
  run bte-solve silicon.nc --stack film.toml -o s.nc
  [[ $status -eq 0 && $output == *low_pass* ]]
  phasor "" 0 10.157 0 0.01 0.3
  phasor "" 1 7.152 -30.67 0.01 0.3
  phasor _fourier 0 8.180 0 0.01 0.3
  phasor _fourier 1 6.558 -27.09 0.01 0.3
  run pump-probe silicon.nc --stack film.toml --set layer.1.contact=low_pass -o s.nc
  [[ $status -eq 0 && $output != *grey* ]]
  phasor "" 0 9.429 0 0.01 0.3
  phasor "" 1 6.813 -28.39 0.01 0.3
  # The product of two cosines is the sum of two gratings along the diagonals.
  diagonal=(silicon.nc --stack film.toml --set 'layer.2.direction=[1,1,0]' --set pump.period=1.41421um -o s.nc)
  pump-probe -q "${diagonal[@]}"
  phasor "" 0 9.101 0 0.01 0.3
  phasor "" 1 7.102 -29.06 0.01 0.3
  pump-probe -q "${diagonal[@]}" --set layer.1.contact=low_pass
  phasor "" 0 8.509 0 0.01 0.3
  phasor "" 1 6.780 -27.07 0.01 0.3
}

@test "a trace of aluminium on silicon is fitted from the file as it was saved" {
  need_reference_data
  trace=(--stack "$ROOT/tests/bench/measured_aluminium.toml" --measured "$REFERENCE_DATA/measured/aluminium-on-silicon.txt")
  refuses 1 "--columns" pump-probe "${trace[@]}" -o s.nc
  trace+=(--columns '-,delay (ps),Vin,Vout,-,-')
  run pump-probe "${trace[@]}" --set layer.2.thermal_conductivity=100W/mK --set layer.2.specific_heat=1.64MJ/m3K \
    --set 'layer.1.thickness=92nm +- 3nm' --fit layer.2.thermal_conductivity,layer.1.conductance -o s.nc
  [[ $status -eq 0 && $output == *"as the delay in ps"*"from layer.1.thickness"* && $output != *warning* ]]
  near "$(value s.nc fitted_value parameter,0)" 138 3 1
  near "$(value s.nc fitted_value parameter,1)" 178e6 5e6 1
  near "$(value s.nc fitted_uncertainty parameter,0)" 7 1 1
  phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --accuracy 3% -T 300 --boltzmann -o silicon.nc
  pump-probe -q silicon.nc "${trace[@]}" --fit layer.1.conductance --tolerance 0.01 -o s.nc
  near "$(value s.nc fit_residual)" 0 0.35 1
  run pump-probe silicon.nc "${trace[@]}" --set layer.1.contact=grey --fit layer.1.conductance --tolerance 0.01 -o s.nc
  [[ $status -eq 0 && $output == *"the fit is bad"* ]]
}

# bats test_tags=long
@test "the uncertainty of a conductance covers what another sample of modes does to it" {
  tdtr=(--stack "$EXAMPLES/stacks/aluminium-on-silicon/300K.toml" --tolerance 0.01)
  phonon-import -q "$EXAMPLES/silicon" -o crystal.nc
  scatter-diag -q crystal.nc --accuracy 3% -T 300 --boltzmann --seed 9 | pump-probe -q "${tdtr[@]}" --csv | cut -d, -f1,4 > made.csv
  for seed in 1 2 3; do
    scatter-diag -q crystal.nc --accuracy 10% -T 300 --boltzmann --seed $seed |
      pump-probe -q "${tdtr[@]}" --measured made.csv --fit layer.1.conductance -o s.nc
    near "$(value s.nc fitted_value)" 200e6 2 "$(value s.nc fitted_uncertainty)"
  done
}

@test "a fit from far away tries other starts, and one that determines nothing fails" {
  fit=(pump-probe --stack "$CONDUCTORS/stack.toml" --measured "$CONDUCTORS/sweep.csv")
  "${fit[@]}" -q --set layer.1.conductance=1GW/m2K --set layer.2.thermal_conductivity=100W/mK \
    --fit layer.1.conductance,layer.2.thermal_conductivity --csv > fit.csv
  [[ $(head -n 1 fit.csv) == *,fitted_layer.2.thermal_conductivity_W_per_mK,fitted_layer.2.thermal_conductivity_uncertainty_W_per_mK* ]]
  near "$(tail -n 1 fit.csv | awk -F, '{ print $(NF - 1) }')" 35 0.01
  refuses 1 "determine none" "${fit[@]}" --set layer.2.thickness=1mm --fit layer.2.thickness -o s.nc
  [ ! -e s.nc ]
}

@test "a scan and a sweep are fitted together, and drawn with their sensitivities" {
  mkdir lab
  truth=(pump-probe -q --stack "$CONDUCTORS/stack.toml" --csv)
  "${truth[@]}" | cut -d, -f1,3 > lab/sweep.csv
  "${truth[@]}" --set probe.offset=-6um:6um:1um --set probe.zero=0.4um --set frequency.frequencies=1MHz,3MHz |
    cut -d, -f1-4 | tail -n +2 > lab/scan.csv
  { cat "$CONDUCTORS/stack.toml" && printf '%s\n' '[[measurement]]' 'file = "sweep.csv"' '[[measurement]]' 'file = "scan.csv"' \
    'columns = "offset (m),f (Hz),R,phase (rad)"'; } > lab/both.toml
  pump-probe -q --stack lab/both.toml --set layer.2.thermal_conductivity=50W/mK \
    --fit layer.2.thermal_conductivity,measurement.2.probe.zero --sensitivity pump.radius -o s.nc --csv > both.csv
  near "$(value s.nc fitted_value parameter,0)" 20 1e-4
  near "$(value s.nc fitted_value parameter,1)" 0.4e-6 1e-4
  ncdump -h s.nc | grep -q 'sensitivity_2(temperature_2, sensitivity_parameter, offset_2, frequency_2)'
  [[ $(head -n 1 both.csv) == measurement,frequency_Hz,offset_m,* && $(wc -l < both.csv) -eq 57 ]]
  vhe-plot s.nc -o f.svg
  drawn f.svg | grep -q 'measurement 2, 3 MHz'
  vhe-plot s.nc --figure sensitivity -o f.svg
  drawn f.svg | grep -q 'pump.radius'
}

@test "stack.mk takes the user's own bte-solve" {
  printf '#!/bin/sh\ntouch "%s/called"\nexec bte-solve "$@"\n' "$PWD" > own && chmod +x own
  make -s -C "$CONDUCTORS" OUT="$PWD/out" VISCOHEAT_BIN="$BUILD/bin" BTE_SOLVE="$PWD/own" "$PWD/out/stack.nc"
  [ -e called ]
}

@test "stack.mk fits, draws the residuals, and sweeps" {
  make=(make -s -C "$CONDUCTORS" OUT="$PWD/out" VISCOHEAT_BIN="$BUILD/bin")
  "${make[@]}"
  near "$(value out/stack.nc fitted_value parameter,1)" 35 3 "$(value out/stack.nc fitted_uncertainty parameter,1)"
  vhe-plot out/stack.nc -o f.svg
  grep -q 'measured less predicted' f.svg
  "${make[@]}" MEASURED= FIT= SWEEP='pump.radius=1um 2um' SWEEP_COLUMN=phase_rad
  [[ $(head -n 1 out/sweep.csv) == pump.radius,frequency_Hz,amplitude_K,* && $(wc -l < out/sweep.csv) -eq 61 && -s out/sweep.png ]]
  run "${make[@]}" MEASURED= FIT= SWEEP='pump.radius=1um 2um' SWEEP_COLUMN=colour
  [[ $status -ne 0 && $output == *"no such column"* ]]
}

@test "what a stack cannot be is refused by name, and leaves no file" {
  refuses 1 "the limit is 168 MW" pump-probe "$GRAPHITE" --stack "$GOLD" --set layer.1.conductance=200MW/m2K -o s.nc
  refuses 1 "only at 100 K" pump-probe "$GRAPHITE" --stack "$GOLD" --set temperature=300 -o s.nc
  refuses 1 "give it to --device" pump-probe "$GRAPHITE" --stack "$DEVICE" -o s.nc
  refuses 1 "the input fixes this" pump-probe "$GRAPHITE" --stack "$GOLD" --measured "$CONDUCTORS/sweep.csv" --fit layer.2.specific_heat -o s.nc
  printf 'f,phase\n1e6,-3\n' > unclear.csv
  refuses 1 "unclear.csv.*no unit" pump-probe "$GRAPHITE" --stack "$GOLD" --measured unclear.csv -o s.nc
  refuses 2 "needs --measured" pump-probe --stack "$GOLD" --fit layer.1.conductance
  refuses 2 "in its file" bte-solve --stack "$GOLD" -T 100
  refuses 2 "right angles" bte-solve "$GRAPHITE" --grating 1um --thickness 1um --direction 0,0,1
  [ ! -e s.nc ]
}
