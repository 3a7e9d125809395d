"""Betweenness from 64 sources at once, by a sweep over the shortcuts of an elimination tree.

This is plain.py with shortcuts for arcs, and PHAST (Delling, Goldberg, Nowatzyk and Werneck, 2013) for its
search. A walk down the tree *enters* each vertex, taking its distances and counts from its ancestors
(search.py). Once its subtree is done, the walk *leaves* it, and passes its dependencies back to them
(flows.py). No queue is needed. A vertex reads only its ancestors, so the rows are indexed by depth and stay
in the cache. O(shortcuts) a batch.

If the tree is cut into parts, the sources that have the same paths in a part share one lane there
(classes.py). kernel.py puts those steps in order.
"""
