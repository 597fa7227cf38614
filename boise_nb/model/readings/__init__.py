"""The model on quantitative readings."""
