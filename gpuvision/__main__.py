"""`python -m gpuvision`, the same as the `gpuvision` command."""

from ._cli import main

if __name__ == "__main__":
    main()
