"""What a tail without a hyperedge does: one class for each rule. Private."""
