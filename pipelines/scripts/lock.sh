#!/usr/bin/env bash
# lock.sh FOLDER PID: waits until no other run works in the folder, and has it held until that process ends.
folder=$1

# await DESCRIPTOR: takes its lock, and says so if that needs a wait.
await() {
  flock -w 1 "$1" 2> /dev/null
  (($? == 1)) || return 0
  echo "Waiting for another run of make in $folder" >&2
  flock "$1"
}

# `make clean` removes the lock while another run may wait for it. A folder that takes no lock goes without.
until [ "$folder/.viscoheat.lock" -ef /dev/fd/9 ]; do
  { mkdir -p "$folder" && exec 9>> "$folder/.viscoheat.lock"; } 2> /dev/null || exit 0
  await 9
done

# The steps of a killed make may still hold this second lock.
await 8 8>> "$folder/.viscoheat.busy"
# shellcheck disable=SC2016
echo 'exec 8< "$0"; flock -s 8 2> /dev/null; exec "$BASH" "$@"' > "$folder/.viscoheat.busy"

# This loop keeps descriptor 9 open. It sleeps by reading a pipe that stays empty, which starts no process.
exec &> /dev/null
while [ -e "/proc/$2/exe" ]; do read -rt 0.02; done <> <(:) &
