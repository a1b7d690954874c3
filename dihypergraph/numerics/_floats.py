"""The limits of floating point that several modules rely on, each with its reason."""

# A relative difference this small may be rounding error alone: some fifty units in the last
# place, which a sum of many terms can lose.
ROUNDING = 1e-14

# Stands in for a 0 that is divided by, or whose logarithm is taken. Its inverse is still finite.
TINY = 1e-305

# The least logarithm whose value is a normal float, with room left to multiply it by a share.
LOG_TINY = -690.0
