"""Start MultiFit from a checkout or a frozen build."""

import sys

from multifit_gui.launch import main

if __name__ == "__main__":
    sys.exit(main())
