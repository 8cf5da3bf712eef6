#!/usr/bin/env bash
# COMMAND | save.sh -o FILE: saves standard input, whole or not at all. No input is a failure.
set -euo pipefail
part=$(mktemp "$2.XXXXXX")
trap 'rm -f "$part"' EXIT
cat > "$part"
[ -s "$part" ]
chmod "$(printf '%o' $((0666 & ~$(umask))))" "$part"
mv "$part" "$2"
