#!/usr/bin/env bash
# report.sh TITLE INTRODUCTION [FILE CAPTION]... -o PAGE: one self-contained HTML page of PNG figures and CSV tables.
set -euo pipefail
export LC_ALL=C
here=$(dirname "$0")

escaped() {
  sed -e 's/&/\&amp;/g' -e 's/</\&lt;/g' -e 's/>/\&gt;/g' -e 's/"/\&quot;/g'
}

page() {
  local title caption
  title=$(escaped <<< "$1")
  cat << EOF
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; color: #222; }
h2 { font-size: 1.1rem; margin-top: 2.5rem; }
img { max-width: 100%; zoom: 0.6; }
.table { overflow: auto; max-height: 38rem; }
table { border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.7rem; text-align: right; border-bottom: 1px solid #ddd; }
td { white-space: nowrap; }
th { position: sticky; top: 0; background: #eee; }
</style>
</head>
<body>
<h1>$title</h1>
<p>$(escaped <<< "$2")</p>
EOF
  shift 2
  while [ "$1" != -o ]; do
    caption=$(escaped <<< "$2")
    printf '<h2>%s</h2>\n' "$caption"
    case $1 in
      *.png) printf '<img alt="%s" src="data:image/png;base64,' "$caption" && base64 -w 0 < "$1" && echo '">' ;;
      *) escaped < "$1" | awk -f "$here/columns.awk" -f "$here/report_table.awk" ;;
    esac
    shift 2
  done
  echo '<p>Made by viscoheat, after M. Simoncelli, N. Marzari and A. Cepellotti, Phys. Rev. X 10, 011019 (2020).</p>'
  echo '</body></html>'
}

html=$(page "$@")
"$here/save.sh" -o "${*: -1}" <<< "$html"
