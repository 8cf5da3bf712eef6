#!/usr/bin/env bats
# netCDF files that other programs have cut, changed or saved again.
# shellcheck disable=SC2154

load common

setup_file() {
  export CRYSTAL=$BATS_FILE_TMPDIR/crystal.nc RELAXONS=$BATS_FILE_TMPDIR/relaxons.nc
  export COEFFICIENTS=$BATS_FILE_TMPDIR/coefficients.nc DEVICE=$BATS_FILE_TMPDIR/bar.toml
  phonon-import -q "$EXAMPLES/silicon" -o "$CRYSTAL"
  scatter-diag -q "$CRYSTAL" --mesh 5 -T 200,300 --boltzmann --rank 40 -o "$RELAXONS"
  visc-coeffs -q "$RELAXONS" -o "$COEFFICIENTS"
  printf '%s\n' "temperature = 300" 'geometry = { unit = "um", polygon = [[0, 0], [2, 0], [2, 1], [0, 1]] }' \
    'boundary = [{ segment = [[0, 0], [0, 1]], temperature = 301 }, { segment = [[2, 0], [2, 1]], temperature = 299 }]' > "$DEVICE"
}

# each_is_noticed FILE COMMAND...: for each line "PATTERN|EDIT" of standard input, the command says PATTERN of the
# edited file, in a warning or a refusal.
each_is_noticed() {
  local file=$1 pattern edit
  shift
  while IFS='|' read -r pattern edit; do
    eval "$edit -O '$file' edited.nc"
    run --separate-stderr "$@" edited.nc < /dev/null
    echo "$edit: $stderr"
    grep -qE "edited.nc: .*$pattern" <<< "$stderr" || return 1
  done
}

# calmly COMMAND...: it succeeds, and finds no fault in its file.
calmly() {
  run --separate-stderr "$@"
  echo "$*: $stderr"
  [ "$status" -eq 0 ] && [[ $stderr != *disagrees* ]]
}

@test "relaxons that were cut or changed in part are noticed" {
  each_is_noticed "$RELAXONS" visc-coeffs --csv << 'END'
specific_heat|ncks -d band,0,2 -d other_band,0,2
group of 1|ncks -d operation,0
must be a group|ncks -d operation,0,46
weight|ncks -d point,0,8
relaxons' conductivity|ncks -d relaxon,0,9
relaxons' conductivity|ncap2 -s 'relaxon_lifetime *= 1.1'
relaxons' viscosity|ncap2 -s 'relaxon_momentum_velocity *= 2'
at 300 K, 'single_mode_diffusivity'|ncap2 -s 'linewidth_umklapp(1,:,:) = 2 * linewidth_umklapp(1,:,:)'
specific_heat|ncap2 -s 'temperature += 50'
specific_momentum|ncap2 -s 'wavevector /= 6.283'
on the zone boundary|ncap2 -s 'zone_boundary_conductivity(1,0,0) = 50'
velocity operator|ncap2 -s 'velocity_operator_real *= 2'
not negative|ncap2 -s 'momentum_dissipation(1,0,0) = -1e9'
symmetric|ncap2 -s 'momentum_dissipation(1,0,1) = 1e10'
faster than the linewidths|ncap2 -s 'momentum_dissipation *= 1000'
drift alone|ncap2 -s 'momentum_dissipation /= 1000'
END
  each_is_noticed "$ROOT/tests/formats/v3/relaxons.nc" visc-coeffs --csv <<< "lacks the sets|ncks -d point_set,0,3"
}

@test "a collision matrix that does not belong to its relaxons is noticed" {
  ncks -x -v single_mode_diffusivity,zone_boundary_viscosity,mean_free_displacement "$RELAXONS" bare.nc
  each_is_noticed bare.nc bte-solve --across 1mm -T 300 --csv << 'END'
conductivity xx.*collision matrix|ncap2 -s 'linewidth_normal *= 2; linewidth_umklapp *= 2; linewidth_isotope *= 2'
conductivity xx.*collision matrix|ncap2 -s 'collision_kernel(:,1:,1:) = 0'
orthogonal|ncap2 -s 'representation_matrix(:,5,:,:) = 0'
destroy entropy|ncap2 -s 'collision_kernel(:,5,5) = 1.5'
'momentum_dissipation' xx.*collision matrix|ncap2 -s 'momentum_dissipation *= 1.5'
not negative|ncap2 -s 'momentum_dissipation(1,0,0) = -1e9'
END
}

