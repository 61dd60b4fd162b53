"""A density that the visitor types."""
