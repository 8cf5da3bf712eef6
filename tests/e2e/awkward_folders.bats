#!/usr/bin/env bats
# Folders as real runs leave them, each of which once gave a wrong number or none.

load common

setup() {
  need_reference_data
  AWKWARD=$REFERENCE_DATA/awkward
  cd "$BATS_TEST_TMPDIR" || return 1
}

# gives KAPPA IMPORT_ARGUMENTS...: writes c.nc, and the importer's messages to a file of that name.
gives() {
  phonon-import "${@:2}" 2> messages | scatter-diag -q --threads 1 --mesh 7 --smearing 10cm-1 -T 300 | visc-coeffs -o c.nc
  cat messages
  near "$(value c.nc conductivity i,0 j,0)" "$1" 1e-3
}

warned() { grep -qE "warning.*$1" messages; }
calm() { [ "$(grep -c warning messages)" -eq 0 ]; }

# copy FOLDER: its files, in a folder called run.
copy() { mkdir -p run && cp -r --no-preserve=mode "$AWKWARD/$1"/* run; }

@test "a cell in Å that says it is in bohr, with the displacement file and alone" {
  for folder in phono3py-angstrom-as-bohr phono3py-angstrom-as-bohr-alone; do
    gives 82.781 "$AWKWARD/$folder"
    warned "taken to be in Å.*1.24 Å"
  done
  phonon-import "$AWKWARD/phono3py-angstrom-as-bohr" --length-unit bohr -o wrong.nc 2> messages
  warned "disagree about the cell"
  warned "shortest bond"
}

@test "each order has its own unit" {
  gives 82.781 "$AWKWARD/rydberg-harmonic"
  calm
  phonon-import "$AWKWARD/rydberg-harmonic" --fc3-unit Ry/au^3 -o wrong.nc 2> messages
  warned "Grüneisen"
}

@test "a calculator has its own units, and an unknown one has none" {
  gives 82.781 "$AWKWARD/unknown-calculator"
  copy unknown-calculator && sed -i s/exciting/newcode/ run/*.yaml
  refuses 1 "newcode.*--fc-unit" phonon-import run
  gives 82.781 run --fc-unit hartree/au^2
  sed -i '/length:/d' run/*.yaml
  refuses 1 "newcode.*--length-unit" phonon-import run --fc-unit hartree/au^2
}

@test "a conventional cell is reduced, but not for --frequencies" {
  for options in "" --primitive=F; do
    gives 82.781 "$AWKWARD/conventional-cell" $options
    near "$(value c.nc coupling_velocity i,0 j,0)" 555.22 1e-3
    [ "$options" = --primitive=F ] || grep -q "reduced the cell of 8 atoms" messages
  done
  [ "$(phonon-import "$AWKWARD/conventional-cell" --frequencies 0.1,0,0 | wc -w)" -eq 24 ]
  phonon-import "$AWKWARD/conventional-cell" --primitive P -o kept.nc 2> messages
  warned "4 times the primitive"
}

@test "magnetic order lowers the symmetry, whether the file tells of it or not" {
  gives 112.643 "$AWKWARD/magnetic-order" --isotopes none
  calm
  copy magnetic-order && sed -i /magnetic_moment/d run/*.yaml
  gives 112.643 run --isotopes none
  warned "only F-43m"
  phonon-import run --symmetry structure -o averaged.nc 2>&1 | grep -q "Fd-3m"
}

@test "a POSCAR's title names no element" {
  refuses 1 "--elements" phonon-import "$AWKWARD/vasp4-title" --supercell 2,2,2 --primitive F
  gives 82.781 "$AWKWARD/vasp4-title" --supercell 2,2,2 --elements Si
}

@test "an old run is found from its folder, from the constants' folder and from above" {
  copy old-phono3py
  gives 82.781 run
  for folder in run/Kappa .; do [ "$(phonon-import -q $folder --csv)" = "$(phonon-import -q run --csv)" ]; done
  rm run/POSCAR
  gives 82.781 run
  cp -r run/Kappa run/Other
  refuses 1 "Kappa.*Other.*could each be meant" phonon-import run
}

@test "the supercell is taken from SPOSCAR" {
  gives 65.993 "$AWKWARD/old-phono3py-sposcar"
  calm
  copy old-phono3py-sposcar && sed -i '2s/1.0/1.02/' run/SPOSCAR
  refuses 1 "disagree about the cell" phonon-import run
}

@test "CONTROL overrides the header of espresso.ifc2" {
  gives 38.765 "$AWKWARD/control-overrides" --isotopes none
  warned "masses"
  warned "Born charges"
  copy control-overrides && sed -i 's/0.5715017844/0.575/; s/nonanalytic=.true./nonanalytic=.false./' run/CONTROL
  phonon-import run -o other.nc 2> messages
  warned "dipole term, which CONTROL leaves out"
  warned "lattice vectors by 0.61%"
  near "$(value other.nc lattice vector,0 i,1)" 2.875e-10 1e-9
  sed -i 's/espresso=.true./espresso=.false./' run/CONTROL
  phonon-import run -o other.nc
  near "$(value other.nc permittivity i,0 j,0)" 16.1676793 1e-9
}

@test "CONTROL's isotopes draw a warning, or are taken" {
  for row in "control-isotopes-off 30.882" "control-gfactors 21.107"; do
    gives 29.492 "$AWKWARD/${row% *}"
    warned "--isotopes source"
    gives "${row#* }" "$AWKWARD/${row% *}" --isotopes source
    calm
  done
  refuses 1 "none of these files says" phonon-import "$REFERENCE_DATA/silicon-phono3py" --isotopes source
}
