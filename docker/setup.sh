#!/bin/sh
# The compose file's first service. It keeps what an earlier start made, so the database stays readable.
set -eu
umask 077
owner=1654:1654

dps certs /srv/authority --quiet
for role in coordinator worker; do
  cp /srv/authority/ca.pem "/srv/authority/$role.pem" "/srv/authority/$role.key" "/srv/$role"
done

if [ ! -s /srv/database/password ]; then
  od -An -N24 -tx1 /dev/urandom | tr -d ' \n' > /srv/database/password
fi
printf '*:*:*:dps:%s\n' "$(cat /srv/database/password)" > /srv/coordinator/pgpass

# The database image reads its password again after it has dropped root, and only it mounts that volume.
chmod 644 /srv/database/password
chown -R "$owner" /srv/coordinator /srv/worker

# The host's folder stays its owner's, and the coordinator's group may write to it.
chgrp "${owner#*:}" /srv/results
chmod g+rwx /srv/results
