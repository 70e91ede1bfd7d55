#!/bin/sh
# The compose file's first service. It keeps what an earlier start made, so the database stays readable.
set -eu
umask 077
owner=1654:1654

dps certs /srv/authority --quiet
for role in coordinator worker; do
  cp /srv/authority/ca.pem "/srv/authority/$role.pem" "/srv/authority/$role.key" "/srv/$role"
done

for secret in /srv/database/password /srv/page/token; do
  if [ ! -s "$secret" ]; then
    od -An -N24 -tx1 /dev/urandom | tr -d ' \n' > "$secret"
  fi
done
for role in coordinator page; do
  printf '*:*:*:dps:%s\n' "$(cat /srv/database/password)" > "/srv/$role/pgpass"
done

# The database image reads its password again after it has dropped root, and only it mounts that volume.
chmod 644 /srv/database/password
chown -R "$owner" /srv/coordinator /srv/worker /srv/page

# The host's folder stays its owner's, and the coordinator's group may write to it.
chgrp "${owner#*:}" /srv/results
chmod g+rwx /srv/results
