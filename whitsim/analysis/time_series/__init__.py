"""Lags, seasons and forecasts."""
