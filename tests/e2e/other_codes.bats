#!/usr/bin/env bats
# Real files of other codes, against those codes' own results. They are not part of the project.

load common

# conductivities FOLDER "IMPORT OPTIONS" SCATTER_OPTIONS...: writes c.nc, and the importer's messages to import.log.
conductivities() {
  need_reference_data
  # shellcheck disable=SC2086
  phonon-import -q "$REFERENCE_DATA/$1" $2 2> import.log | scatter-diag -q -T 300 "${@:3}" -o r.nc
  visc-coeffs r.nc -o c.nc
}

# kappa AXIS EXACT SMA TOLERANCE
kappa() {
  near "$(value c.nc conductivity i,"$1" j,"$1")" "$2" "$4" && near "$(value c.nc conductivity_sma i,"$1" j,"$1")" "$3" "$4"
}

# all_near "ACTUAL..." "EXPECTED..." FACTOR TOLERANCE [SCALE]: two lists of one length, the first times FACTOR.
all_near() {
  awk -v a="$1" -v b="$2" -v factor="$3" -v tolerance="$4" -v scale="${5:-0}" 'BEGIN {
    count = split(b, expected, " ")
    wrong = split(a, actual, " ") != count
    for (n = 1; n <= count; n++) wrong += (factor * actual[n] - expected[n]) ^ 2 > (tolerance * (scale ? scale : expected[n])) ^ 2
    if (wrong) print "got " a "\nexpected " b
    exit wrong > 0
  }'
}

shengbte_frequencies_hold() {
  need_reference_data
  local folder=$REFERENCE_DATA/$1 x y z omega
  while read -r _ _ _ x y z omega; do
    all_near "$(phonon-import "$folder" --frequencies "$x,$y,$z")" "$omega" 6.283185307 1e-3 || return 1
  done < <(paste "$folder/BTE.qpoints" "$folder/BTE.omega" | sed 1d)
}

@test "phono3py: silicon" {
  conductivities silicon-phono3py "" --mesh 11 --smearing 4cm-1
  kappa 0 110.459 106.830 3e-3
  near "$(value c.nc viscosity i,0 j,0 k,0 l,0)" 6.483e-4 3e-3
  near "$(value c.nc viscosity i,0 j,1 k,0 l,1)" 4.552e-4 3e-3
  near "$(value c.nc momentum_dissipation i,0 j,0)" 1.2914e11 3e-3
}

@test "phono3py: polar AlN with a separate harmonic supercell" {
  conductivities aln-phono3py "--isotopes none" --mesh 9,9,5 --smearing 10cm-1
  kappa 0 252.115 219.377 0.02
  kappa 2 245.487 207.364 0.02
  all_near "$(phonon-import "$REFERENCE_DATA/aln-phono3py" --frequencies 0.1,0.2,0.3)" \
    "6.05066 6.89778 8.95416 10.34906 11.25977 13.81004 19.02336 19.79021 19.86943 20.05235 22.54772 24.78492" 1 1e-3
}

@test "phono3py: a POSCAR with the matrices as options, and compressed files" {
  need_reference_data
  for order in 2 3; do gzip -1 < "$REFERENCE_DATA/silicon-phono3py/fc$order.hdf5" > fc$order.hdf5.gz; done
  printf '%s\n' Si 5.40067974 "1 0 0" "0 1 0" "0 0 1" Si 8 Direct ".875 .875 .875" ".875 .375 .375" ".375 .875 .375" \
    ".375 .375 .875" ".125 .125 .125" ".125 .625 .625" ".625 .125 .625" ".625 .625 .125" > POSCAR
  phonon-import -q --supercell 2,2,2 --primitive F | scatter-diag -q --mesh 11 --smearing 4cm-1 | visc-coeffs -o c.nc
  kappa 0 110.459 106.830 3e-3
  [ "$(phonon-import --supercell 2,2,2 --csv)" = "$(phonon-import --supercell 2,2,2 --primitive F --csv)" ]
  refuses 1 "give --supercell" phonon-import
}

