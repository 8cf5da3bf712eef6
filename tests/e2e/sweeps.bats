#!/usr/bin/env bats
# Sweeps over one key or several, their figures, and the scripts under a locale with a decimal comma.

load common

# A bar of 100 µm, with its ends at 101 K and 100 K.
bar() {
  cat > device.toml << 'EOF'
temperature = 100
conductivity = "total"
geometry = { unit = "um", interval = [0, 100] }
boundary = [{ name = "hot", point = 0, temperature = 101 }, { name = "cold", point = 100, temperature = 100 }]
EOF
}

DEVICE=(make -f "$ROOT/pipelines/device.mk" PUBLISHED=graphite VISCOHEAT_BIN="$BUILD/bin")
device() { "${DEVICE[@]}" "$@"; }

# settings SWEEP: what each run is given with --set, on a line.
settings() { device -n SWEEP="$1" | sed -n "/^vhe-solve/ { s/ --threads.*//; s/--set /\n/; s/.*\n//; s/--set //g; s/'//g; p }"; }

# drawn TABLE [OPTION]...: writes f.svg, and prints each set of points in it on a line.
drawn() {
  vhe-plot "$@" -o f.svg --script f.gp
  sed -n '/<< END$/,/^END$/p' f.gp | grep -v '<<' | tr '\n' ';' | sed 's/;END;/\n/g'
}

# pixels PNG: the bytes of its image, without the text that tells how it was made.
pixels() { od -An -v -tx1 "$1" | tr -d '\n' | grep -o '49 44 41 54.*' | sed -E 's/( ..){4} (74 45|69 54|7a 54) 58 74.*//'; }

# german COMMAND...: runs it with mawk, under a locale with a decimal comma.
german() {
  local folder=$BATS_FILE_TMPDIR
  if [ ! -e "$folder/awk" ]; then
    localedef -i de_DE -f ISO-8859-1 "$folder/de_DE"
    ln -s "$(command -v mawk)" "$folder/awk"
  fi
  local with=(env "LOCPATH=$folder" LC_ALL=de_DE "PATH=$folder:$PATH")
  [ "$("${with[@]}" locale decimal_point)" = , ] && "${with[@]}" "$@"
}

@test "a sweep over two keys solves every combination, and a new value only its own" {
  bar
  device SWEEP='boundary.hot.temperature=101K 103K grain_size=2um 5um'
  [[ $(head -n 1 out/sweep.csv) == boundary.hot.temperature,grain_size,boundary,* && -s out/sweep.png ]]
  for hot in 101K 103K; do
    for size in 2um 5um; do
      vhe-solve -q out/coefficients.nc --device device.toml --set boundary.hot.temperature=$hot --set grain_size=$size \
        --threads 1 --csv | sed "1d; s/^/$hot,$size,/"
    done
  done | diff - <(sed 1d out/sweep.csv)
  run device SWEEP='boundary.hot.temperature=101K 103K grain_size=2um 5um 9um' out/sweep.csv
  [[ $status -eq 0 && $(grep -c -e --set <<< "$output") -eq 2 && $(grep -c -e '--set.*=9um' <<< "$output") -eq 2 ]]
  device clean
  [ ! -e out ]
}

@test "an equals sign in a table or a formula begins no key, and commas separate the values of one word" {
  bar
  diff <(settings 'a=1,2 b=x y') <(printf '%s\n' 'a=1 b=x' 'a=1 b=y' 'a=2 b=x' 'a=2 b=y')
  diff <(settings 'a=1 b=[1,2] [3,4] a=2') <(printf '%s\n' 'a=1 b=[1,2]' 'a=1 b=[3,4]' 'a=2 b=[1,2]' 'a=2 b=[3,4]')
  diff <(settings 'a={r=1} {r=2} x>=1?2:3 x==1?2:3') <(printf 'a=%s\n' '{r=1}' '{r=2}' 'x>=1?2:3' 'x==1?2:3')
  [[ $(device -n SWEEP='a=1 2') == *out/sweep-1.csv*out/sweep-2.csv* ]]
  refuses 2 "b has no values" device -s SWEEP='a=1 2 b='
  refuses 2 "Write SWEEP as" device -s SWEEP='1 2 a=3'
}

