"""Solving for flows: the dual, its minimisation, and the linear programmes. Private."""
