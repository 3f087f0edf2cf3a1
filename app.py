"""Start bhtrace from a checkout, setting up what it needs on first use.

python app.py [SCENE] [OPTIONS]       the viewer, or any other bhtrace command
python app.py example                 the whole idea in one file, examples/minimal.py
python app.py test [PYTEST OPTIONS]   the tests
"""

import sys

if __name__ == "__main__":
    # Any Python must be able to read this file, to get as far as this message.
    if sys.version_info < (3, 7):  # noqa: UP036
        found = sys.version.split()[0]
        sys.exit("bhtrace needs Python 3.11 to 3.14, and this is " + found + ". See https://www.python.org/downloads/")
    if sys.version_info < (3, 11):  # noqa: UP036
        from bootstrap.pythons import restart

        sys.exit(restart(sys.argv))

    from bootstrap.launch import main

    sys.exit(main(sys.argv[1:]))
