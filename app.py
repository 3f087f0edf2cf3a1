"""Start bhtrace from a checkout: python app.py [SCENE]"""

import sys

from bhtrace.cli import main

if __name__ == "__main__":
    sys.exit(main())
