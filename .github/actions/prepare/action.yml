name: Prepare
description: Installs Node, and restores the tools that `cargo xtask` compiles.

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v4
      with:
        node-version: 22
    - uses: actions/cache@v4
      with:
        path: |
          ~/.cargo/bin/trunk*
          ~/.cargo/lockstep
        key: tools-${{ runner.os }}-${{ runner.arch }}-${{ hashFiles('Cargo.toml', 'xtask/src/setup/build_tool.rs') }}