@test "phono3py: silicon from forces, unless the folder has constants" {
  conductivities silicon-forces "" --mesh 11 --smearing 4cm-1
  near "$(value c.nc conductivity i,0 j,0)" 110.459 0.03
  [ ! -s import.log ]
  ln -s "$REFERENCE_DATA"/silicon-forces/* "$REFERENCE_DATA"/silicon-phono3py/*.hdf5 .
  phonon-import -o crystal.nc 2> messages
  grep -q "read ./fc2.hdf5 and ./fc3.hdf5" messages
}

# bats test_tags=long
@test "phono3py: NaCl from random displacements, with a supercell for each order" {
  conductivities nacl-forces "--isotopes none" --mesh 15 --smearing auto
  near "$(value c.nc conductivity_sma i,0 j,0)" 8.3 0.1
  [ ! -s import.log ]
}

@test "ShengBTE: GaAs from espresso.ifc2, with automatic smearing" {
  shengbte_frequencies_hold gaas-shengbte
  conductivities gaas-shengbte "" --mesh 12 --smearing auto
  kappa 0 37.7 35.2 0.15
}

# bats test_tags=long
@test "FourPhonon: BAs with Wang's dipole term" {
  shengbte_frequencies_hold bas-shengbte
}

@test "ShengBTE: silicon whose third order breaks the rules is computed with a warning" {
  conductivities silicon-shengbte "--mass-variance 2.007e-4" --mesh 10 --smearing 4cm-1
  # These two values leave out the spread of velocities on the zone boundary, which this even mesh has.
  read -r exact single_mode < <(value r.nc zone_boundary_conductivity i,0 j,0 | awk '{ print 112.98 + $1, 95.964 + $1 }')
  kappa 0 "$exact" "$single_mode" 1e-3
  grep -q "warning.*sum rule.*permutations" import.log
}

@test "D3Q: silicon" {
  conductivities silicon-d3q "--isotopes none" --mesh 5 --smearing 10cm-1
  kappa 0 99.445 93.144 0.01
  conductivities silicon-d3q "--isotopes none" --mesh 9 --smearing 5cm-1
  kappa 0 146.54 133.64 0.01
}

@test "D3Q: graphene keeps its symmetry, though rounded positions have spoilt the centring" {
  need_reference_data
  phonon-import "$REFERENCE_DATA/graphene-d3q" -o c.nc 2> messages
  grep -q "P6/mmm (191)$" messages
  grep -q "warning.*--thickness" messages
}

@test "Quantum ESPRESSO: polar crystals with the Ewald parameter, imaginary modes included" {
  need_reference_data
  while IFS=, read -r file x y z frequencies; do
    all_near "$(phonon-import --fc2 "$REFERENCE_DATA/polar-q2r/$file" --asr none --frequencies "$x,$y,$z")" "$frequencies" 1 0.002 1
  done < <(sed 1d "$REFERENCE_DATA/polar-q2r/frequencies.csv")
}

# along_path TABLE FACTOR "ROW QX,QY,QZ"... -- IMPORT_OPTIONS...: the frequencies are those in these rows of the table.
along_path() {
  local table=$1 factor=$2 points=() point shifted
  for ((shifted = 3; shifted <= $#; shifted++)); do
    [ "${!shifted}" = -- ] && break
    points+=("${!shifted}")
  done
  for point in "${points[@]}"; do
    all_near "$(phonon-import "${@:shifted+1}" --frequencies "${point#* }")" \
      "$(awk -v row="${point% *}" '!/^#/ && NF && ++n == row { $1 = ""; print }' "$table")" "$factor" 5e-3 || return 1
  done
}

@test "ALAMODE: silicon" {
  conductivities silicon-alamode "--isotopes none" --mesh 10 --smearing auto
  near "$(value c.nc conductivity_sma i,0 j,0)" 112.30 0.1
  [ ! -s import.log ]
  all_near "$(phonon-import "$REFERENCE_DATA/silicon-alamode" --frequencies 0.1,0.2,0.4)" \
    "125.714 154.390 261.145 450.238 481.856 486.256" 33.35641 1e-3
}

@test "ALAMODE: PbTe without a dipole term, with the Ewald sum, and with the mixed-space term" {
  need_reference_data
  local run=$REFERENCE_DATA/pbte-alamode
  local path=("2 0.0125,0.0125,0" "16 0.1875,0.1875,0" "41 0.5,0.5,0" "62 0.25,0.25,0.5" "95 0.15,0.15,0.15" "123 0.5,0.5,0.5")
  along_path "$run/PbTe_NA0.bands" 33.35641 "${path[@]}" -- "$run" 2> messages
  grep -q "NONANALYTIC = 0.*--born" messages
  along_path "$run/PbTe_NA3.bands" 33.35641 "${path[@]}" -- "$run" --born "$run/PbTe.born"
  ln -s "$run"/*.xml "$run/PbTe.born" .
  sed 's/NONANALYTIC = 0/NONANALYTIC = 2/' "$run/phband.in" > phband.in
  along_path "$run/PbTe_NA2.bands" 33.35641 "${path[@]}" -- .
  refuses 1 "no third order" phonon-import
}

@test "TDEP: MgO with its dipole term, and silicon" {
  conductivities silicon-tdep "--isotopes none" --mesh 6 --smearing 11.79cm-1
  near "$(value c.nc conductivity_sma i,0 j,0)" 68.75 0.1
  grep -q "warning.*one temperature" import.log
  along_path "$REFERENCE_DATA/mgo-tdep/outfile.dispersion_relations" 1 "2 0.00505051,0,0.00505051" "34 0.1666667,0,0.1666667" \
    "100 0.5,0,0.5" "200 0.625,0.25,0.625" "234 0.25,0.25,0.5" "334 0.1666667,0.1666667,0.1666667" "400 0.5,0.5,0.5" -- "$REFERENCE_DATA/mgo-tdep"
}

@test "a third order of another structure is refused" {
  need_reference_data
  refuses 1 "do not belong.*46%" phonon-import "$REFERENCE_DATA/silicon-mismatched"
}
