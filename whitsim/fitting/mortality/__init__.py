"""Total mortality Z from catch curves and tags, natural mortality M, and fishing mortality F by difference.

Start reading at `report` for Z, and at `report_natural` for M. The formulas are in `models`.
"""
