#!/bin/sh
# Runs a command with no network but loopback, where this user may do that: Chromium calls out even when told not to.
if unshare --net ip link set lo up 2>/dev/null; then
  exec unshare --net sh -c 'ip link set lo up && exec "$@"' sh "$@"
fi
exec "$@"
