#!/usr/bin/env bash
# COMMAND | save.sh -o FILE: saves standard input, whole or not at all. No input is a failure.
set -euo pipefail
part=$(dirname "$2")/.${2##*/}.part$$
trap 'rm -f "$part"' EXIT
cat > "$part"
[ -s "$part" ] && mv "$part" "$2"
