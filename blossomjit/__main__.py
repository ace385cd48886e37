"""``python -m blossomjit``."""

import sys

from ._adapters.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
