# Tests, builds, installs and self-tests on each system. A tag such as v1.1.0 also drafts a release.
name: Packages

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2022, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python tasks.py check
        if: runner.os == 'Linux'
      - run: python tasks.py test

  package:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu on offer, as the package needs a C library at least as new as the build machine's.
        os: [ubuntu-24.04, windows-2022, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      SIGNED: ${{ github.ref_type == 'tag' }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: grep -F "VERSION = \"${GITHUB_REF_NAME#v}\"" engine/version.py

      - name: Prepare Linux
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install -y nsis wine wine64 xvfb xauth
          GOBIN="$RUNNER_TEMP/bin" go install github.com/rhysd/actionlint/cmd/actionlint@latest
          echo "$RUNNER_TEMP/bin" >>"$GITHUB_PATH"

      - name: Prepare Windows
        if: runner.os == 'Windows'
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
        run: |
          choco install nsis --yes --no-progress
          if [ "$SIGNED" = true ] && [ -n "$CERTIFICATE" ]; then
            echo "$CERTIFICATE" | base64 --decode >"$RUNNER_TEMP/signing.pfx"
            echo "MULTIFIT_WINDOWS_CERTIFICATE=$RUNNER_TEMP/signing.pfx" >>"$GITHUB_ENV"
          fi

      - name: Prepare macOS
        if: runner.os == 'macOS'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          PASSWORD: ${{ secrets.MACOS_PASSWORD }}
          IDENTITY: ${{ secrets.MACOS_IDENTITY }}
        run: |
          if [ "$SIGNED" = true ] && [ -n "$CERTIFICATE" ]; then
            keychain="$RUNNER_TEMP/signing.keychain-db"
            key=$(uuidgen)
            echo "$CERTIFICATE" | base64 --decode >"$RUNNER_TEMP/signing.p12"
            security create-keychain -p "$key" "$keychain"
            security set-keychain-settings -lut 7200 "$keychain"
            security unlock-keychain -p "$key" "$keychain"
            security import "$RUNNER_TEMP/signing.p12" -P "$PASSWORD" -k "$keychain" -T /usr/bin/codesign
            security set-key-partition-list -S apple-tool:,apple: -k "$key" "$keychain" >/dev/null
            security list-keychains -d user -s "$keychain"
            echo "MULTIFIT_MACOS_IDENTITY=$IDENTITY" >>"$GITHUB_ENV"
          fi

      - name: Build
        env:
          MULTIFIT_WINDOWS_SIGN_COMMAND: ${{ github.ref_type == 'tag' && secrets.WINDOWS_SIGN_COMMAND || '' }}
          MULTIFIT_WINDOWS_PASSWORD: ${{ github.ref_type == 'tag' && secrets.WINDOWS_PASSWORD || '' }}
          MULTIFIT_APPLE_ID: ${{ github.ref_type == 'tag' && secrets.APPLE_ID || '' }}
          MULTIFIT_APPLE_TEAM: ${{ github.ref_type == 'tag' && secrets.APPLE_TEAM || '' }}
          MULTIFIT_APPLE_PASSWORD: ${{ github.ref_type == 'tag' && secrets.APPLE_PASSWORD || '' }}
        run: python tasks.py package

      - name: Unpack and self-test, with the other slow checks
        if: runner.os == 'Linux'
        run: python tasks.py check-package

      - name: Install, self-test and uninstall
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\MultiFit"
          Start-Process (Get-Item dist\*-setup.exe).FullName /S -Wait
          & "$folder\multifit.exe" --self-test
          if ($LASTEXITCODE) { throw "The console program failed its self-test." }
          $windowed = Start-Process "$folder\MultiFit Desktop.exe" "--self-test" -Wait -PassThru
          if ($windowed.ExitCode) { throw "The windowed program failed its self-test." }
          Start-Process "$folder\Uninstall.exe" /S -Wait
          if (Test-Path $folder) { throw "Uninstalling left files behind." }
          Expand-Archive (Get-Item dist\*-portable.zip).FullName $env:RUNNER_TEMP
          & "$env:RUNNER_TEMP\MultiFit\multifit.exe" --self-test
          if ($LASTEXITCODE) { throw "The portable program failed its self-test." }

      - name: Install and self-test
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/MultiFit.app" ~/Applications/MultiFit.app
          hdiutil detach "$RUNNER_TEMP/image" -force
          codesign --verify --deep --strict ~/Applications/MultiFit.app
          cd "$RUNNER_TEMP"
          ~/Applications/MultiFit.app/Contents/MacOS/multifit --self-test

      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.os }}
          path: dist/MultiFit-*
          if-no-files-found: error
          compression-level: 0

  release:
    if: github.ref_type == 'tag'
    needs: [test, package]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - name: Attach the packages
        run: |
          sha256sum MultiFit-* >SHA256SUMS.txt
          gh release view "$GITHUB_REF_NAME" ||
            gh release create "$GITHUB_REF_NAME" --draft --title "MultiFit ${GITHUB_REF_NAME#v}" --generate-notes
          gh release upload "$GITHUB_REF_NAME" MultiFit-* SHA256SUMS.txt --clobber
