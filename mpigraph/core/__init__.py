"""Ground floor: arrays, kernels and file handling that several algorithms share. Internal."""
