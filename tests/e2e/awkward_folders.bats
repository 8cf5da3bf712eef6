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

# frequencies_are "THZ..." TOLERANCE IMPORT_ARGUMENTS...: the lowest ones.
frequencies_are() {
  local actual expected n
  read -ra expected <<< "$1"
  read -ra actual < <(phonon-import "${@:3}" 2> messages)
  for n in "${!expected[@]}"; do near "${actual[n]}" "${expected[n]}" "$2" || return 1; done
}

highest() { phonon-import "$@" 2> messages | awk '{ print $NF }'; }

@test "CONTROL and the header tell one crystal about two origins" {
  gives 80.288 "$AWKWARD/other-origin"
  grep -q "Fd-3m" messages
  grep -q "ShengBTE does not" messages
  calm
}

@test "what CONTROL leaves out is the header's, and what it asks in vain is named" {
  cp -r --no-preserve=mode "$REFERENCE_DATA/gaas-shengbte" run
  sed -i 's/positions(:,2)/positions(:,1)/; /born(:,.,2)/d; s/espresso=/nanowires=.true. &/' run/CONTROL
  gives 29.492 run
  warned "leaves out all or part of positions and born"
  warned "nanowires.*not obeyed"
}

@test "a supercell with less symmetry than its crystal is blamed" {
  refuses 1 "supercell.*symmetry operations" phonon-import "$AWKWARD/uneven-supercell" --isotopes none
}

@test "a mixture on a site scatters" {
  phonon-import -q "$AWKWARD/alloy-sites" -o alloy.nc
  near "$(value alloy.nc mass_variance atom,0)" 4.51e-3 0.02
  scatter-diag -q alloy.nc --threads 1 --mesh 7 --smearing 10cm-1 -T 300 | visc-coeffs -o c.nc
  near "$(value c.nc conductivity i,0 j,0)" 9.99 0.02
}

@test "Born charges on the wrong atoms draw a warning, and on the right ones none" {
  highest "$AWKWARD/born-wrong-site" --born "$AWKWARD/born-wrong-site/BORNINFO.rot" --frequencies 0.1,0,0
  warned "Born charges do not have the symmetry"
  highest "$AWKWARD/born-wrong-site" --frequencies 0.1,0,0
  calm
}

@test "a YAML file chooses the dipole term" {
  frequencies_are "1.2040 1.2040 2.0260 4.6898 4.6898 6.9514" 1e-3 "$AWKWARD/yaml-wang" --primitive F --frequencies 0.15,0,0
  copy yaml-wang && sed -i 's/wang/other/I' run/phono3py.yaml
  refuses 1 "method is 'other'" phonon-import run --frequencies 0.15,0,0
}

@test "the keys of ALAMODE 2 are obeyed or named, and its HDF5 file is refused" {
  near "$(highest "$AWKWARD/alamode2-keys" --frequencies 0.02,0,0.02)" 3.416 1e-3
  calm
  phonon-import "$AWKWARD/alamode-kappa-field" --isotopes source -o source.nc
  near "$(value source.nc mass_variance atom,0)" 2.007e-4 1e-3
  copy alamode-kappa-field && sed -i 's/ISOTOPE = 1/LEN_BOUNDARY = 1e-6; NEWKEY = 2/' run/RTA.in
  phonon-import run -o other.nc 2> messages
  warned "LEN_BOUNDARY.*not obeyed"
  warned "newkey.*not obeyed"
  cp "$AWKWARD/rydberg-harmonic/fc2.hdf5" run/si.h5 && sed -i 's/FCSXML.*/FCSFILE = si.h5/' run/RTA.in
  refuses 1 "si.h5.*ALAMODE 2 in HDF5" phonon-import run
}

@test "an input of anphon that is empty or cut short draws a warning" {
  copy alamode-kappa-field
  for lines in 0 3 12; do
    head -n $lines "$AWKWARD/alamode-kappa-field/RTA.in" > run/RTA.in
    highest run --frequencies 0.5,0,0.5
    warned "RTA.in.*(empty|cut short)"
  done
}

