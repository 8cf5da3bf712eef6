#!/usr/bin/env bats
# The example crystals and the published tables against values from separate implementations.

load common

# coefficients CRYSTAL SCATTER_OPTIONS...: writes c.nc, with the mass variance of the reference.
coefficients() {
  phonon-import -q "$EXAMPLES/$1" --mass-variance "$([ "$1" = silicon ] && echo 2.007e-4 || echo 7.4e-5)" |
    scatter-diag -q "${@:2}" | visc-coeffs -o c.nc
}

# holds TOLERANCE VARIABLE INDICES=VALUE...: each against the first, which is the largest component.
holds() {
  local tolerance=$1 variable=$2 entry indices slices axes=ijkl n
  shift 2
  for entry in "$@"; do
    indices=$(tr xyz 012 <<< "${entry%=*}")
    slices=()
    for ((n = 0; n < ${#indices}; n++)); do slices+=("${axes:n:1},${indices:n:1}"); done
    near "$(value c.nc "$variable" "${slices[@]}")" "${entry#*=}" "$tolerance" "${1#*=}" || return 1
  done
}

@test "silicon on 9³ gives every coefficient, with either solver, without symmetry, and on one thread or two" {
  for options in "--threads 1" "--threads 2" "--solver dense" --no-symmetry; do
    # shellcheck disable=SC2086
    coefficients silicon --mesh 9 --smearing 6cm-1 -T 300 $options
    holds 1e-3 conductivity xx=98.168 zz=98.168
    holds 1e-3 viscosity xxxx=5.1752e-4 xyxy=3.9972e-4 xxyy=2.753e-5
    holds 1e-3 momentum_dissipation xx=1.3069e11
  done
  holds 1e-3 conductivity_sma xx=94.513
  holds 1e-3 conductivity_coherences xx=0.07767
  holds 1e-3 conductivity_ballistic xx=1.4030e9
  holds 1e-3 viscosity_sma xxxx=6.2661e-4 xyxy=3.9540e-4
  holds 1e-3 viscosity_ballistic xxxx=7907.5 xyxy=6300.7
  holds 1e-3 momentum_dissipation_boundary xx=2553.4
  holds 1e-3 specific_momentum xx=8.0319
  holds 1e-3 specific_heat =1.6833e6
  holds 1e-3 coupling_velocity xx=555.75
}

@test "a mesh that breaks the symmetry is not symmetrised afterwards" {
  for solver in iterative dense; do
    coefficients silicon --mesh 4,5,6 --smearing 12cm-1 -T 300 --solver $solver
    holds 1e-3 conductivity zz=63.813 xx=63.119 xz=10.692
    holds 1e-3 viscosity zzzz=3.4555e-4 xxxx=3.3399e-4 xyxy=3.1356e-4 xxyy=-1.547e-5
    holds 1e-3 momentum_dissipation xx=1.1799e11
  done
}

@test "diamond on an even mesh" {
  coefficients diamond --mesh 10 --smearing 20cm-1 -T 300
  holds 1e-3 conductivity xx=2152.4
  holds 1e-3 viscosity xxxx=1.6566e-3 xyxy=1.1191e-3 xxyy=3.664e-5
  holds 1e-3 momentum_dissipation xx=2.9064e10
  holds 1e-3 conductivity_sma xx=1614.1
  holds 1e-3 conductivity_ballistic xx=4.3984e9
  holds 1e-3 viscosity_sma xxxx=2.1574e-3 xyxy=9.5490e-4
  holds 1e-3 viscosity_ballistic xxxx=5787.9 xyxy=2578.4
  holds 1e-3 momentum_dissipation_boundary xx=7135.0
}

@test "graphite on an even number of layers keeps the heat that crosses the zone boundary" {
  coefficients graphite-model --mesh 9,9,4 --smearing 20cm-1 -T 300
  holds 1e-3 conductivity xx=1608.6
  holds 1e-3 conductivity zz=2.6154
  holds 1e-3 conductivity_sma xx=482.50
  holds 1e-3 conductivity_ballistic xx=6.1016e9
  holds 1e-3 viscosity xxxx=2.2666e-3 xyxy=8.4895e-4 xxyy=7.088e-4
  holds 1e-3 viscosity zzzz=5.822e-5
  holds 1e-3 viscosity_sma xxxx=1.6110e-3 xyxy=5.9180e-4
  holds 1e-3 viscosity_ballistic xxxx=18703 xyxy=7184.8
  holds 1e-3 momentum_dissipation_boundary xx=7030.7
}

@test "relaxons of format version 1 on an even mesh get the spread of velocities when they are read" {
  phonon-import -q "$EXAMPLES/graphite-model" --mass-variance 7.4e-5 | scatter-diag -q --mesh 9,9,4 --smearing 20cm-1 -o r.nc
  ncks -x -v zone_boundary_conductivity,zone_boundary_viscosity r.nc old.nc
  ncatted -a format_version,global,o,i,1 old.nc
  visc-coeffs old.nc -o c.nc
  holds 1e-3 conductivity zz=2.6154
  holds 1e-3 viscosity zzzz=5.822e-5
}

@test "graphite gives the same with every width of vector instructions" {
  for width in 2 4 8; do
    VISCOHEAT_SIMD_WIDTH=$width coefficients graphite-model --mesh 9,9,3 --smearing 20cm-1 -T 100
    holds 1e-3 conductivity xx=4212.2
    holds 1e-3 conductivity zz=9.3964
    holds 1e-3 viscosity xxxx=7.9000e-4 xyxy=5.5501e-4 xxyy=1.175e-4 zzzz=4.643e-5
    holds 1e-3 conductivity_coherences xx=4.524e-4
  done
}

@test "silicon on the paper's mesh" {
  coefficients silicon --mesh 27 --smearing 1.414cm-1 -T 100
  holds 5e-3 conductivity xx=724.98
  holds 5e-3 viscosity xxxx=1.1389e-3 xyxy=8.0897e-4
  holds 5e-3 momentum_dissipation xx=1.8930e10
}

@test "the published device" {
  visc-coeffs --published graphite | vhe-solve -q --device "$EXAMPLES/devices/paper/device.toml" -o d.nc \
    --probe 1.5,4.5 --probe 3,4.5 --probe 3.3,1 --probe 9,4.5 --probe 9,0.5 --probe 14,4.5
  near "$(value d.nc heat_current boundary,0)" 27254.8 1e-4
  near "$(value d.nc heat_current_fourier boundary,1)" -21161.3 1e-4
  near "$(value d.nc l2_distance)" 0.5568 1e-3
  probe=0
  for row in 75.4606,76.1251,290.03 71.5340,72.4619,328.52 67.9323,68.9492,12.787 64.8583,65.2139,208.60 \
    64.8068,65.1561,71.133 61.0173,60.8647,109.16; do
    IFS=, read -r viscous fourier drift <<< "$row"
    near "$(value d.nc probe_temperature probe,$probe)" "$viscous" 0.005 1
    near "$(value d.nc probe_temperature_fourier probe,$probe)" "$fourier" 0.005 1
    near "$(value d.nc probe_drift_velocity probe,$probe axis,0)" "$drift" 3e-3
    probe=$((probe + 1))
  done
  near "$(value d.nc probe_heat_flux probe,3 axis,0)" 3.4051e9 3e-3
  near "$(value d.nc probe_heat_flux probe,4 axis,0)" 2.4189e9 3e-3
}

@test "the silicon device, with its thin wall layers" {
  sed 's/"70 K"/"100 K"/; s/"80 K"/"110 K"/; s/"60 K"/"90 K"/; s/"10 um"/"100 um"/; s/"um"/"6.666666666666667 um"/' \
    "$EXAMPLES/devices/paper/device.toml" > silicon.toml
  visc-coeffs --published silicon | vhe-solve -q --device silicon.toml -o d.nc
  near "$(value d.nc heat_current boundary,0)" 6347.9 2e-4
  near "$(value d.nc heat_current_fourier boundary,0)" 6174.9 2e-4
  near "$(value d.nc l2_distance)" 0.0013 0.0001 1 # the reference has two digits
}

# peaks CRYSTAL TEMPERATURE LENGTH FDN OPTIONS...
peaks() {
  IFS=, read -r temperature length fdn _ < <(visc-coeffs --published "$1" | fdn-map --csv "${@:5}" | sed 1d | sort -t, -k3,3gr)
  [ "$temperature" = "$2" ] && near "$length" "$3" 0.3 && near "$fdn" "$4" 0.05
}

@test "the maps peak where the paper's do" {
  peaks graphite 60 20e-6 0.127 --grain-size 10um
  peaks diamond 350 1.4e-6 0.047
  peaks diamond 50 1e-3 0.035 --lengths 100um:10mm:21log
  peaks silicon 100 1.4e-6 0.010
}

@test "the L² map is that of single devices" {
  visc-coeffs --published graphite | fdn-map -T 70,300 --lengths 15um,1mm --grain-size 10um --solve -o m.nc
  near "$(value m.nc l2_distance temperature,0 length,0)" 0.5568 2e-3
}
