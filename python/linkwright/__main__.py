"""`python -m linkwright`."""

from linkwright.cli import run

if __name__ == "__main__":
    run()
