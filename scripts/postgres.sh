#!/usr/bin/env bash
# Runs a command with LINQUA_POSTGRES_URL naming a throw-away PostgreSQL cluster on loopback, then removes the cluster.
#   scripts/postgres.sh npx vitest run test/sql
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "usage: $0 COMMAND [ARGUMENT...]" >&2
  exit 2
fi

# Debian keeps the server's programs off the PATH.
initdb=$(command -v initdb || find /usr/lib/postgresql -name initdb 2>/dev/null | sort -V | tail -n 1 || true)
if [ -z "$initdb" ]; then
  echo "PostgreSQL's server is not installed. On Debian: apt-get install postgresql" >&2
  exit 1
fi
programs=$(dirname "$(realpath "$initdb")")
cluster=$(mktemp -d)

# PostgreSQL refuses to run as root.
as_owner() {
  if [ "$(id -u)" -eq 0 ]; then (cd "$cluster" && runuser -u postgres -- "$@"); else "$@"; fi
}

remove_cluster() {
  if [ -f "$cluster/data/postmaster.pid" ]; then
    as_owner "$programs/pg_ctl" stop -D "$cluster/data" -m immediate -s || true
  fi
  rm -rf "$cluster"
}
trap remove_cluster EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP

password=$(node -p 'crypto.randomUUID()')
port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close(); })')
echo "$password" >"$cluster/password"
if [ "$(id -u)" -eq 0 ]; then chown -R postgres "$cluster"; fi

as_owner "$programs/initdb" -D "$cluster/data" -U linqua --pwfile="$cluster/password" -A scram-sha-256 \
  -E UTF8 --locale=C --no-sync >/dev/null
if ! as_owner "$programs/pg_ctl" start -D "$cluster/data" -l "$cluster/log" -s \
  -o "-h 127.0.0.1 -p $port -k '' -c fsync=off"; then
  cat "$cluster/log" >&2
  exit 1
fi

LINQUA_POSTGRES_URL="postgres://linqua:$password@127.0.0.1:$port/postgres" "$@"
