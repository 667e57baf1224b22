"""The stock assessment sub-window. Start with `window`; `form` has its choices."""