@test "the file that an input names is followed into a sibling folder, and no other stands in" {
  copy alamode-missing-harmonic
  refuses 1 "RTA.in names.*si444.xml.*not there" phonon-import run
  mkdir harmonic
  awk -F '[<>]' '/<FC2 pair1/ { $0 = "<" $2 ">" 4 * $3 "</FC2>" } 1' run/si222_cubic.xml | bzip2 > harmonic/si444.xml.bz2
  near "$(highest run --frequencies 0,0,0)" "$(highest "$AWKWARD/alamode-kappa-field" --frequencies 0,0,0 | awk '{ print 2 * $1 }')" 1e-4
  frequencies_are "1.48041 1.48041 2.31383" 1e-3 "$AWKWARD/alamode-two-temperatures" \
    --cell "$AWKWARD/alamode-two-temperatures/kappa300.in" --frequencies 0,0,0.111111
}

@test "the input of D3Q names its files and its isotopes" {
  mkdir run constants
  cp "$REFERENCE_DATA/silicon-d3q/mat2R" constants/second && cp "$REFERENCE_DATA"/silicon-d3q/mat3R* constants/third
  echo "&tkinput file_mat2='../constants/second' file_mat3='../constants/third' casimir_scattering=.true. /" > run/input.TK
  phonon-import run --isotopes source -o pure.nc 2> messages
  warned "casimir_scattering.*not obeyed"
  near "$(value pure.nc mass_variance atom,0)" 0 0
  mv constants/second run/mat2R
  refuses 1 "input.TK names.*not there" phonon-import run
  : > run/input.TK
  highest run --frequencies 0.5,0,0.5
  warned "input.TK is empty"
}

@test "TDEP does not scale Cartesian positions" {
  frequencies_are 7.681 1e-3 "$AWKWARD/tdep-cartesian" --frequencies 0.5,0,0.5
  near "$(highest "$AWKWARD/tdep-cartesian" --frequencies 0.5,0,0.5)" 15.499 1e-3
}

@test "solid neon and PbTe with its dipoles raise no alarm" {
  phonon-import "$AWKWARD/solid-neon" -o neon.nc 2> messages
  sed -i /"one temperature"/d messages
  calm
  highest "$REFERENCE_DATA/pbte-alamode" --born "$REFERENCE_DATA/pbte-alamode/PbTe.born" --frequencies 0.1,0,0
  calm
}

# coarse IMPORT_ARGUMENTS...: as `gives`, on the mesh of the crystals of springs.
coarse() {
  phonon-import "$@" 2> messages | scatter-diag -q --threads 1 --mesh 5 --smearing 20cm-1 -T 300 | visc-coeffs -o c.nc
  cat messages
}

# kappa_is AXIS KAPPA
kappa_is() { near "$(value c.nc conductivity i,"$1" j,"$1")" "$2" 0.02; }

@test "a folder's forces come before an older run in a subfolder" {
  coarse "$AWKWARD/subfolder-wins"
  kappa_is 0 26.09
  grep -q "first-try.*is not used" messages
  calm
}

@test "phonopy's run beside phono3py's gives the harmonic constants, also from its forces" {
  coarse "$AWKWARD/sibling-folders"
  kappa_is 0 26.15
  calm
  frequencies_are "$(phonon-import "$AWKWARD/sibling-folders/phonopy" --frequencies 0.3,0.1,0)" 1e-4 \
    --fc2 "$AWKWARD/sibling-folders/phonopy/FORCE_SETS" --frequencies 0.3,0.1,0
  grep -q "fitted.*FORCE_SETS" messages
}

@test "an antiferromagnet is fitted with the operations that flip all spins" {
  coarse "$AWKWARD/antiferromagnet"
  kappa_is 0 21.94
  kappa_is 2 22.95
  calm
}

@test "the harmonic supercell may have residual forces too" {
  coarse "$AWKWARD/residual-forces"
  kappa_is 0 103.7
  kappa_is 2 197.2
  calm
}

@test "a run with a loose tolerance keeps its space group" {
  coarse "$AWKWARD/loose-tolerance"
  grep -q "F-43m" messages
  near "$(value c.nc conductivity_sma i,0 j,0)" 20.1 0.15
  calm
}

@test "a heavy crystal that phono3py saved in Å under the labels of bohr" {
  coarse "$AWKWARD/api-saved-units"
  kappa_is 0 0.5881
  warned "taken to be in Å.*density"
  [ "$(grep -c warning messages)" -eq 1 ]
}
