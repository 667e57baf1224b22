"""File > New Fishery, which sets up a fishery from its catches in five steps.

Start reading at `wizard`. `catches` is the first step, `steps` has the three that ask `questions`, and `check` is the
last. `style` has their look, and `plots` their plots. The work itself is done by `fitting.setup`.
"""
