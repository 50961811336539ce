#!/bin/bash
# Makes build/postgresql-MAJOR-smcs_VERSION-1_ARCHITECTURE.deb from what "make install" installs.
#
#   deb.sh VERSION        DEBFULLNAME and DEBEMAIL, if set, name the package's maintainer
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

version=$1-1
pg_config=${PG_CONFIG:-pg_config}
major=$("$pg_config" --version | sed 's/^PostgreSQL \([0-9]*\).*/\1/')
package=postgresql-$major-smcs
architecture=$(dpkg --print-architecture)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/$package
library=$tree$("$pg_config" --pkglibdir)/smcs.so
documents=$tree/usr/share/doc/$package

make -s install DESTDIR="$tree" PG_CONFIG="$pg_config"
strip --strip-unneeded "$library"
chmod 644 "$library"
mkdir -p "$documents" "$tree/DEBIAN" build
cp -R README.md doc demo "$documents"
cp LICENSE "$documents/copyright"
chmod -R u=rwX,go=rX "$documents"
(cd "$tree" && find . -path ./DEBIAN -prune -o -type f -printf '%P\0' | xargs -0 md5sum |
	sort -k 2 >DEBIAN/md5sums)

# dpkg-shlibdeps wants a source package around it.  The symbols it cannot find are the server's.
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps --warnings=0 -O "$library")

cat >"$tree/DEBIAN/control" <<CONTROL
Package: $package
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-the smcs developers}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: postgresql-$major, ${libraries#*=}
Suggests: postgresql-$major-cron, python3, python3-igraph
Section: database
Priority: optional
Description: community search on an edge table, for PostgreSQL $major
 Finds the best-connected group around given nodes (Steiner maximum-connected
 subgraphs, maximum or minimal) in any table of edges.
CONTROL

dpkg-deb --root-owner-group --build "$tree" "build/${package}_${version}_$architecture.deb"
