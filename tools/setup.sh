# shellcheck shell=bash
# Sourced by the scripts in this folder: installs packages and builds.
# shellcheck disable=SC2034  # each script uses only some of the lists

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build="$root/build"

library_packages=(g++ cmake ninja-build libeigen3-dev libhwy-dev libtbb-dev)
# OpenImageIO's CMake targets name its tools and OpenCV's include folder, so those have to exist.
# The headers of OpenVDB and OpenImageIO include those of Boost and libtiff, which their packages lack.
product_packages=("${library_packages[@]}" libboost-dev libcli11-dev libembree-dev libdraco-dev
  libfmt-dev libicu-dev liblcms2-dev libmeshoptimizer-dev libmuparser-dev libopencv-core-dev
  libopenimageio-dev libopenvdb-dev libtiff-dev libexpat1-dev libyaml-cpp-dev
  nlohmann-json3-dev openimageio-tools pkg-config fonts-dejavu-core)
packaging_packages=(dpkg-dev file)
test_packages=("${packaging_packages[@]}" git libgmock-dev libgtest-dev locales
  parallel python3-jsonschema python3-mpmath python3-openvdb python3-yaml)
python_packages=(python3-dev python3-venv)
# Mesa's software OpenGL, for the shader's test.
opengl_packages=(libegl-dev libegl-mesa0 libgl-dev libgl1-mesa-dri)
# What PyPI's Blender links to, though it opens no window.
blender_packages=(libgl1 libsm6 libxfixes3 libxi6 libxkbcommon0 libxrender1 libxt6)
lint_packages=(clang-format clang-tidy flake8 libcgal-dev mypy python3-numpy shellcheck)
fuzz_packages=(clang libclang-rt-dev)
benchmark_packages=(blender glmark2-data libcgal-dev python3-numpy python3-vtk9 time)

# Without NDEBUG, so that invariants are asserted.
sanitizer_flags="-O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize=object-size,vptr"
sanitizer_flags+=" -fno-sanitize-recover=all"
with_clang=(-DCEVIAN_DEVELOPER=ON -DCEVIAN_NATIVE=ON -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None)

install_packages() {
  local package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "No apt here. Install what is missing of these Debian packages' equivalents: $*" >&2
    return
  fi
  for package in "$@"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      return 2
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source fails the update, though the others may have all that we need.
  "${as_root[@]}" apt-get update -qq || echo "apt-get update failed; trying to install anyway" >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Usage: make_environment NAME PIP_ARGUMENT... Sets $python to that of build/NAME, which has them.
make_environment() {
  install_packages "${python_packages[@]}"
  python=$root/build/$1/bin/python
  [[ -x $python ]] || /usr/bin/python3 -m venv "$root/build/$1"
  "$python" -m pip install --quiet "${@:2}" >&2
}

# Arguments go to CMake.
configure() {
  local generator=()
  if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S "$root" -B "$build" "${generator[@]}" --log-level=WARNING "$@" >&2
}

# With the tests, the Python package and the Mitsuba plugins.
configure_everything() {
  install_packages "${product_packages[@]}" "${test_packages[@]}" "${opengl_packages[@]}" \
    "${blender_packages[@]}"
  make_environment python -r "$root/tests/python/requirements.txt"
  configure -DCEVIAN_DEVELOPER=ON -DCEVIAN_NATIVE=OFF -DCEVIAN_PYTHON=ON -DPython_EXECUTABLE="$python"
}

build_target() {
  cmake --build "$build" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "$@" >&2
}
