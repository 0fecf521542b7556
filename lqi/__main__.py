import sys

from lqi.cli import main

# Worker processes import this module again.
if __name__ == "__main__":
    sys.exit(main())
