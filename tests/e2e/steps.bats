#!/usr/bin/env bats
# A pipeline's result is that of its inputs: when steps run, and what they leave alone.
# shellcheck disable=SC2016

load common

PIPELINES=${PIPELINES:-$ROOT/pipelines}
export VISCOHEAT_BIN=$BUILD/bin

# stub NAME: a script that stands in for any tool. It writes its arguments, and adds the name of its result to `ran`.
stub() {
  printf '%s\n' '#!/bin/bash' '[[ ${*: -2:1} == -o ]] || { echo "a,b"; echo 1,2; exit; }' \
    'echo "$*" > "${*: -1}"; last=${*: -1}; echo "${last##*/}" >> ran' > "$1"
  chmod +x "$1"
}

# stubbed FRAGMENTS LINE...: a Makefile with those lines, in whose PATH every tool is a stub.
stubbed() {
  local name
  mkdir -p bin
  for name in phonon-import scatter-diag visc-coeffs fdn-map second-sound vhe-solve bte-solve pump-probe vhe-plot; do stub bin/$name; done
  touch device.toml stack.toml
  printf '%s\n' "VISCOHEAT_BIN = $PWD/bin" "${@:2}" > Makefile
  for name in $1; do echo "include ${PIPELINES// /\\ }/$name.mk"; done >> Makefile
}

# redoes RESULTS [ARGUMENT...]: make runs exactly the steps with these results.
redoes() {
  : > ran
  make -s "${@:2}"
  diff <(sort ran) <(xargs -rn 1 <<< "$1" | sort)
}

# older FILE TEXT: puts another file in its place, as an archive would.
older() {
  echo "$2" > "$1" && touch -d 2001-01-01 "$1"
}

# bats test_tags=long
@test "when a script that stands in for a step is edited, exactly that step and the later ones run" {
  local -A later
  later[FDN_MAP]="fdn.nc fdn.png"
  later[SECOND_SOUND]="second-sound.nc second-sound.png"
  later[VHE_SOLVE]="device.nc device.png"
  samples="$(echo gratings-{signal,window,validity}.png ribbons-{conductivity,profile,validity}.png films-{conductivity,validity}.png)"
  later[BTE_SOLVE]="$(echo {gratings,ribbons,films}.nc {boltzmann,stack}.{nc,png}) $samples"
  later[VHE_PLOT]="$(echo {dispersion,linewidths,accumulation,coefficients,fdn,second-sound,device,boltzmann,stack}.png) $samples"
  later[VISC_COEFFS]="coefficients.nc coefficients.png ${later[FDN_MAP]} ${later[SECOND_SOUND]} ${later[VHE_SOLVE]}"
  later[SCATTER_DIAG]="relaxons.nc linewidths.png accumulation.png ${later[VISC_COEFFS]} ${later[BTE_SOLVE]}"
  later[PHONON_IMPORT]="crystal.nc dispersion.png ${later[SCATTER_DIAG]}"
  stubbed "crystal device stack" "MESH = 3" "BOLTZMANN = 1"
  for step in "${!later[@]}"; do stub "$step.sh" && sed -i "1a $step = ./$step.sh" Makefile; done
  make -s
  for step in "${!later[@]}"; do
    echo "# edited" >> "$step.sh"
    redoes "${later[$step]}"
  done
  make -q
}

# bats test_tags=long
@test "a script counts behind its interpreter and on the PATH, and so does a file among the options" {
  stubbed device "PUBLISHED = graphite" "VHE_SOLVE = bash 'my solver'" "PLOT_OPTIONS = --measured=m.csv --script f.gp"
  stub "my solver"
  touch m.csv f.gp
  make -s
  echo "# edited" | tee -a "my solver" f.gp
  redoes "device.nc device.png"
  echo "# edited" | tee -a m.csv
  redoes device.png
  echo "# edited" | tee -a f.gp
  redoes ""
  echo "# edited" >> bin/visc-coeffs
  redoes "coefficients.nc device.nc device.png"
  echo "TOLERANCE = 0.1" >> Makefile
  redoes "device.nc device.png"
  make -q
}

