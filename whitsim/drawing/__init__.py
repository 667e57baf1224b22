"""Drawing that the window and the reports share. It may use Qt's painter, but no widgets.

For plots, start at `figures`, which draws them with matplotlib; `chart_layout` holds what it shares with the window's
pyqtgraph. For maps, start at `map.painter`.
"""
