#!/bin/bash
# Succeeds if the dps in this container answers /healthz on the port that DPS_HTTP names. The image has no curl.
set -eu
exec 3<>"/dev/tcp/127.0.0.1/${DPS_HTTP##*:}"
printf 'GET /healthz HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n' >&3
read -r -t 10 _ status _ <&3
[ "$status" = 200 ]
