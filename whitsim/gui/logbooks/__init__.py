"""The import of logbooks and aged fish. Start with `dialog`; `inputs` has its tabs."""
