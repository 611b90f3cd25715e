#!/usr/bin/env bash
# npm run test:newest: runs the loader, the plugins and the SQL provider on the newest Node LTS, with the newest Kysely.
# `npm test` has the oldest of both. Linux only. It works in a copy of the project, with the SQLite driver for that
# Node: version 12 aborts there when a statement is collected.
set -euo pipefail
NODE=24.21.0 KYSELY=0.29.10 SQLITE=13.2.0
root=$(cd "$(dirname "$0")/../.." && pwd)
home=${LINQUA_NEWEST_FOLDER:-$HOME/.cache/linqua/newest}

# Under `npm run`, these would point the installs below at the calling project.
unset npm_config_local_prefix npm_package_json

mkdir -p "$home/parts"
cd "$home/parts"
node=$PWD/node_modules/node-linux-$(node -p process.arch)
stamp="node@$NODE kysely@$KYSELY better-sqlite3@$SQLITE"
if [ "$(cat .installed 2>/dev/null)" != "$stamp" ]; then
  echo '{ "private": true }' >package.json
  npm install --ignore-scripts --no-audit --no-fund --loglevel=error \
    "$(basename "$node")@$NODE" "kysely@$KYSELY" "better-sqlite3@$SQLITE"
  echo "$stamp" >.installed
fi
export PATH=$node/bin:$PATH

copy=$home/linqua
rm -rf "$copy" && mkdir "$copy"
(cd "$root" && git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T -) | tar -x -C "$copy"
cp -al "$root/node_modules" "$copy/" 2>/dev/null || cp -a "$root/node_modules" "$copy/"
for name in kysely better-sqlite3; do
  rm -rf "$copy/node_modules/$name"
  cp -a "node_modules/$name" "$copy/node_modules/"
done

cd "$copy"
echo "Node $(node --version), Kysely $(node -p 'JSON.parse(fs.readFileSync("node_modules/kysely/package.json")).version')"
npm run --silent build
if [ $# -gt 0 ]; then exec npx vitest run "$@"; fi
npx tsc -p .
npx vitest run test/plugins
scripts/postgres.sh npx vitest run test/sql
npm run --silent test:stacks -- tsx
