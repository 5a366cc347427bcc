packages:
  - packages/*

# ssh2 builds its ciphers as an addon where there is a compiler, as it does under npm, and works without.
onlyBuiltDependencies:
  - ssh2

# None of these builds is needed: esbuild ships its binary in a package, and the others are optional native addons.
ignoredBuiltDependencies:
  - cpu-features
  - dtrace-provider
  - esbuild
  - msgpackr-extract
