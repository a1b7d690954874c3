"""Functions of a kernel: chains, spectra, contraction, fixed points and sampling. Private."""
