"""Whether this copy can run: Qt's system libraries, and the self-test."""
