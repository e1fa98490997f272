"""What a scenario is: validated, immutable, and ignorant of files and kernels."""
