packages:
  - packages/*

# Neither build is needed: esbuild ships its binary in a package, and ftp-srv's logger works without DTrace.
ignoredBuiltDependencies:
  - dtrace-provider
  - esbuild
