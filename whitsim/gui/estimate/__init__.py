"""The windows of the Estimate menu, one for each declared fit. Start reading at `EstimateWindow`, in `window.py`."""