@test "an older input counts, as does a file that the device names, and no other beside it" {
  stubbed device "TABLE = t.csv" "DEVICE = in/d.toml"
  mkdir in
  older t.csv 1
  printf '%s\n' '# unlike other.geo' 'file = "my shape.geo"' "coefficients = 'region.nc'" > in/d.toml
  echo 'Include "part.geo";' > "in/my shape.geo"
  touch in/{part.geo,other.geo,region.nc}
  make -s
  older t.csv 2
  redoes "coefficients.nc device.nc device.png"
  for file in in/{part.geo,region.nc} out/coefficients.nc; do
    older "$file" 1
    redoes "device.nc device.png"
  done
  touch in/other.geo
  make -q
}

@test "an input that is edited while its step runs is not taken for done, even under .ONESHELL" {
  stubbed device "PUBLISHED = graphite" .ONESHELL:
  echo 'sleep 0.02; [ -s device.toml ] || echo "# edited" > device.toml' >> bin/vhe-solve
  make -s
  redoes "device.nc device.png"
  make -q
}

# bats test_tags=long
@test "the import is redone for the files that it reads, and not for their neighbours" {
  stubbed crystal "SOURCE = runs/my si" "MESH = 3" "RATES = four/T300K" "PHONON_IMPORT = ./import.sh" ".DEFAULT_GOAL = out/relaxons.nc"
  mv bin/phonon-import import.sh
  ln -s "$BUILD/bin/phonon-import" bin/
  mkdir -p "runs/my si/old" four/T300K
  cp "$EXAMPLES"/silicon/{silicon.fc,FORCE_CONSTANTS_3RD} "runs/my si"
  touch four/{BTE.qpoints,T300K/BTE.w_4ph}
  make -s
  touch runs/{environment.yaml,POSCAR,other.fc,notes.in} "runs/my si"/{band.yaml,kappa-m333.hdf5,scf.in,old/fc3.hdf5}
  make -q
  touch -d 2001-01-01 "runs/my si/silicon.fc"
  redoes "crystal.nc relaxons.nc"
  older four/BTE.qpoints 1
  redoes relaxons.nc
  cp "runs/my si/silicon.fc" "runs/my si/espresso.ifc2"
  redoes "crystal.nc relaxons.nc"
}

