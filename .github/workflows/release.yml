# Publishes the site's zip with each tag.
name: Release

on:
  push:
    tags: ["**"]

permissions:
  contents: write

jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/prepare
      - run: cargo xtask dist
      - name: Attach the zip
        env:
          GH_TOKEN: ${{ github.token }}
        # A tag that was made on the Releases page has its release already.
        run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" target/lockstep-site.zip --clobber
