"""Measures railsim against its speed targets. `python -m benchmarks --help` says how."""
