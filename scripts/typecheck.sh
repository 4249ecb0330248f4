#!/usr/bin/env bash
# Strict mypy on the source. The checkout is the package, so mypy must meet it under the name ductrun.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
link=$(mktemp -d)
trap 'rm -r "$link"' EXIT
ln -s "$root" "$link/ductrun"
cd "$link"
"${MYPY:-$root/.venv/bin/mypy}" --config-file ductrun/pyproject.toml --cache-dir "$root/.mypy_cache" ductrun
