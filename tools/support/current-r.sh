# Current R from conda-forge, with the packages that Debian lacks. Source it after setup.sh.

# econboot's results are compared with theirs.
peers=(fixest ivreg marginaleffects mice modelsummary plm texreg tinytable)

# conda-forge lacks these, so their tests run on the system's R alone.
not_on_conda=(clubSandwich)

no_current_r="current R comes from conda-forge, and micromamba is not installed."
no_current_r+=" Install it, or set ECONBOOT_CURRENT_R to a ready environment."

own_environment=$PWD/.build/current-r

current_packages() {
  listed_packages Imports Suggests | without "${not_on_conda[@]}"
  echo pkgdown
}

conda_packages() {
  echo r-base
  current_packages | without graphics grDevices methods parallel splines stats tools utils |
    tr '[:upper:]' '[:lower:]' | sed 's/^/r-/'
}

# The list is written last, so an environment that was cut short is made again.
is_environment_ready() {
  conda_packages | cmp -s - "$own_environment/econboot-packages"
}

make_environment() {
  echo "Installing current R from conda-forge into .build/current-r"
  rm -rf "$own_environment" "$own_environment-library"
  # shellcheck disable=SC2046
  quietly micromamba create -y -p "$own_environment" --override-channels -c conda-forge \
    $(conda_packages)
  conda_packages >"$own_environment/econboot-packages"
}

can_use_current_r() {
  [ -n "${ECONBOOT_CURRENT_R:-}" ] || is_environment_ready || command -v micromamba >/dev/null
}

# From here on, R, Rscript and install_package are those of current R.
use_current_r() {
  can_use_current_r || { echo "Cannot go on: $no_current_r" >&2; return 1; }
  [ -n "${ECONBOOT_CURRENT_R:-}" ] || is_environment_ready || make_environment
  enter_environment "${ECONBOOT_CURRENT_R:-$own_environment}"
  local missing
  # shellcheck disable=SC2046
  missing=$(missing_packages $(current_packages))
  [ -z "$missing" ] || { echo "Current R lacks these packages: $missing" >&2; return 1; }
  Rscript -e 'versions <- vapply(commandArgs(TRUE), function(name) format(packageVersion(name)), "")
    cat("R ", format(getRversion()), " with ", toString(paste(names(versions), versions)), "\n", sep = "")' \
    "${peers[@]}"
}

# Unlike conda's own activation, this writes nothing into the environment and needs no micromamba.
enter_environment() {
  [ -x "$1/bin/Rscript" ] || { echo "There is no R in $1: it lacks bin/Rscript." >&2; return 1; }
  local prefix
  prefix=$(cd "$1" && pwd)
  export PATH=$prefix/bin:$PATH JAVA_HOME=$prefix/lib/jvm
  # Packages that were compiled for another R must stay out of sight.
  library=$own_environment-library
  mkdir -p "$library"
  export R_LIBS=$library R_LIBS_USER=$library R_LIBS_SITE=$library
}
