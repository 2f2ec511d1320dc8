# For another Python, give rattler-build --variant python=3.12.
python: ["3.13"]
c_stdlib: [sysroot]
c_stdlib_version: ["2.28"]
