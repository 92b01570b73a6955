#!/usr/bin/env bash
# Runs the tests of HTTP, the socket and V8's flags on the newest Node of conda-forge. It needs micromamba.
set -euo pipefail
cd "$(dirname "$0")/.."

node scripts/setup.mjs
folder="$PWD/node_modules/.cache/newest-node"
[ -x "$folder/bin/node" ] || micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge nodejs
export PATH="$folder/bin:$PATH"
echo "Node $(node --version)"
node node_modules/vitest/vitest.mjs run --project product test/http/ test/access/oidc test/cli/serve test/cli/v8-flags
