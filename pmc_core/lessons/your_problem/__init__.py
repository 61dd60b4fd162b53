"""The lesson that fits a model which the visitor types."""
