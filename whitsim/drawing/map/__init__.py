"""The map of a fishery's cells.

Start at `painter`, which paints a `Scene` through a `Viewport`. `geometry` has the shapes, and imports no Qt; `marks`
has the hatching, labels and arrows; and `picture` adds the legend and makes an image.
"""
