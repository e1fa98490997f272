"""`python -m railsim` is the same as `railsim`."""

from railsim.cli import main

if __name__ == "__main__":
    main()
