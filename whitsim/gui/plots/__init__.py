"""What every plot in the window is built from.

Start reading at `frame`, which has the title, legend, read-out and menu that all plots share, over a pyqtgraph
`canvas`. `line_plot` is the simplest plot built on it; the others are `findings.plot_view` and `graph.plot`.
"""
