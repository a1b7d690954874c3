"""The result of `infer_flows`, and the questions that it answers. Private."""
