#!/usr/bin/env bash
# Installs code-server, a real VS Code that runs in a browser, with its own Node, from npm packages alone.
# Linux only. Needs make, g++ and python3. Usage: install-code-server.sh FOLDER
set -euo pipefail
CODE_SERVER=4.139.1 NODE=24.21.0
mkdir -p "${1:?usage: install-code-server.sh FOLDER}"
cd "$1"
target=$PWD

stamp="code-server@$CODE_SERVER node@$NODE"
if [ "$(cat .installed 2>/dev/null)" = "$stamp" ]; then exit 0; fi
echo "Installing $stamp in $target"
rm -f .installed

# Under `npm run`, these would point the installs below at the calling project.
unset npm_config_local_prefix npm_package_json

unpack() { # PACKAGE FOLDER
  local tarball
  tarball=$(npm pack --silent "$1")
  rm -rf "$2" && mkdir "$2"
  tar xzf "$tarball" -C "$2" --strip-components=1 --no-same-owner
  rm "$tarball"
}
unpack "node-linux-$(node -p process.arch)@$NODE" vscode-node
unpack "code-server@$CODE_SERVER" code-server

# Native modules must be built by, and against the headers of, the Node that will run them.
export PATH="$target/vscode-node/bin:$PATH" npm_config_nodedir="$target/vscode-node" JOBS=2
for folder in . lib/vscode lib/vscode/extensions; do
  (cd "code-server/$folder" && npm install --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error)
done
# spdlog writes the log files. The other native modules ship prebuilt or are not needed.
(cd code-server/lib/vscode && npm rebuild @vscode/spdlog @vscode/native-watchdog --loglevel=error)

echo "$stamp" >.installed
