"""The windows of the Analysis menu. Start reading at `AnalysisWindow`, in `window.py`."""