@test "a sweep's figure runs along the first key, with a curve for each value of the others" {
  printf '%s\n' size,temperature,boundary,heat_current_W,heat_current_fourier_W \
    5um,60,hot,3,30 5um,80,hot,4,40 0.5um,60,hot,1,10 0.5um,80,hot,2,20 > sweep.csv
  diff <(drawn sweep.csv | uniq) <(printf '%s\n' '0.5 1;5 3' '0.5 10;5 30' '0.5 2;5 4' '0.5 20;5 40')
  for text in 'size (um)' 'temperature = 80, hot' Fourier; do grep -qF "$text" f.svg; done
  sed 1s/temperature/boundary.left_face.temperature/ sweep.csv > long.csv
  drawn long.csv
  for text in 'by boundary.left_face.temperature, boundary' '>80, hot<'; do grep -qF "$text" f.svg; done
  sed -i s/0.5um/500nm/ sweep.csv
  [ "$(drawn sweep.csv | head -n 1)" = '1 3;2 1' ]
  grep -q '"5um" 1 0, "500nm" 2 0' f.gp
  sed s/500nm/1mm/ sweep.csv > other.csv
  drawn sweep.csv other.csv
  grep -q '"5um" 1 0, "1mm" 2 0' f.gp
}

@test "a sweep's figure runs along time or a cut, but the apparent conductivity along the key" {
  printf '%s\n' radius,delay_s,in_phase_K,ratio,apparent_conductivity_W_per_mK \
    1um,1e-9,4,7,80 1um,2e-9,3,8,80 2um,1e-9,2,5,90 2um,2e-9,1,6,90 > stack.csv
  diff <(drawn stack.csv --column ratio) <(printf '%s\n' '1e-09 7;2e-09 8' '1e-09 5;2e-09 6')
  [ "$(drawn stack.csv --column apparent_conductivity_W_per_mK | uniq)" = '1 80;2 90' ]
  printf '%s\n' a,cut,distance_m,x_m,temperature_K 1,1,0,5,70 1,1,2,7,71 > cut.csv
  [ "$(drawn cut.csv)" = '0 70;2 71' ]
}

@test "a sweep of very many curves is drawn, and says that its legend is short" {
  { echo a,x_m,temperature_K && seq -f 1,%g,70 200; } > sweep.csv
  vhe-plot sweep.csv -o f.svg
  grep -q 'names 30 of 200 curves' f.svg
}

@test "a table that cannot be drawn as a sweep is refused" {
  printf '%s\n' a,boundary,temperature_K,error 1,hot,70, > sweep.csv
  refuses 1 "no such column as 'colour'.*temperature_K" vhe-plot sweep.csv --column colour -o f.svg
  refuses 1 "'hot' in 'boundary' is not a number" vhe-plot sweep.csv --column boundary -o f.svg
  refuses 1 "'error' is empty" vhe-plot sweep.csv --column error -o f.svg
  refuses 1 "no table of a sweep" vhe-plot "$EXAMPLES/silicon/measured/rod.csv" -o f.svg
  refuses 2 "--column is for" vhe-plot "$ROOT/tests/formats/v1/coefficients.nc" --column a -o f.svg
  echo 2,hot,70,5, >> sweep.csv
  refuses 1 "has 5 cells" vhe-plot sweep.csv -o f.svg
  [ ! -e f.svg ]
}

@test "a decimal comma in the locale changes neither a sweep nor a report's table" {
  bar
  german "${DEVICE[@]}" SWEEP='grain_size=0.5um 2.5um' OUT=german
  LC_ALL=C device SWEEP='grain_size=0.5um 2.5um' OUT=plain
  cmp {german,plain}/sweep.csv
  cmp <(pixels german/sweep.png) <(pixels plain/sweep.png)
  printf '%s\n' T_K,mu,uncertainty_mu 300,0.0012345,1.26e-05 > table.csv
  german "$ROOT/pipelines/scripts/report.sh" title introduction table.csv caption -o page.html
  grep -qx '<tr><td>300</td><td>0.00123 ± 1.3e-05</td></tr>' page.html
}

@test "a script of one's own that reads columns under a decimal comma gets the number or an error" {
  printf '%s\n' a,b 1,0.25 > table.csv
  echo '{ print 4 * cell("b") }' > own.awk
  run german awk -f "$ROOT/pipelines/scripts/columns.awk" -f own.awk table.csv
  [[ $output == 1 || ($status -eq 2 && $output == *LC_ALL=C*) ]]
}

# bats test_tags=long
@test "a crystal's report has the same numbers under a locale with a decimal comma" {
  report=(make -s -f "$ROOT/pipelines/crystal.mk" VISCOHEAT_BIN="$BUILD/bin" SOURCE="$EXAMPLES/silicon" MESH=5
    TEMPERATURES=300 LENGTHS=1um PERIODS=1um)
  german "${report[@]}"
  mv out/report.html german.html
  rm out/coefficients.csv
  LC_ALL=C "${report[@]}"
  diff <(grep '^<tr>' german.html) <(grep '^<tr>' out/report.html)
  grep -q '<td>0\.[0-9]*[1-9]</td>' german.html
}
