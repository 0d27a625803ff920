"""The lanes: time runs across, and each robot, truck or other resource has a lane.

`chart` says what happens when, `layout` where it goes, and `svg` draws it. The page shows the same
SVG as the files do.
"""
