#!/usr/bin/env bats
# A result says how to make it again, and is the same when it is made again.

load common

CONDUCTORS=$EXAMPLES/stacks/conductors
GRATING=$EXAMPLES/devices/grating/device.toml

setup_file() {
  export GRAPHITE=$BATS_FILE_TMPDIR/graphite.nc
  visc-coeffs --published graphite -o "$GRAPHITE"
}

# attribute FILE NAME: the text of a global attribute.
attribute() {
  printf '%b\n' "$(ncdump -h "$1" | sed -n "s/^\t\t:$2 = \"\(.*\)\" ;$/\1/p" | sed "s/\\\\\([\"']\)/\1/g")"
}

# made_from RESULT FILE...: it has the checksums of just these files.
made_from() {
  diff <(attribute "$1" input_checksums | sort) <(sha256sum "${@:2}" | sort)
}

# twice COMMANDS: a function writes the same files in two folders, at different seconds of the clock.
twice() {
  export SOURCE_DATE_EPOCH=1700000000 OMP_NUM_THREADS=2
  mkdir first second
  (cd first && "$1")
  sleep 1
  (cd second && "$1")
  diff -r first second
}

@test "a crystal has the checksums of the files that were read, and of no others" {
  cp -r "$EXAMPLES/silicon" run
  gzip run/FORCE_CONSTANTS_3RD
  echo 'a note' | tee run/notes.txt | gzip > run/job.log.gz
  phonon-import -q run -o crystal.nc
  made_from crystal.nc run/silicon.fc run/FORCE_CONSTANTS_3RD.gz run/FORCE_CONSTANTS_4TH.xz
}

@test "files that HDF5 reads have their checksums" {
  need_reference_data
  phonon-import -q "$REFERENCE_DATA/silicon-phono3py" -o crystal.nc
  attribute crystal.nc input_checksums | sha256sum -c > checked
  [ "$(grep -c 'fc[23].hdf5: OK' checked)" -eq 2 ]
}

@test "a pipe has its checksum, and those of the earlier steps are handed on" {
  visc-coeffs --published graphite --csv > table.csv
  visc-coeffs -q --table table.csv | tee c.nc | visc-coeffs -q | tee d.nc | second-sound -q -T 100 > s.nc
  made_from s.nc - < d.nc
  diff <(attribute s.nc earlier_checksums) <(sha256sum < c.nc && sha256sum table.csv)
}

@test "a large input has its checksum, even if the result replaces it" {
  { cat "$GRAPHITE" && head -c 17M /dev/zero; } > c.nc
  before=$(sha256sum c.nc)
  visc-coeffs -q c.nc -o c.nc
  [ "$(attribute c.nc input_checksums)" = "$before" ]
}

@test "sha256sum can check a name with a blank, a backslash or a line end" {
  name=$'a b\\c\nd.nc'
  cp "$GRAPHITE" "$name"
  visc-coeffs -q "$name" -o c.nc
  made_from c.nc "$name"
  [ "$(attribute c.nc history | head -1 | cut -d ' ' -f 2-)" = "visc-coeffs -q \$'a\\x20b\\x5cc\\x0ad.nc' -o c.nc" ]
}

@test "a device is solved again from the text in its result, however long that is" {
  { cat "$GRATING" && seq -f '# line %g of a long comment' 4000; } > device.toml
  vhe-solve -q "$GRAPHITE" --device <(cat device.toml) --tolerance 0.01 -o d.nc --csv > first.csv
  attribute d.nc device_file > again.toml
  [ "$(cat again.toml)" = "$(cat device.toml)" ]
  vhe-solve -q "$GRAPHITE" --device again.toml --tolerance 0.01 --csv | cmp - first.csv
  vhe-plot d.nc -o d.svg
}

@test "a device has the checksums of its Gmsh scripts, but not of Gmsh's temporary files" {
  printf '%s\n' 'temperature = "100 K"' '[geometry]' 'unit = "um"' 'file = "all.geo"' \
    '[[boundary]]' 'group = "hot"' 'temperature = "101 K"' '[[boundary]]' 'group = "cold"' 'temperature = "99 K"' > d.toml
  echo 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 20, 10};' > shape.geo
  printf '%s\n' 'Include "shape.geo";' 'Physical Curve("hot") = {4}; Physical Curve("cold") = {2};' > all.geo
  vhe-solve -q "$GRAPHITE" --device d.toml --tolerance 0.1 -o d.nc
  made_from d.nc "$GRAPHITE" d.toml all.geo shape.geo
}

@test "a stack's result has its file, and the checksum of the measurement" {
  bte-solve -q --stack "$CONDUCTORS/stack.toml" --measured "$CONDUCTORS/sweep.csv" -o s.nc
  [ "$(attribute s.nc stack_file)" = "$(cat "$CONDUCTORS/stack.toml")" ]
  made_from s.nc "$CONDUCTORS"/{stack.toml,sweep.csv}
}

@test "a result names the commit that the build recorded" {
  visc-coeffs --published graphite -o c.nc
  commit=$(attribute c.nc source_commit)
  grep -qF "\"$commit\"" "$BUILD/obj/commit.cpp"
}

