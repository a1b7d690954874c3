"""Saving, loading and pickling, through one versioned state. Private."""
