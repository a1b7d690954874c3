"""The solver that walks and flows share. Private."""