@test "the build records the commit, an edit, or that the sources have no repository" {
  command -v git || skip "git is not installed"
  recorded() {
    MAKEFLAGS='' make -s -C "$1" build/obj/commit.cpp && cut -d '"' -f 2 "$1/build/obj/commit.cpp"
  }
  mkdir -p tests copy/tests
  for folder in . copy; do cp "$ROOT/Makefile" $folder && touch $folder/tests/tests.mk; done
  git init -q && git add Makefile
  git -c user.name=A -c user.email=a@example.org -c commit.gpgsign=false commit -qm first
  [ "$(recorded .)" = "$(git rev-parse HEAD)" ]
  MAKEFLAGS='' make -q build/obj/commit.cpp
  echo >> Makefile
  [ "$(recorded .)" = "$(git rev-parse HEAD)-dirty" ]
  [ "$(recorded copy)" = unknown ]
}

@test "a figure has its own history and that of each input" {
  visc-coeffs --published graphite -T 100,200 -o a.nc
  visc-coeffs --published diamond -T 100,200 -o b.nc
  for picture in f.svg f.png f.pdf; do
    vhe-plot a.nc b.nc --figure viscosity --dpi 30 -o $picture --script f.gp
    for text in 'Z: vhe-plot a.nc b.nc' 'Z: visc-coeffs --published '{graphite,diamond} "$(sha256sum b.nc)"; do
      grep -qaF "$text" $picture
      grep -qF "$text" f.gp
    done
  done
  # The last table of the PDF leads to its new object.
  tail -c +$(($(tail -2 f.pdf | head -1) + 1)) f.pdf > table
  [ "$(head -1 table)" = xref ]
  tail -c +$((10#$(sed -n '5s/ .*//p' table) + 1)) f.pdf | head -1 | grep -qx "$(sed -n '4s/ .*//p' table) 0 obj"
}

@test "markup in a figure's history stays text" {
  # shellcheck disable=SC1003,SC2016
  ncatted -h -a history,global,o,c,'</metadata> & (µ `touch x` \b\\' "$ROOT/tests/formats/v1/fdn_map.nc" m.nc
  vhe-plot m.nc -o f.svg --script f.gp
  grep -qF '&lt;/metadata&gt; &amp; (µ' f.svg
  [ "$(grep -c $'\b' f.svg)" -eq 0 ]
  gnuplot --default-settings f.gp
  [ ! -e x ]
  vhe-plot m.nc -o f.pdf
  grep -qa '^/history <FEFF.*00260020002800B5' f.pdf
}

@test "SOURCE_DATE_EPOCH is the time in the history, and must be a number of seconds" {
  SOURCE_DATE_EPOCH=86461 visc-coeffs --published graphite -o c.nc
  [ "$(attribute c.nc history)" = "1970-01-02T00:01:01Z: visc-coeffs --published graphite -o c.nc" ]
  for time in today -1 1.5 99999999999999999; do
    SOURCE_DATE_EPOCH=$time refuses 1 "SOURCE_DATE_EPOCH is" visc-coeffs --published graphite -o bad.nc
  done
  [ ! -e bad.nc ]
}

every_tool() {
  phonon-import -q "$EXAMPLES/silicon" -o crystal.nc
  scatter-diag -q --mesh 3 --smearing 20cm-1 --boltzmann < crystal.nc > relaxons.nc
  scatter-diag -q crystal.nc --mesh 7 --smearing 20cm-1 --thin 30 -o thinned.nc
  visc-coeffs -q relaxons.nc -o c.nc --csv > c.csv
  fdn-map -q c.nc -o fdn.nc
  second-sound -q c.nc -o sound.nc
  bte-solve -q relaxons.nc --ribbon 1um,3um -o ribbon.nc
  bte-solve -q --stack "$CONDUCTORS/stack.toml" -o stack.nc
  vhe-solve -q "$GRAPHITE" --device "$EXAMPLES/devices/ribbon/device.toml" --vtu device.vtu -o device.nc
  for format in svg png pdf; do vhe-plot stack.nc --dpi 30 -o f.$format --script $format.gp; done
}

@test "with SOURCE_DATE_EPOCH, every tool writes the same bytes again on two threads" {
  twice every_tool
}

every_method() {
  local devices=$EXAMPLES/devices
  phonon-import -q "$EXAMPLES/silicon" -o crystal.nc
  scatter-diag -q crystal.nc --accuracy 20% --boltzmann -o sampled.nc
  scatter-diag -q crystal.nc --mesh 5 --smearing 10cm-1 --solver dense -o dense.nc
  scatter-diag -q crystal.nc --mesh 5 --smearing 10cm-1 --boltzmann -o r.nc
  bte-solve -q r.nc --grating 1um,5um -o grating.nc
  bte-solve -q r.nc --across 1um -o film.nc
  bte-solve -q r.nc --wire 1um --tolerance 0.05 -o wire.nc
  bte-solve -q r.nc --device "$devices/ribbon/device.toml" --set temperature=300K --set boundary.3.slip_length=0 \
    --tolerance 0.1 -o boltzmann.nc
  bte-solve -q r.nc --stack "$EXAMPLES/stacks/aluminium-on-silicon/300K.toml" --tolerance 0.05 -o tdtr.nc
  bte-solve -q --stack "$CONDUCTORS/stack.toml" --measured "$CONDUCTORS/sweep.csv" --fit layer.1.conductance -o fit.nc
  fdn-map -q "$GRAPHITE" -T 100 --lengths 5um,10um --solve -o map.nc
  vhe-solve -q "$GRAPHITE" --device "$GRATING" --vtu transient.vtu -o transient.nc
  visc-coeffs --published diamond |
    vhe-solve -q --device "$devices/spreader/device.toml" --tolerance 0.1 -o solid.nc
  vhe-plot solid.nc -o solid.pdf
}

# bats test_tags=long
@test "with SOURCE_DATE_EPOCH, every method writes the same bytes again on two threads" {
  twice every_method
}
