"""The kinds of fit: one class for each, with its options, dual, advice and words. Private."""
