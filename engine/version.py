"""The program's version, read by the build as well."""

VERSION = "1.1.0"
