"""The container. Private.

Other folders use its plain types and parsers freely. But only this folder touches the store inside
a hypergraph: the others read one, and make one, through `_interface`.
"""
