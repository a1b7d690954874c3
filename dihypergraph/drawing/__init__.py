"""Pictures of hypergraphs and walks. Private."""
