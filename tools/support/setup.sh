# Installs what the other scripts need and this machine lacks. Source it from the top folder.

library="$PWD/.build/library"
mkdir -p "$library"
export R_LIBS="$library${R_LIBS:+:$R_LIBS}"

# Installs Debian packages. On any other system, says what to install and stops.
install_debian() {
  local advice=$1 sudo=()
  shift
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  if ! command -v apt-get >/dev/null; then
    echo "Please install $advice, then run this again." >&2
    exit 1
  elif [ ${#sudo[@]} -gt 0 ] && ! command -v sudo >/dev/null; then
    echo "Please run this as root, then try again: apt-get update && apt-get install $*" >&2
    exit 1
  fi
  echo "Installing $*"
  if [ -z "${apt_updated:-}" ]; then
    "${sudo[@]}" apt-get update -qq
    apt_updated=yes
  fi
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@" >.build/apt.log
}

# need_command COMMAND DESCRIPTION DEBIAN_PACKAGE...
need_command() {
  command -v "$1" >/dev/null || install_debian "${@:2}"
}

# listed_packages FIELD...: the packages in those fields of DESCRIPTION, one on each line.
listed_packages() {
  awk -v fields=" $* " '
    /^[^ ]/ { wanted = index(fields, " " substr($1, 1, length($1) - 1) " "); sub(/^[^:]*:/, "") }
    wanted { gsub(/\([^)]*\)|,/, " "); for (k = 1; k <= NF; k++) print $k }' DESCRIPTION
}

# without LINE...: copies its input, less those lines.
without() {
  grep -v -x -F "$(printf '%s\n' "$@")"
}

# missing_packages PACKAGE...
missing_packages() {
  Rscript -e 'cat(Filter(function(name) !nzchar(system.file(package = name)), commandArgs(TRUE)))' "$@"
}

# need_r_packages PACKAGE...
need_r_packages() {
  local missing
  missing=$(missing_packages "$@")
  [ -n "$missing" ] || return 0
  # shellcheck disable=SC2046
  install_debian "these R packages with install.packages(): $missing" \
    $(for package in $missing; do echo "r-cran-$package"; done | tr '[:upper:]' '[:lower:]')
}

need_runtime() {
  need_command java "Java 17 or later" default-jre-headless
  need_command Rscript "R 4.1 or later" r-base-core libopenblas0-pthread
}

# Shows a command's output only if it fails.
quietly() {
  local log=${last_log:-.build/last.log}
  "$@" >"$log" 2>&1 || { cat "$log" >&2; return 1; }
}

install_package() {
  quietly R CMD INSTALL --library="$library" .
}
