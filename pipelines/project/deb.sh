#!/usr/bin/env bash
# Builds the Debian package, from the top of the checkout, with BUILD and VERSION in the environment.
set -euo pipefail
umask 022

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/viscoheat
architecture=$(dpkg --print-architecture)
package=$BUILD/viscoheat_${VERSION}_$architecture.deb

PREFIX=/usr DESTDIR=$root pipelines/project/install.sh install > /dev/null
strip "$root"/usr/bin/*
gzip -9n "$root"/usr/share/man/man*/*
mv "$root/usr/share/doc/viscoheat/LICENSE" "$root/usr/share/doc/viscoheat/copyright"

# dpkg-shlibdeps finds the libraries' packages. It wants to stand in a source package.
mkdir "$root/DEBIAN"
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O debian/viscoheat/usr/bin/* | sed 's/^shlibs:Depends=//')

cat > "$root/DEBIAN/control" << EOF
Package: viscoheat
Version: $VERSION
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-The viscoheat developers} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: $libraries, gnuplot-nox | gnuplot-x11 | gnuplot-qt, fonts-dejavu-core, gmsh, make
Section: science
Priority: optional
Description: from force constants to viscous heat flow in a device
 Relaxons, thermal conductivity and viscosity, second sound, the viscous heat
 equations and the Boltzmann equation, from the files of phono3py, ShengBTE,
 Quantum ESPRESSO, D3Q, ALAMODE or TDEP.
EOF
dpkg-deb --root-owner-group --build "$root" "$package"
