"""python -m bhtrace"""

import sys

from bhtrace.cli import main

if __name__ == "__main__":
    sys.exit(main())
