# All that Cevian's build and tests need, from conda-forge. docs/development.md has the commands.
name: cevian
channels:
  - conda-forge
dependencies:
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - cli11
  - draco
  - eigen
  - embree >=4
  - expat
  - fmt
  - libboost-headers
  - libhwy
  - icu
  - lcms2
  - meshoptimizer
  - muparser
  - nlohmann_json
  - openimageio
  - openvdb
  - tbb-devel
  - yaml-cpp
  # For the tests.
  - gtest
  - jsonschema
  - mpmath
  - parallel
  - python
  - pyyaml
