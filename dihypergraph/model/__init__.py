"""The model of the manual: contexts, layers, the dangling rules and the kernel. Private."""
