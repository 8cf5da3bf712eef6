#!/usr/bin/env bats
# Pipelines, pictures, and installing.

load common

own_makefile() {
  cp "$EXAMPLES"/silicon/{silicon.fc,FORCE_CONSTANTS_3RD} .
  printf '%s\n' "MESH = 7" "TEMPERATURES = 100,300" "include $1/pipelines/crystal.mk" > Makefile
}

@test "a pipeline redoes only what a change affects, and leaves no failed target" {
  export VISCOHEAT_BIN=$BUILD/bin
  own_makefile "$ROOT"
  make -s -j4
  [ "$(grep -c 'data:image/png' out/report.html)" -eq 6 ]
  make -q
  run make -n GRAIN_SIZE=3um
  [[ $output == *fdn-map* && $output != *scatter-diag* ]]
  run make -n MESH=9
  [[ $output == *scatter-diag* && $output != *phonon-import* ]]
  rm out/relaxons.nc
  run ! make SMEARING=0.001cm-1
  [ ! -e out/relaxons.nc ]
  touch silicon.fc
  make -n | grep -q phonon-import
  make clean
  [ ! -e out ]
}

@test "the convergence ladder says how far the results move" {
  own_makefile "$ROOT"
  make -s convergence MESHES="5 6,6,6" SMEARINGS="10cm-1 14cm-1" VISCOHEAT_BIN="$BUILD/bin"
  [ "$(printf 'a,bbb\ncc,d\n' | awk -f "$ROOT/pipelines/scripts/align.awk")" = $'   a  bbb\n  cc    d' ]
  [ "$(wc -l < out/convergence.csv)" -eq 5 ]
  IFS=, read -r _ _ _ coarse _ < <(sed -n 2p out/convergence.csv)
  IFS=, read -r _ _ _ fine change _ < <(sed -n 3p out/convergence.csv)
  near "$change" "$(awk -v a="$coarse" -v b="$fine" 'BEGIN { print 100 * (b / a - 1) }')" 0.02 1
}

@test "a user's script stands in for a step" {
  make -s -C "$EXAMPLES/own-step" OUT="$PWD" VISCOHEAT_BIN="$BUILD/bin"
  near "$(value coefficients.nc momentum_dissipation temperature,2 i,0 j,0)" 2.45444e8 1e-9
  [ -s device.png ]
}

@test "a report shows each uncertainty beside its value" {
  printf '%s\n' T_K,kappa,mu,uncertainty_kappa,uncertainty_mu 300,141.37,,1.234, > table.csv
  "$ROOT/pipelines/scripts/report.sh" title introduction table.csv caption -o page.html
  grep -qx '<tr><th>T K</th><th>kappa</th><th>mu</th></tr>' page.html
  grep -qx '<tr><td>300</td><td>141 ± 1.2</td><td></td></tr>' page.html
}

@test "names stay text in figures and in the page" {
  # shellcheck disable=SC2016,SC1003
  name='a"b'\''`touch x` $(touch y) <i>_{^&\'\\
  visc-coeffs --published graphite -o c.nc
  for format in png pdf svg; do vhe-plot c.nc c.nc --label "$name" --title "$name" -o "$name.$format"; done
  # shellcheck disable=SC2016
  grep -qF '`touch x` $(touch y) &lt;i>_{^&amp;' <(drawn "$name.svg")
  "$ROOT/pipelines/scripts/report.sh" "$name" "$name" "$name.png" "$name" -o page.html
  grep -q '&lt;i&gt;' page.html
  run ! grep -q '<i>' page.html
  [ ! -e x ] && [ ! -e y ]
}

# bats test_tags=long
@test "every figure of every kind of file can be drawn" {
  for file in "$ROOT"/tests/formats/v*/*.nc; do
    figures=$(vhe-plot "$file" --figure none -o f.svg 2>&1 | sed 's/.*but //; s/ (see.*//; s/,//g')
    for figure in $figures; do
      vhe-plot "$file" --figure "$figure" -o f.svg
      grep -q '</svg>' f.svg
    done
  done
}

@test "installed under a prefix with a space, a short Makefile makes a report" {
  make -s -C "$ROOT" install BUILD="$(realpath --relative-to "$ROOT" "$BUILD")" PREFIX="$PWD/my prefix"
  [ -s "my prefix/share/man/man1/vhe-solve.1" ]
  own_makefile "$PWD/my\\ prefix/share/viscoheat"
  PATH=/usr/bin:/bin make -s
  [ -s out/report.html ]
  "my prefix/bin/phonon-import" --example diamond --list-files | grep -F "$PWD/my prefix/share/viscoheat/examples/diamond/"
  make -s -C "$ROOT" uninstall PREFIX="$PWD/my prefix"
  [ -z "$(find "my prefix" -type f)" ]
}
