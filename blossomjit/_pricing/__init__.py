"""Graphs with too many edges to list.

A solver starts from a few *candidates* at each vertex. *Pricing* then finds the other edges that
its duals do not cover, and it solves again with those, until there are none.
"""
