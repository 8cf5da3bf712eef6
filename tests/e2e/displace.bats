#!/usr/bin/env bats
# phonon-displace, phonon-import --forces, and the pipeline for Quantum ESPRESSO.

load common

FRAMES=$ROOT/tests/fuzz/frames

# missed MESSAGES: the percent of the forces that a fit misses.
missed() { sed -nE 's/.* a fit misses ([0-9.]+)%.*/\1/p' <<< "$1"; }

# bats test_tags=long
@test "ALAMODE's cells of silicon give the third and the fourth order of the reference" {
  need_reference_data
  fit=(phonon-import --fc2 "$REFERENCE_DATA/silicon-dfset/si222_harmonic.xml" --forces "$REFERENCE_DATA/silicon-dfset/DFSET_randomQ.xz" --cutoff 0.6nm)
  run -0 "${fit[@]}" --cell "$REFERENCE_DATA/silicon-dfset/si_alm_opt.in" -o c.nc
  near "$(missed "$output")" 3.0 0.2
  run -0 "${fit[@]}" --cutoff4 0.4nm -o c.nc
  near "$(missed "$output")" 0.71 0.2
  own=(c.nc quartic_constant "quartic_term,0" "i,0" "j,0")
  near "$(value "${own[@]}" k,0 l,0 | awk '{ print $1 / 1.602176634e21 }')" -43.95 0.03
  near "$(value "${own[@]}" k,1 l,1 | awk '{ print $1 / 1.602176634e21 }')" 44.83 0.03
}

@test "the cells are the same from an input of pw.x and from the POSCAR or the XYZ that is made of it" {
  mkdir vasp && touch vasp/INCAR
  plain=(phonon-displace -q "$EXAMPLES/boron-arsenide/structure.in" --supercell "1,1,1" --count 0)
  "${plain[@]}" --template vasp --folder made
  "${plain[@]}" -o unit.xyz
  for file in "$EXAMPLES/boron-arsenide/structure.in" made/cell-0001/POSCAR unit.xyz; do
    phonon-displace -q "$file" --count 2 --supercell 1,1,1 | awk '{ for (n = 2; NF == 4 && n <= 4; n++) printf "%.6f\n", $n + 1 }' | cksum
  done > sums
  [ "$(sort -u sums | wc -l)" -eq 1 ]
  [ "$(phonon-displace -q unit.xyz --count 2 | cksum)" != "$(phonon-displace -q unit.xyz --count 2 --seed 2 | cksum)" ]
}

@test "what cannot give force constants is refused, and leaves no file" {
  bas=$EXAMPLES/boron-arsenide/structure.in
  refuses 1 "too large" phonon-displace "$bas" --amplitude 0.1nm -o c.xyz
  refuses 1 "nearest neighbours" phonon-displace "$bas" --cutoff 0.1nm -o c.xyz
  refuses 1 "shorter --cutoff" phonon-displace "$bas" --cutoff 4nm -o c.xyz
  refuses 2 "needs --folder" phonon-displace "$bas" --template "$bas"
  sed '/^As 74/d' "$bas" > lacking.in
  refuses 1 "one line for .As" phonon-displace "$bas" --template lacking.in --folder cells
  sed 's/has been achieved/NOT achieved/' "$FRAMES/pw.out" > second.out
  refuses 1 "second.out.*did not converge" phonon-import --cell "$FRAMES/pw.in" --forces "$FRAMES/pw.out" second.out -o c.nc
  refuses 1 "--cell" phonon-import --forces "$FRAMES/pw.out" -o c.nc
  refuses 2 "is a folder" phonon-import --forces "$FRAMES/pw.out" . -o c.nc
  [[ ! -e c.xyz && ! -e c.nc && ! -e cells ]]
}

@test "the example graphite obeys the rotational rule, and is warned of it once it has noise" {
  run -0 phonon-import "$EXAMPLES/graphite" -o c.nc
  [[ $output == *"rotations by"* && $output != *warning* ]]
  awk 'NF == 4 { $4 *= 1 + 0.2 * sin(NR) } 1' "$EXAMPLES/graphite/FORCE_CONSTANTS_3RD" > noisy
  noisy=(phonon-import --fc2 "$EXAMPLES/graphite/graphite.fc" --fc3 noisy --symmetry structure -o c.nc)
  run -0 "${noisy[@]}"
  [[ $output == *"--asr all imposes"* ]]
  run -0 "${noisy[@]}" --asr all
  near "$(sed -n 's/.*now breaks it by //p' <<< "$output")" 0 1e-6 1
}

# bats test_tags=long
@test "Quantum ESPRESSO takes a tiny cell to a crystal, under make -j, and resumes after a kill" {
  command -v ph.x > /dev/null || skip "Quantum ESPRESSO is not installed"
  export OMP_NUM_THREADS=1
  sed 's/ecutwfc = 36/ecutwfc = 14/; s/^4 4 4/2 2 2/' "$EXAMPLES/boron-arsenide/structure.in" > structure.in
  printf '%s\n' 'QMESH = 2' 'CUTOFF = 0.22nm' 'DISPLACE_OPTIONS = --supercell=-1,-1,1,1,1,1,-1,1,-1 --count 4' \
    "include ${ROOT// /\\ }/pipelines/espresso.mk" > Makefile
  # shellcheck disable=SC2016
  printf '%s\n' '#!/bin/sh' 'echo "$@" >> started' 'case "$*" in *cell-0003*) [ -e killed ] || { touch killed; kill -9 0; } ;; esac' 'exec "$@"' > srun
  chmod +x srun
  pipeline=(make -j2 "VISCOHEAT_BIN=$BUILD/bin" RUN=./srun)
  run setsid -w "${pipeline[@]}"
  [[ $status -ne 0 && ! -e out/crystal.nc && -e out/espresso/cell-0001.out ]]
  "${pipeline[@]}"
  [ "$(grep -c 'cell-0001' started)" -eq 1 ]
  [ "$(value out/crystal.nc born_charge | wc -l)" -eq 18 ]
  [ "$(value out/crystal.nc cubic_constant | wc -l)" -gt 0 ]
  rm started
  "${pipeline[@]}" 'DISPLACE_OPTIONS=--supercell=-1,-1,1,1,1,1,-1,1,-1 --count 6'
  [ "$(cut -d- -f3 started | sort | xargs)" = "0005.in 0006.in" ]
}