@test "a crystal that has lost terms or symmetry is noticed" {
  each_is_noticed "$CRYSTAL" scatter-diag --mesh 3 --dry-run << 'END'
cubic_constant|ncks -d cubic_term,0,1050
harmonic_constant|ncks -d harmonic_term,0,20
cubic_constant|ncap2 -s 'cubic_constant(7,0,1,2) = 1e12'
cubic_constant.*sum rule|ncap2 -s 'where (abs(cubic_constant) < 1e10) cubic_constant = 0'
harmonic_constant.*sum rule|ncap2 -s 'where (harmonic_constant > 100) harmonic_constant = 1.1 * harmonic_constant'
symmetry operations|ncap2 -s 'lattice *= 1.02'
END
}

@test "coefficients that are not symmetric are noticed by every tool that reads them" {
  each_is_noticed "$COEFFICIENTS" vhe-solve --device "$DEVICE" --tolerance 0.1 --csv << 'END'
'conductivity' must be symmetric, but xy is 60|ncap2 -s 'conductivity(1,0,1) = 60'
END
  each_is_noticed "$COEFFICIENTS" second-sound --periods 1um --csv << 'END'
'viscosity' must be symmetric|ncap2 -s 'viscosity(0,0,0,1,1) = 1e-3'
END
  each_is_noticed "$COEFFICIENTS" fdn-map --csv << 'END'
negative along some direction|ncap2 -s 'specific_momentum(:,0,1) = 50; specific_momentum(:,1,0) = 50'
END
  each_is_noticed "$COEFFICIENTS" vhe-plot -o c.svg <<< "'momentum_dissipation'|ncap2 -s 'momentum_dissipation(0,2,0) = 1e10'"
}

@test "a conductivity that is marked as missing is not solved as data" {
  ncatted -a valid_max,conductivity,c,d,10 "$COEFFICIENTS" c.nc
  refuses 1 "needs conductivity" vhe-solve c.nc --device "$DEVICE"
}

@test "sound edits draw no warning" {
  ncks -d temperature,1 -x -v velocity_operator_real,velocity_operator_imaginary "$RELAXONS" one.nc
  calmly bte-solve one.nc --across 1um --csv
  ncpdq -M dbl_flt "$RELAXONS" floats.nc
  calmly visc-coeffs floats.nc --csv
  ncap2 -s 'mass *= 1.1; harmonic_constant *= 1.2; cubic_constant /= 2' "$CRYSTAL" other.nc
  calmly scatter-diag other.nc --mesh 3 --dry-run
  ncap2 -s 'conductivity /= 10; viscosity *= 3; momentum_dissipation /= 2' "$COEFFICIENTS" scaled.nc
  calmly fdn-map scaled.nc --csv
}

@test "the files of earlier releases agree with themselves" {
  for folder in "$ROOT"/tests/formats/v*; do
    for file in "$folder"/{relaxons,coefficients}*.nc; do calmly visc-coeffs "$file" --csv; done
    [ ! -f "$folder/crystal.nc" ] || calmly scatter-diag "$folder/crystal.nc" --mesh 3 --dry-run
  done
  for version in 2 3; do calmly bte-solve "$ROOT/tests/formats/v$version/relaxons.nc" --across 1um --tolerance 0.1 --csv; done
}

@test "the files that other tools wrote from the manual agree with themselves" {
  need_reference_data
  calmly scatter-diag "$REFERENCE_DATA/own-steps/graphene.nc" --mesh 3,3,1 --dry-run
  calmly bte-solve "$REFERENCE_DATA/own-steps/callaway.nc" --across 1um --csv
}

# As xarray's ds.sel(temperature=300) saves it.
pick_temperature() {
  ncwa -O -a temperature -d temperature,300. "$1" picked.nc
  ncatted -a coordinates,global,c,c,temperature -a _FillValue,temperature,c,d,NaN picked.nc
  ncdump -h picked.nc | grep -q 'double temperature ;'
}

@test "a file reads after one temperature was picked and its dimension dropped" {
  pick_temperature "$RELAXONS"
  [ "$(visc-coeffs picked.nc --csv)" = "$(ncks -O -d temperature,1 "$RELAXONS" one.nc && visc-coeffs one.nc --csv)" ]
  calmly bte-solve picked.nc --ribbon 1um --tolerance 0.1 -o ribbon.nc
  pick_temperature "$COEFFICIENTS"
  [ "$(fdn-map picked.nc --csv)" = "$(fdn-map "$COEFFICIENTS" -T 300 --csv)" ]
  second-sound "$COEFFICIENTS" --periods 1um,2um -o sound.nc
  for file in ribbon.nc sound.nc; do
    pick_temperature $file
    vhe-plot picked.nc -o picture.svg
  done
}

@test "temperatures in degrees Celsius are converted" {
  ncap2 -s 'temperature -= 273.15; temperature@units = "degC"' "$COEFFICIENTS" celsius.nc
  visc-coeffs -q celsius.nc -o kelvin.nc
  near "$(value kelvin.nc temperature temperature,1)" 300 1e-12
}
