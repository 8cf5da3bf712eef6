#!/usr/bin/env bats
# What every tool does with its command line, its input and its output.

load common

@test "the documented pipe runs, and history is inherited" {
  phonon-import "$EXAMPLES/silicon" | scatter-diag --mesh 19 --smearing 2cm-1 -T 100:300:50 | visc-coeffs | fdn-map -o fdn.nc
  [ "$(ncdump -h fdn.nc | grep -oE 'Z: (phonon-import|scatter-diag|visc-coeffs|fdn-map)' | wc -l)" -eq 4 ]
}

@test "every option of --help is in the man page" {
  for source in "$ROOT"/tools/*.cpp; do
    tool=$(basename "$source" .cpp)
    "$tool" --version | grep -q "^$tool "
    for option in $("$tool" --help | sed -n '/^Options/,/^Example/p' | grep -oE -- '--[a-z][a-z0-9-]*'); do
      grep -qE -- "${option}[^a-z0-9-]" "$ROOT/man/$tool.1.md" || { echo "$tool $option" && return 1; }
    done
  done
}

@test "a wrong command line exits with 2" {
  refuses 2 "no unit" scatter-diag --mesh 5 --smearing 2
  refuses 2 "--mesh: give auto" scatter-diag --mesh many
  refuses 2 "unrecognised" fdn-map --length 3um
  refuses 2 "not one of" visc-coeffs --published copper
  refuses 2 "png" vhe-plot -o picture.jpg
}

@test "bad input exits with 1, names its cause, and spares an earlier output" {
  visc-coeffs --published graphite -o c.nc
  head -c 9000 c.nc > cut.nc
  echo earlier > out.nc
  refuses 1 "No such file" fdn-map none.nc -o out.nc
  refuses 1 "truncated" fdn-map cut.nc -o out.nc
  refuses 1 "not a netCDF file" fdn-map out.nc
  refuses 1 "empty" fdn-map /dev/null -o out.nc
  refuses 1 "make one with phonon-import" scatter-diag c.nc --mesh 5 -o out.nc
  refuses 1 "outside.*50 to 4000 K" second-sound c.nc -T 20 -o out.nc
  refuses 1 "conductivity zz" second-sound c.nc --direction 0,0,1 -o out.nc
  [ "$(cat out.nc)" = earlier ]
  [ -z "$(find . -name '.viscoheat-*')" ]
}

@test "a full disk and a signal leave no partial file" {
  echo earlier > out.nc
  refuses 1 "cannot write" bash -c 'ulimit -f 20; visc-coeffs --published graphite -o out.nc'
  refuses 1 "No space" bash -c 'visc-coeffs --published graphite > /dev/full'
  phonon-import -q "$EXAMPLES/silicon" -o crystal.nc
  run timeout -s INT 0.5 scatter-diag crystal.nc --mesh 35 -o out.nc
  [ "$status" -eq 124 ]
  [ "$(cat out.nc)" = earlier ]
  [ -z "$(find . -name '.viscoheat-*')" ]
}

@test "a reader that stops early does not cost the output file" {
  mkfifo pipe
  bash -c 'exec 3<> pipe 4> pipe 3<&-; visc-coeffs --published graphite --csv -o c.nc >&4'
  ncdump -h c.nc > /dev/null
}

@test "a signal just before the last step spares the earlier output, and only kill -9 leaves a hidden file" {
  echo earlier > out.nc
  for signal in TERM KILL; do
    [ -z "$(find . -name '.viscoheat-*')" ]
    mkfifo $signal && exec 5<> $signal
    visc-coeffs --published graphite -T 50:1000:1 --csv -o out.nc >&5 &
    read -r -t 60 -u 5 _ # the table comes after the file is written, and the rest of it does not fit in the pipe
    kill -s $signal $!
    wait $! || true
    [ "$(cat out.nc)" = earlier ]
  done
}

@test "keywords may be in any case, and spaces may be no-break ones" {
  [ "$(visc-coeffs $'--published\xc2\xa0Graphite' --size $'10\xc2\xa0um' --csv)" = "$(visc-coeffs --published graphite --size 10um --csv)" ]
  phonon-import -q "$EXAMPLES/silicon" --asr FULL --isotopes None --primitive Auto | scatter-diag -q --mesh 3 --smearing AUTO -o r.nc
}

@test "a title stays text in SVG, and is never garbled in silence" {
  phonon-import -q "$EXAMPLES/silicon" --title 'a]]>b &#x <c' -o c.nc
  vhe-plot c.nc -o c.svg
  grep -qF 'a]]&gt;b &amp;#x &lt;c' <(drawn c.svg)
  refuses 2 "not UTF-8" phonon-import "$EXAMPLES/silicon" --title $'K\xfchler'
  ncatted -a title,global,o,c,$'K\xfchler' c.nc
  scatter-diag c.nc --mesh 3 -o r.nc 2> messages
  grep -q "warning.*Windows-1252.*Kühler" messages
}

@test "tasks of srun that cannot reach each other do not each do the job" {
  SLURM_STEP_NUM_TASKS=4 refuses 1 "without PMI" scatter-diag --mesh 3
  SLURM_NTASKS=4 scatter-diag -q "$ROOT/tests/formats/v1/crystal.nc" --mesh 3 -o r.nc
}

@test "a classic file from ncgen with the required variables stands in for visc-coeffs" {
  cat > c.cdl << 'EOF'
netcdf made { dimensions: temperature = 1; i = 3; j = 3; k = 3; l = 3;
variables: double temperature(temperature), specific_heat(temperature), specific_momentum(temperature, i, j),
  coupling_velocity(temperature, i, j), conductivity(temperature, i, j), momentum_dissipation(temperature, i, j),
  viscosity(temperature, i, j, k, l);
data: temperature = 70; specific_heat = 1e5; specific_momentum = 1; coupling_velocity = 1000; conductivity = 100;
  momentum_dissipation = 1e9; viscosity = 1e-3; }
EOF
  ncgen -k classic -o c.nc c.cdl
  second-sound c.nc -o s.nc
  near "$(value s.nc velocity)" 2000 1e-12
  refuses 1 "conductivity_ballistic" second-sound c.nc --size 1um
}

@test "a piped file can be edited by NCO and used again" {
  visc-coeffs --published graphite | cat > c.nc
  ncatted -a note,global,c,c,edited c.nc
  ncap2 -O -s 'conductivity = 2 * conductivity' c.nc c.nc
  sed /grain_size/d "$EXAMPLES/devices/paper/device.toml" > device.toml
  vhe-solve -q c.nc --device device.toml -o d.nc
  near "$(value d.nc heat_current_fourier boundary,0)" "$(awk 'BEGIN { print 21161.3 / 2721.34 * 2 * 5302.27 }')" 1e-4
}

@test "files saved on Windows, or compressed, read like clean ones" {
  sed 's/$/\r/' "$EXAMPLES/silicon/silicon.fc" | iconv -t UTF-16 | xz -1 > silicon.fc.xz
  [ "$(phonon-import --frequencies 0.1,0.2,0.3)" = "$(phonon-import "$EXAMPLES/silicon" --frequencies 0.1,0.2,0.3)" ]
  xz -d silicon.fc.xz && bzip2 silicon.fc
  [ "$(phonon-import --frequencies 0.1,0.2,0.3)" = "$(phonon-import "$EXAMPLES/silicon" --frequencies 0.1,0.2,0.3)" ]
  truncate -s -100 silicon.fc.bz2
  refuses 1 "silicon.fc.bz2: the compressed data is damaged or truncated" phonon-import --frequencies 0.1,0.2,0.3
  sed 's/$/\r/; s/um"/µm"/' "$EXAMPLES/devices/paper/device.toml" | iconv -t UTF-16 > device.toml
  visc-coeffs --published graphite | vhe-solve -q --device device.toml -o d.nc
  near "$(value d.nc heat_current boundary,0)" 27254.8 1e-4
}

@test "a folder that lacks something says what" {
  refuses 1 "no harmonic force constants" phonon-import .
  touch phono3py_params.yaml
  refuses 1 "phono3py_params.yaml is empty" phonon-import .
  mv phono3py_params.yaml FORCES_FC3
  refuses 1 "FORCES_FC3 does not say where the atoms are.*phono3py_disp.yaml" phonon-import .
  printf 'phono3py:\n  version: "1.18.2"\n' > phono3py_disp.yaml && rm FORCES_FC3
  refuses 1 "phono3py --cf3" phonon-import .
  printf 'phono3py:\n  version: 4.1.0\n' > phono3py_disp.yaml
  refuses 1 "phono3py-init --cf3" phonon-import .
  cp "$EXAMPLES/silicon/silicon.fc" .
  refuses 1 "no third-order" phonon-import .
  cp "$EXAMPLES/diamond/FORCE_CONSTANTS_3RD" .
  refuses 1 "do not belong" phonon-import .
  cp "$EXAMPLES/silicon/FORCE_CONSTANTS_3RD" . && touch FORCE_CONSTANTS_4TH
  phonon-import --asr full -o c.nc 2> messages
  grep -q "fourth order is left out: .*FORCE_CONSTANTS_4TH: the file is empty" messages
}

@test "the files of format version 1 open, and give what they gave" {
  old=$ROOT/tests/formats/v1
  cp "$old/elements.cache" .
  scatter-diag "$old/crystal.nc" --mesh 3 --smearing 30cm-1 --cache elements.cache -o new.nc 2> messages
  grep -q "cache has" messages
  visc-coeffs new.nc -o from_crystal.nc
  visc-coeffs "$old/relaxons.nc" -o from_relaxons.nc
  for file in from_crystal.nc from_relaxons.nc; do
    near "$(value $file conductivity i,0 j,0)" "$(value "$old/coefficients.nc" conductivity i,0 j,0)" 1e-6
  done
  for file in "$old"/*.nc; do vhe-plot "$file" -o picture.svg; done
}

@test "the files of format version 2 open, and give what they gave" {
  old=$ROOT/tests/formats/v2
  visc-coeffs "$old/relaxons.nc" -o c.nc
  near "$(value c.nc conductivity temperature,0 i,0 j,0)" "$(value "$old/coefficients.nc" conductivity temperature,0 i,0 j,0)" 1e-6
  bte-solve "$old/relaxons.nc" --ribbon 1um -T 100 -o b.nc
  near "$(value b.nc effective_conductivity)" "$(value "$old/boltzmann_ribbon.nc" effective_conductivity)" 1e-3
  fdn-map "$old/coefficients_limit.nc" -o f.nc
  # Its atoms look cubic, and only the listed operations say that it is not.
  scatter-diag -q "$old/crystal.nc" --mesh 5 --smearing 30cm-1 | visc-coeffs -o c.nc
  near "$(value c.nc conductivity i,0 j,0)" 1670.7036 1e-6
  near "$(value c.nc conductivity i,2 j,2)" 2148.3051 1e-6
}

@test "the files of format version 3 open, and give what they gave" {
  old=$ROOT/tests/formats/v3
  visc-coeffs "$old/relaxons.nc" -o c.nc
  for name in conductivity conductivity_uncertainty specific_heat_uncertainty; do
    near "$(value c.nc $name | head -n 1)" "$(value "$old/coefficients.nc" $name | head -n 1)" 1e-6
  done
  bte-solve -q "$old/relaxons.nc" --wire 100nm --tolerance 0.01 -o b.nc
  near "$(value b.nc effective_conductivity)" "$(value "$old/boltzmann_wire.nc" effective_conductivity)" 0.01
}

@test "the device files of version 1 give what they gave" {
  old=$ROOT/tests/formats/v1/devices
  for crystal in graphite diamond; do visc-coeffs --published $crystal -o $crystal.nc; done
  visc-coeffs --table "$old/model.csv" -o model.nc
  while read -r device crystal tolerance variable index released; do
    vhe-solve -q "$crystal.nc" --device "$old/$device.toml" --tolerance "$tolerance" -o new.nc < /dev/null
    near "$(value new.nc "$variable" "$index")" "$released" "$tolerance"
  done << 'END'
grating graphite 1e-4 l2_distance time,19 0.0596856327
paper graphite 1e-4 heat_current boundary,0 27254.384
resonance model 1e-4 l2_distance frequency,19 0.353076624
ribbon graphite 1e-4 heat_current boundary,0 1945.02879
side-chamber graphite 1e-4 heat_current boundary,0 3585.33912
spreader diamond 5e-3 heat_current boundary,0 0.00883529358
END
}

@test "every variable has units that UDUNITS knows, and a long name" {
  for file in "$ROOT"/tests/formats/v*/*.nc; do
    header=$(ncdump -h "$file")
    count=$(grep -cE '^\s(double|int|string) ' <<< "$header")
    [ "$(grep -c ':units = ' <<< "$header")" -eq "$count" ]
    [ "$(grep -c ':long_name = ' <<< "$header")" -eq "$count" ]
    sed -n 's/.*:units = "\(.*\)" ;/\1/p' <<< "$header" >> units
  done
  while read -r units; do udunits2 -H "$units" -W "$units" > /dev/null; done < <(sort -u units)
}

@test "an example crystal is found by its name, from any folder" {
  [ "$(phonon-import --example Diamond --frequencies 0.5,0,0)" = "$(phonon-import "$EXAMPLES/diamond" --frequencies 0.5,0,0)" ]
  refuses 2 "no crystal .?copper.*graphite.*silicon" phonon-import --example copper
  refuses 2 "in place of a folder" phonon-import --example silicon .
}
