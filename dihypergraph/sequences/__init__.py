"""Predicting the next item of a sequence: windows, smoothing, learning and scoring. Private."""
