"""`python -m relcalc`."""

from relcalc.cli import main

if __name__ == "__main__":
    main()
