#!/usr/bin/env bats
# No output replaces a file that the run reads, or another of its outputs.

load common

COEFFICIENTS=$ROOT/tests/formats/v1/coefficients.nc

# spares FILE COMMAND...: the command is refused, and the file is as it was.
spares() {
  local file=$1
  shift
  cp "$file" before
  refuses 1 "would overwrite" "$@" && cmp "$file" before
}

@test "a table is spared under every name" {
  visc-coeffs --published graphite --csv > table.csv
  mkdir folder && ln -s table.csv soft.csv && ln table.csv hard.csv
  for name in table.csv ./table.csv "$PWD/folder/../table.csv" soft.csv hard.csv; do
    spares table.csv visc-coeffs --table table.csv -o "$name"
  done
  spares table.csv visc-coeffs --table soft.csv -o table.csv
  spares table.csv bash -c 'visc-coeffs --table - -o table.csv < table.csv'
  spares table.csv bash -c 'visc-coeffs --table table.csv --csv >> table.csv'
  gzip table.csv -c > packed.csv.gz
  spares packed.csv.gz visc-coeffs --table packed.csv.gz -o packed.csv.gz
}

@test "a measurement and a stack file are spared" {
  cp "$EXAMPLES"/stacks/conductors/{stack.toml,sweep.csv} .
  for file in sweep.csv stack.toml; do
    spares $file bte-solve --stack stack.toml --measured sweep.csv -o $file
  done
  printf 'T_K,kappa_W_per_mK\n300,140\n' > kappa.csv
  spares kappa.csv vhe-plot "$COEFFICIENTS" --measured kappa.csv --script kappa.csv -o picture.svg
  [ ! -e picture.svg ]
}

@test "a device file, its mesh and what that includes are spared" {
  cp "$ROOT"/tests/formats/v1/devices/spreader.toml .
  mkdir parts && cp "$ROOT"/tests/formats/v1/devices/spreader.geo parts/shape.geo
  echo 'Include "parts/all.geo";' > spreader.geo
  echo 'Include "shape.geo";' > parts/all.geo
  for file in spreader.toml spreader.geo parts/shape.geo; do
    spares $file vhe-solve "$COEFFICIENTS" --device spreader.toml -o $file
    spares $file vhe-solve "$COEFFICIENTS" --device spreader.toml --vtu $file -o out.nc
  done
}

@test "the files that are found in a folder are spared, but an earlier crystal there is replaced" {
  cp -r "$EXAMPLES/silicon" run
  for file in run/silicon.fc run/FORCE_CONSTANTS_3RD; do spares $file phonon-import run -o $file; done
  phonon-import -q run -o run/crystal.nc
  phonon-import -q run -o run/crystal.nc
}

@test "phono3py's HDF5 files are not taken for netCDF" {
  need_reference_data
  cp -r "$REFERENCE_DATA/silicon-phono3py" run && chmod -R u+w run
  for file in run/fc{2,3}.hdf5; do spares "$file" phonon-import run -o "$file"; done
}

@test "two outputs cannot share a path" {
  visc-coeffs --published graphite -o c.nc
  device=$ROOT/tests/formats/v1/devices/grating.toml
  refuses 2 "two outputs" vhe-solve c.nc --device "$device" --vtu out -o ./out
  refuses 2 "two outputs" vhe-solve c.nc --device "$device" --vtu - --csv
  refuses 2 "two outputs" vhe-solve c.nc --device "$device" --tolerance 0.1 --vtu out.vtu -o out.pvd
  refuses 2 "two outputs" vhe-plot c.nc --script out.svg -o out.svg
  refuses 2 "two outputs" scatter-diag "$ROOT/tests/formats/v1/crystal.nc" --mesh 3 --cache out -o out
  [ -z "$(find . -name 'out*')" ]
  refuses 2 "two outputs" bash -c 'fdn-map c.nc --csv -o out > out'
  fdn-map c.nc --csv -o /dev/null > /dev/null
}

@test "a netCDF INPUT may be replaced" {
  visc-coeffs --published graphite -o c.nc
  nccopy -k classic c.nc classic.nc
  gzip -c c.nc > packed.nc.gz
  for file in c.nc classic.nc packed.nc.gz; do
    visc-coeffs $file -T 100 -o $file
    near "$(value $file temperature)" 100 0
  done
}