@test "the files of a run with forces are listed without a fit" {
  need_reference_data
  diff <(phonon-import "$REFERENCE_DATA/aln-forces" --list-files) <(ls "$REFERENCE_DATA"/aln-forces/*.yaml.xz)
}

@test "a measurement with the name of a result is neither written over nor cleaned away" {
  stubbed stack "OUT = ." "MEASURED = sweep.csv" "SWEEP = pump.radius=1um 2um"
  for before in "echo measured > sweep.csv" "rm sweep.csv; make -s MEASURED= sweep.csv"; do
    bash -c "$before"
    cp sweep.csv copy
    run ! make -s
    [[ $output == *"sweep.csv is an input"* ]]
    make -s clean
    cmp sweep.csv copy
  done
}

@test "make clean keeps a result that has become an input, and removes what a killed climb has left" {
  stubbed device
  make -s PUBLISHED=graphite
  make -s clean COEFFICIENTS=out/coefficients.nc
  [ "$(ls -A out)" = coefficients.nc ]
  rm -r out
  stubbed crystal "MESH = auto"
  printf '%s\n' '#!/bin/bash' 'kill -9 "$(cut -d" " -f4 /proc/$PPID/stat)" $PPID' > bin/scatter-diag
  run ! make -s out/relaxons.nc
  compgen -G 'out/.ladder.*'
  make -s clean
  [ ! -e out ]
}

@test "make convergence gives its runs the options of the report's" {
  printf '%s\n' "SOURCE = $EXAMPLES/silicon" "MESH = 5" "SMEARING = 14cm-1" "TEMPERATURES = 300" "RATE_FORMULA = 1e11" \
    "include $PIPELINES/crystal.mk" > Makefile
  make -s convergence out/coefficients.nc
  near "$(tail -n 1 out/convergence.csv | cut -d, -f4)" "$(value out/coefficients.nc conductivity | head -n 1)" 1e-4
  make -n convergence RATES=four SOLVER=dense SCATTER_OPTIONS="--thin 9" | grep -q -- "^scatter-diag.*dense.*--rates 'four'.*--thin 9"
}

@test "a second run in a folder waits for the first, and a make inside the first does not" {
  stubbed device
  echo '[[ $* != *slow* ]] || { touch started; sleep 0.5; echo "$*" > "${*: -1}"; }' >> bin/visc-coeffs
  printf '%s\n' 'inner:' '	$(MAKE) out/coefficients.nc' >> Makefile
  timeout 20 make -s inner PUBLISHED=slow &
  timeout 20 bash -c 'until [ -e started ]; do sleep 0.02; done'
  make -s out/coefficients.nc PUBLISHED=quick
  wait $!
  grep -q quick out/coefficients.nc
  make -q out/coefficients.nc PUBLISHED=quick
}

@test "a step that outlives its make is waited for" {
  stubbed device
  echo '[[ $* != *slow* ]] || { kill -9 "$(< pid)"; sleep 0.5; echo "$*" > "${*: -1}"; touch ended; }' >> bin/visc-coeffs
  bash -c 'echo $$ > pid; exec make -s out/coefficients.nc PUBLISHED=slow' || true
  make -s out/coefficients.nc PUBLISHED=quick
  [ -e ended ]
  grep -q quick out/coefficients.nc
}

@test "a comment after a value changes nothing" {
  stubbed "crystal device stack" "MESH = auto" "BOLTZMANN = 1" "OUT = there" "SOURCE = bin" "GRAIN_SIZE = 1um" "TITLE = a  b" \
    "MESH_SECONDS = 9" "DEVICE = device.toml" "MEASURED = stack.toml" "CACHE = c" "RATES = bin" "SMEARING = 2cm-1"
  make -n | tr -s ' \t' ' ' > plain
  sed -i '/ = /s/$/ \t # a comment/' Makefile
  make -n | tr -s ' \t' ' ' | diff plain -
  grep -q there/boltzmann.nc plain
}

# bats test_tags=long
@test "names with spaces and signs of the shell reach the tools, and those that Make cannot take are refused" {
  mkdir "my tools" && cp -r "$PIPELINES" "my tools/"
  PIPELINES="$PWD/my tools/pipelines" stubbed "device stack" "TABLE = my\\ table.csv" "DEVICE = Bob's (new) & old, too.toml" \
    'STACK = ~/a "b".toml'
  touch "my table.csv" "Bob's (new) & old, too.toml" 'a "b".toml'
  export HOME=$PWD
  make -s
  grep -qF -- "--device Bob's (new) & old, too.toml -o" out/device.nc
  make -q
  older "Bob's (new) & old, too.toml" 1
  older 'a "b".toml' 1
  redoes "device.nc device.png stack.nc stack.png"
  refuses 2 "cannot take the : in DEVICE" make -s DEVICE=12:30.toml
  refuses 2 "OUT must name one folder" make -s clean OUT="my results"
  refuses 2 "OUT must name one folder" make -s clean OUT=
  refuses 2 "cannot take the & in OUT" make -s OUT="a&b"
}

@test "a locale with a decimal comma does not reach the steps" {
  printf '%s\n' LC_NUMERIC 'decimal_point ","' 'thousands_sep ""' 'grouping -1' 'END LC_NUMERIC' > comma.def
  localedef -c -i ./comma.def ./comma 2> /dev/null || true
  comma=(env -u LC_ALL LOCPATH="$PWD" LC_NUMERIC=comma)
  [ "$("${comma[@]}" printf %.1f 1)" = 1,0 ] || skip "no locale can be made here"
  stubbed device
  printf '%s\n' 'half = env printf "%.1f\n" 0.5' '$(eval $(call table,half,,half))' >> Makefile
  "${comma[@]}" make -s out/half.csv
  [ "$(cat out/half.csv)" = 0.5 ]
}

# bats test_tags=long
@test "the manual's rule of one's own works as it says" {
  sed -n '/^## A RULE OF YOUR OWN/,$ s/^    //p' "$ROOT/man/viscoheat-pipelines.7.md" |
    sed "s|/usr/share/viscoheat/pipelines|$PIPELINES|" > Makefile
  make -s out/waves.png out/speeds.csv
  grep -q v_ss out/speeds.csv
  make -q out/waves.png out/speeds.csv
  [ "$(make -n out/waves.png out/speeds.csv SIZE=5um | grep -c -- ' -o out/')" -eq 3 ]
  make -s clean
  [ ! -e out ]
}
