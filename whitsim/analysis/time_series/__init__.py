"""Time series: autocorrelation, cross-correlation, seasonal decomposition and forecasts. Start reading at `report`."""
