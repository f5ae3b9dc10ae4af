"""``python -m minsum.experiments`` is the ``minsum`` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
