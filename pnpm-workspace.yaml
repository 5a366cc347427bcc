packages:
  - packages/*

# None of these builds is needed: esbuild ships its binary in a package, and the others are optional native addons.
ignoredBuiltDependencies:
  - cpu-features
  - dtrace-provider
  - esbuild
  - ssh2
