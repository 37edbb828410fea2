"""`python -m spc_assets` is the `spc` command."""

from spc_assets.cli import main

if __name__ == "__main__":
    main()
