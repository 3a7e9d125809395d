"""What this machine offers: memory, cores and vector instructions."""
