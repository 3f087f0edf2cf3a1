"""The bhtrace command, and python -m bhtrace."""

import sys


def main() -> int:
    try:
        from bhtrace import cli  # which takes long enough for a Ctrl-C
    except KeyboardInterrupt:
        print("bhtrace: interrupted", file=sys.stderr)
        return 130
    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
