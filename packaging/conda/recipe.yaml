# The tools, their manual, the library and the Python module, against conda-forge's GDAL:
#   rattler-build build --recipe packaging/conda --channel conda-forge
package:
  name: corridor
  version: 0.3.0

source:
  path: ../..

build:
  number: 0
  skip: not linux
  script:
    # Behind a proxy, npm needs the certificates that the caller trusts.
    env:
      NODE_EXTRA_CA_CERTS: ${{ env.get("NODE_EXTRA_CA_CERTS", default="") }}
    content:
      # conda-forge has no Leaflet, which every report embeds.
      - npm install --no-save --prefix . leaflet@1.9.4
      - >-
        cmake -S . -B build-conda -G Ninja $CMAKE_ARGS
        -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF
        -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_INSTALL_LIBDIR=lib
        -DCORRIDOR_LEAFLET_DIR="$PWD/node_modules/leaflet/dist"
        -DCORRIDOR_PYTHON_MODULE=ON -DCORRIDOR_PYTHON="$PYTHON"
      - cmake --build build-conda --parallel "$CPU_COUNT" --target install

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake >=3.25
    - ninja
    - nodejs
    - pkg-config
  # freetype, glib and xorg-xorgproto are only for pkg-config to find Cairo.
  host:
    - cairo
    - expat
    - fmt
    - freetype
    - geos
    - glib
    - icu
    - libboost-devel
    - libgdal-core
    - libhwy
    - nlohmann_json
    - numpy
    - pybind11
    - python
    - sqlite >=3.40
    - xorg-xorgproto
    - zlib
  run:
    - numpy
    - python
  # An older sqlite has its own copy of the library, which would replace the one that GDAL needs.
  run_constraints:
    - sqlite >=3.40
  ignore_run_exports:
    from_package:
      - freetype
      - glib
      - sqlite

tests:
  - script:
      - corridor-dijkstra --version
  - python:
      imports:
        - corridor
      pip_check: false

about:
  summary: Least-cost routes, corridors and alternatives on rasters
  license: MIT AND BSD-2-Clause
  license_file:
    - LICENSE
    - libcorridor/src/report/page/leaflet-licence.txt
