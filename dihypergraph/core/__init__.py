"""Storage, views and the frozen edge table that all else reads. Private."""
