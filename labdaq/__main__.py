"""`python -m labdaq`, which is the `labdaq` command."""

import sys
from pathlib import Path

from labdaq.cli import main

if __name__ == "__main__":
    # -m puts the working folder first, where a user's analysis.py would hide our package.
    if not sys.flags.safe_path and Path(sys.path[0]) != Path(__file__).resolve().parents[1]:
        del sys.path[0]
    main()
